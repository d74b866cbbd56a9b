// Makes an AVIF into the textures that this GPU samples best. Only such a file loads this folder.
import { checkPage } from "../containers/texture.js";
import { withSibling } from "../files.js";
import { checkSide, familiesOf } from "../gpu.js";
import { findStorage } from "../storages.js";
import { moduleUrls } from "./modules.js";
import { runInWorker } from "./workers.js";

/** @import { EncodedPlane } from "../codec/index.js" */
/** @import { Sheet } from "../containers/avif.js" */
/** @import { TextureFile } from "../containers/texture.js" */
/** @import { OpenFile } from "../files.js" */
/** @import { Families } from "../gpu.js" */
/** @import { FetchOptions } from "../lightmap.js" */
/** @import { DecodeParameters } from "../viewer.js" */

/**
 * @typedef {object} AvifOptions How an AVIF is made into blocks.
 * @property {string} [format] Such as "hdr-astc-6x6". The default is the best that the GPU has.
 * @property {"fast" | "default" | "best"} [quality] The encoder's preset. The default is "fast".
 * @property {boolean} [mips] The default is true.
 * @property {string | URL} [wasmFolder] Where you serve lmcodec.wasm and avif_dec.wasm.
 */

/**
 * RGBM in ASTC has less error, but takes twenty times as long. PVRTC is too coarse to choose.
 * @type {Partial<Record<keyof Families, string>>}
 */
const FORMAT_OF_FAMILY = {
  bptc: "hdr-bc6h", s3tc: "rgbm-bc3", astcHdr: "hdr-astc-4x4", astc: "scaled-astc-4x4",
  etc: "rgbm-etc2",
};

/** What the hosts add to the decode parameters, and making blocks does not change. */
const KEPT_MEMBERS = ["origin", "source_size", "uv_scale", "primaries", "chromaticities"];

/** @type {(gl: WebGL2RenderingContext, isSet: boolean) => string} */
function bestFormat(gl, isSet) {
  // Beside any other floats, a set's directions would be in blocks.
  const uncompressed = isSet ? "hdr-rgba16f" : "hdr-rgb9e5";
  return familiesOf(gl).flatMap((family) => FORMAT_OF_FAMILY[family] ?? [])[0] ?? uncompressed;
}

/**
 * @param {OpenFile} first
 * @param {string[]} names
 * @param {FetchOptions} options
 * @returns {Promise<Record<string, Sheet>>}
 */
async function fetchSheets(first, [light, ...others], options) {
  /** @type {(file: TextureFile) => Sheet} */
  const sheetOf = ({ width, height, pages, sheet }) => {
    if (sheet && width === first.file.width && height === first.file.height &&
      pages === first.file.pages) return sheet;
    throw new Error("it is not of the size of its set's first file");
  };
  return Object.fromEntries([[light, sheetOf(first.file)], ...await Promise.all(
    others.map(async (name) => [name, await withSibling(first, name, options, sheetOf)]))]);
}

/** @type {(levels: EncodedPlane[]) => TextureFile} */
function asFile(levels) {
  const { width, height, vkFormat } = levels[0];
  return {
    width, height, pages: 1, json: null, isBottomUp: false, rowAlignment: 1,
    // A plane of half the size is 1x1 a level before the others.
    levels: Math.min(levels.length, 32 - Math.clz32(Math.max(width, height))),
    storage: () => findStorage("vk", vkFormat),
    image: (level) => levels[level].data,
  };
}

/**
 * @param {OpenFile & { parameters: DecodeParameters }} first
 * @param {string[] | undefined} planes Of a directional set, if more than its irradiance is wanted.
 * @param {WebGL2RenderingContext} gl
 * @param {FetchOptions} options
 * @returns {Promise<{ first: OpenFile, others: Record<string, TextureFile> }>} Of one page.
 */
export async function makeBlocks(first, planes, gl, options) {
  const { file, parameters } = first;
  const { format = bestFormat(gl, Boolean(planes)), quality = "fast", mips = true } = options;
  const page = checkPage(file, options.page);
  checkSide(gl, file.width, file.height);
  const sheets = await fetchSheets(first, planes ?? ["light"], options);
  const made = await runInWorker(moduleUrls(options.wasmFolder),
    { sheets, parameters, page, format, quality, mips });
  const [[, light], ...rest] = made.levels[0].map(({ name }, index) =>
    /** @type {const} */ ([name, asFile(made.levels.map((level) => level[index]))]));

  for (const key of KEPT_MEMBERS) if (key in parameters) made.parameters[key] = parameters[key];
  if (light.width > file.width || light.height > file.height) {
    const [u, v] = parameters.uv_scale ?? [1, 1];
    made.parameters.uv_scale = [u * file.width / light.width, v * file.height / light.height];
    made.parameters.source_size ??= [file.width, file.height];
  }
  if (rest.length > 0)
    made.parameters.set = { id: "", files: Object.fromEntries(rest.map(([name]) => [name, ""])) };
  return {
    first: { url: first.url, file: light, parameters: made.parameters },
    others: Object.fromEntries(rest),
  };
}
