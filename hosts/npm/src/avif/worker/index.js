// The worker: it makes one file into blocks, or decodes cells for a worker that does.
import { Plugin } from "../../codec/plugin.js";
import { LightmapError } from "../../error.js";
import { decodeInBrowser, decoderInHelpers, NeedsLibavif } from "./cells.js";
import { decoderOfLibavif } from "./libavif.js";
import { transcode } from "./transcode.js";

/** @import { Stream } from "./cells.js" */
/** @import { Job, Tools } from "../job.js" */

/** @type {(tools: Tools, job: Job) => Promise<void>} */
async function makeBlocks({ plugin, libavif, threads }, job) {
  const cells = Object.values(job.sheets).flatMap((sheet) => sheet.cells).length;
  const decode = !libavif
    ? decodeInBrowser
    : Math.min(threads, cells) > 1 ? decoderInHelpers(libavif, threads) : decoderOfLibavif(libavif);
  const blocks = await transcode(new Plugin(await WebAssembly.instantiate(plugin)), decode, job);
  postMessage({ blocks }, { transfer: blocks.levels.flat().map(({ data }) => data.buffer) });
}

/** @type {ReturnType<typeof decoderOfLibavif> | undefined} */
let decodeForOther;

/** @type {(libavif: WebAssembly.Module, stream: Stream) => Promise<void>} */
async function help(libavif, stream) {
  const cell = await (decodeForOther ??= decoderOfLibavif(libavif))(stream);
  postMessage({ cell }, { transfer: [cell.samples.buffer] });
}

addEventListener("message", async ({ data }) => {
  try {
    await (data.job ? makeBlocks(data.tools, data.job) : help(data.libavif, data.stream));
  } catch (error) {
    if (error instanceof NeedsLibavif) postMessage({ blocks: null });
    else if (error instanceof LightmapError) postMessage({ ...error, message: error.message });
    else postMessage({ code: "unsupported", message: `cannot make it into blocks (${error})` });
  }
});
