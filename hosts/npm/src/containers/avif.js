// The boxes that lmconvert adds to an AVIF. docs/avif.md has the format.
import { findStorage } from "../storages.js";
import { latin1, viewOf } from "../viewer.js";
import { checkShape, partOf } from "./texture.js";

/** @import { TextureFile } from "./texture.js" */

/**
 * @typedef {object} Sheet A plane's pages, stacked into one picture and cut into cells.
 * @property {number} width Of a page.
 * @property {number} height
 * @property {number} pages
 * @property {number} channels A fourth has a stack of its own, below the others.
 * @property {number[]} configuration The content of each cell's av1C box.
 * @property {number} gain AV1's samples for a channel's 0 to 1.
 * @property {number} ceiling The highest value of the first three channels.
 * @property {number[]} axes Of luma and both chromas, in the channels.
 * @property {number} columns
 * @property {number} cellWidth
 * @property {number} cellHeight
 * @property {Uint8Array[]} cells Their AV1 data, in rows.
 */

const MOST_BOXES = 64, BOX_HEADER_BYTES = 8;
const LARGEST_CELL_SIDE = 1024, SMALLEST_GRID_CELL_SIDE = 64, MOST_CELLS_A_SIDE = 256;
const WORD = {
  width: 0, height: 1, pages: 2, channels: 3, av1C: 4, gain: 5, axes: 6, ceiling: 15, cells: 16,
};

/** @type {(bytes: Uint8Array) => number} As in zlib and PNG. */
function crc32(bytes) {
  const table = new Int32Array(256).map((_, crc) => {
    for (let bit = 0; bit < 8; bit++) crc = crc >>> 1 ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
  });
  let crc = ~0;
  for (let at = 0; at < bytes.length; at++) crc = crc >>> 8 ^ table[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}

/** @type {(bytes: Uint8Array) => boolean} */
export const isAvif = (bytes) => latin1(bytes, 4, 8) === "ftypavif";

/**
 * It stops at a box whose size is not in its first word: lmconvert writes none.
 * @param {Uint8Array} bytes
 * @returns {Map<string, Uint8Array>} The content of each, by its type.
 */
function boxesOf(bytes) {
  const boxes = new Map();
  for (let at = 0, count = 0; at < bytes.length && count < MOST_BOXES; count++) {
    const size = viewOf(bytes).getUint32(at);
    if (size < BOX_HEADER_BYTES) break;
    boxes.set(latin1(bytes, at + 4, 4), partOf(bytes, at, size).subarray(BOX_HEADER_BYTES));
    at += size;
  }
  return boxes;
}

/**
 * @param {DataView} words The box LMAV.
 * @param {Uint8Array} data The box mdat.
 * @returns {Sheet}
 */
function readSheet(words, data) {
  /** @type {(index: number) => number} */
  const word = (index) => words.getUint32(4 * index, true);
  /** @type {(index: number) => number} */
  const float = (index) => words.getFloat32(4 * index, true);
  const width = word(WORD.width), height = word(WORD.height), pages = word(WORD.pages) || 1;
  checkShape({ width, height, pages, levels: 1 }, true);
  const channels = word(WORD.channels), gain = float(WORD.gain), ceiling = float(WORD.ceiling);
  const axes = Array.from({ length: 9 }, (_, n) => float(WORD.axes + n));
  const sheetHeight = height * pages * (channels > 3 ? 2 : 1);
  const [columns, rows] = [width, sheetHeight].map((side) => Math.ceil(side / LARGEST_CELL_SIDE));
  if (!(channels >= 1 && channels <= 4 && gain > 0 && gain < Infinity && ceiling >= 0 &&
    ceiling <= 1 && axes.every((part) => Math.abs(part) <= 1) && rows <= MOST_CELLS_A_SIDE))
    throw new RangeError("the box LMAV is not sound");
  const sizes = Array.from({ length: columns * rows }, (_, cell) => word(WORD.cells + cell));
  let at = data.length - sizes.reduce((sum, size) => sum + size);
  const checksum = WORD.cells + sizes.length, start = data.byteOffset + at;
  const checked = new Uint8Array(data.buffer, start, words.byteOffset + 4 * checksum - start);
  if (crc32(checked) !== word(checksum)) throw new Error("it is damaged: its checksum is wrong");
  const least = sizes.length > 1 ? SMALLEST_GRID_CELL_SIDE : 1;
  return {
    width, height, pages, channels, gain, ceiling, axes, columns,
    configuration: [0, 1, 2, 3].map((n) => words.getUint8(4 * WORD.av1C + n)),
    cellWidth: Math.max(Math.ceil(width / columns), least),
    cellHeight: Math.max(Math.ceil(sheetHeight / rows), least),
    cells: sizes.map((size) => partOf(data, (at += size) - size, size)),
  };
}

/**
 * @param {Uint8Array} bytes
 * @returns {TextureFile}
 */
export function readAvif(bytes) {
  const boxes = boxesOf(bytes), words = boxes.get("LMAV");
  if (!words)
    throw new Error("lmcodec did not write this AVIF, or another program has rewritten it");
  const sheet = readSheet(viewOf(words), boxes.get("mdat") ?? new Uint8Array());
  return {
    width: sheet.width, height: sheet.height, pages: sheet.pages, levels: 1, sheet,
    json: boxes.get("LMCD") ?? null,
    isBottomUp: false,
    rowAlignment: 1,
    storage: () => findStorage("name", "R16G16B16A16_UNORM"),
    image: () => Promise.reject(new Error("no GPU samples an AVIF")),
  };
}
