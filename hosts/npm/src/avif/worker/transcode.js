// From an AVIF's cells to the blocks of every level. The first level goes by in strips.
import { openEncoder, putRequest } from "../../codec/tiles.js";
import { LightReader } from "./light.js";
import { MIP_MARGIN, MipMaker } from "./mips.js";

/** @import { EncodedPlane, Request } from "../../codec/index.js" */
/** @import { Plugin } from "../../codec/plugin.js" */
/** @import { Rows, Session, Size } from "../../codec/tiles.js" */
/** @import { Blocks, Job } from "../job.js" */
/** @import { CellDecoder } from "./cells.js" */

/**
 * @typedef {object} Level
 * @property {Size} size
 * @property {(top: number, rows: number) => Promise<Record<string, Rows>>} read At least those.
 */

/** @type {(job: Job, isSet: boolean) => Request} */
function requestOf({ format, quality, parameters: { layout, space, exposure = 1 } }, isSet) {
  // The file has no coverage, and its exposure was chosen from the texels that are seen.
  const options = { coverage: "none", exposure: Number(exposure) };
  const request = { format, quality, platform: "webgl", options };
  if (!isSet) return request;
  return layout === "unity-directional"
    ? { ...request, source: layout }
    : { ...request, layout, source: "ahd", options: { ...options, space: String(space) } };
}

/** @type {(plugin: Plugin, size: Size, request: Request) => Size} */
function paddedSize(plugin, size, request) {
  const sides = plugin.allocate(8);
  plugin.call("padded_size", putRequest(plugin, size, request), sides, sides + 4);
  return { width: plugin.word(sides), height: plugin.word(sides + 4) };
}

/**
 * @param {Session} encoder
 * @param {Level} level
 * @param {MipMaker | null} next
 * @returns {Promise<EncodedPlane[]>}
 */
async function encodeLevel(encoder, { size, read }, next) {
  const margin = Math.max(encoder.info.apron, MIP_MARGIN);
  /** @type {(call: "analyse_tile" | "encode_tile", mips: MipMaker | null) => Promise<void>} */
  const pass = async (call, mips) => {
    for (const strip of encoder.strips()) {
      const top = Math.max(0, strip.y - margin);
      const images = await read(top, Math.min(size.height, strip.y + strip.height + margin) - top);
      encoder.run(call, strip, encoder.inputs.map(({ name }) => images[name]));
      mips?.add(images, strip);
    }
  };
  if (encoder.info.wantsAnalysis) await pass("analyse_tile", null);
  encoder.plugin.call("finish_analysis", encoder.codec);
  await pass("encode_tile", next);
  return encoder.takePlanes();
}

/**
 * It closes nothing: the plugin ends with the worker.
 * @type {(plugin: Plugin, decode: CellDecoder, job: Job) => Promise<Blocks>}
 */
export async function transcode(plugin, decode, job) {
  const light = new LightReader(plugin, decode, job);
  const request = requestOf(job, light.isSet);
  const size = paddedSize(plugin, job.sheets.light, request);
  /** @type {Level} */
  let level = { size, read: (top, rows) => light.read(size.width, top, rows) };
  for (const levels = []; ;) {
    const hasNext = job.mips && level.size.width * level.size.height > 1;
    const next = hasNext ? new MipMaker(level.size) : null;
    const encoder = openEncoder(plugin, level.size, request);
    levels.push(await encodeLevel(encoder, level, next));
    request.parameters ??= encoder.parameters();
    if (!next) return { levels, parameters: request.parameters };
    level = { size: next.size, read: async () => next.images };
  }
}
