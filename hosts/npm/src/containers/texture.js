// What the containers' readers give, and the checks that they share.
import { LightmapError } from "../error.js";
import { imageBytes } from "../storages.js";

/** @import { Sheet } from "./avif.js" */
/** @import { Storage } from "../storages.js" */
/** @import { DecodeParameters } from "../viewer.js" */

/**
 * @typedef {object} TextureFile A file whose header has been read.
 * @property {Uint8Array | null} json The decode parameters that it holds.
 * @property {boolean} isBottomUp What the container itself says.
 * @property {number} width
 * @property {number} height
 * @property {number} pages
 * @property {number} levels
 * @property {1 | 4} rowAlignment
 * @property {(parameters: DecodeParameters | null) => Storage} storage
 * @property {(level: number, page: number, size: number) =>
 *   Uint8Array | ImageBitmap | Promise<Uint8Array>} image Given the size that it must have.
 * @property {Sheet} [sheet] Of an AVIF, which has no image for a GPU until it is made into blocks.
 */

const LARGEST_SIDE = 32768;
const MOST_PAGES = 2048;
/** zstddec works in a WebAssembly memory of at most twice this. */
const LARGEST_LEVEL_BYTES = 2 ** 30;

/** @type {(side: number, level: number) => number} */
export const sideAt = (side, level) => Math.max(side >> level, 1);

/**
 * Refuses a header before anything is allocated or looped over on its word.
 * @param {Pick<TextureFile, "width" | "height" | "pages" | "levels">} shape
 * @param {boolean} isFlat False for a cube map or a volume.
 */
export function checkShape({ width, height, pages, levels }, isFlat) {
  if (!isFlat) throw new LightmapError("unsupported", "it is a cube map or a volume");
  if (Math.max(width, height) > LARGEST_SIDE || pages > MOST_PAGES) {
    throw new LightmapError("unsupported", `it claims ${pages} pages of ${width}x${height}; ` +
      `the limit is ${MOST_PAGES} of ${LARGEST_SIDE} a side`);
  }
  if (width < 1 || height < 1 || 2 ** (levels - 1) > Math.max(width, height))
    throw new Error(`it claims ${levels} levels of ${width}x${height}`);
}

/**
 * @param {TextureFile} file
 * @param {number} [page] The user's option.
 * @returns {number}
 */
export function checkPage({ pages }, page = pages > 1 ? NaN : 0) {
  if (Number.isInteger(page) && page >= 0 && page < pages) return page;
  throw new LightmapError("usage", `set the option "page", from 0 to ${pages - 1}`);
}

/**
 * @param {TextureFile} file
 * @param {Storage} storage
 * @param {number} level
 * @returns {number} The size of one page.
 */
export function pageBytes(file, storage, level) {
  const size = imageBytes(storage, sideAt(file.width, level), sideAt(file.height, level),
    file.rowAlignment);
  if (size * file.pages > LARGEST_LEVEL_BYTES)
    throw new LightmapError("unsupported", "its first level is larger than 1 GiB");
  return size;
}

/**
 * Unlike `subarray`, it does not stop short at the end.
 * @param {Uint8Array} bytes
 * @param {number} at
 * @param {number} size
 * @returns {Uint8Array}
 */
export function partOf(bytes, at, size) {
  if (at < 0 || at + size > bytes.length) throw new RangeError("past the end of the file");
  return bytes.subarray(at, at + size);
}

/**
 * @param {Uint8Array} level All its pages.
 * @param {number} pages
 * @param {number} page
 * @param {number} size Of one page.
 * @returns {Uint8Array}
 */
export function pageOf(level, pages, page, size) {
  if (level.length !== pages * size)
    throw new Error(`it is damaged: a level has ${level.length} bytes, not ${pages * size}`);
  return partOf(level, page * size, size);
}
