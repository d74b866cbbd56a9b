import { findStorage, imageBytes } from "../storages.js";
import { latin1, viewOf } from "../viewer.js";
import { checkShape, partOf, sideAt } from "./texture.js";

/** @import { TextureFile } from "./texture.js" */

/** Offsets in bytes. */
const AT = {
  height: 12, width: 16, levels: 28, jsonMark: 32, jsonBytes: 36, fourCc: 84, caps2: 112,
  dxgi: 128, misc: 136, layers: 140,
};
const LEGACY_HEADER_BYTES = 128, DX10_HEADER_BYTES = 148;
const CAPS2_CUBE_OR_VOLUME = 0x200200, MISC_CUBE = 0x4;

/** The code for half floats is the number 113. */
const DXGI_OF_FOUR_CC = new Map([["DXT1", 71], ["DXT5", 77], ["q\0\0\0", 10]]);

/** @type {(numbers: number[]) => number} */
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

/**
 * @param {Uint8Array} bytes
 * @returns {TextureFile}
 */
export function readDds(bytes) {
  /** @type {(at: number) => number} */
  const word = (at) => viewOf(bytes).getUint32(at, true);
  const fourCc = latin1(bytes, AT.fourCc, 4);
  const isDx10 = fourCc === "DX10";
  const shape = {
    width: word(AT.width), height: word(AT.height),
    pages: isDx10 ? Math.max(word(AT.layers), 1) : 1, levels: Math.max(word(AT.levels), 1),
  };
  checkShape(shape,
    !(word(AT.caps2) & CAPS2_CUBE_OR_VOLUME) && !(isDx10 && word(AT.misc) & MISC_CUBE));
  const storage = findStorage("dxgi", isDx10 ? word(AT.dxgi) : DXGI_OF_FOUR_CC.get(fourCc) ?? 0);
  const start = isDx10 ? DX10_HEADER_BYTES : LEGACY_HEADER_BYTES;
  const sizes = Array.from({ length: shape.levels }, (_, level) =>
    imageBytes(storage, sideAt(shape.width, level), sideAt(shape.height, level), 1));
  /** @type {(page: number, level: number) => number} A page's levels lie together. */
  const offsetOf = (page, level) => start + page * sum(sizes) + sum(sizes.slice(0, level));
  const hasJson = latin1(bytes, AT.jsonMark, 4) === "LMCD";
  return {
    ...shape,
    json: hasJson ? partOf(bytes, offsetOf(shape.pages, 0), word(AT.jsonBytes)) : null,
    isBottomUp: false,
    rowAlignment: 1,
    storage: () => storage,
    image: (level, page, size) => partOf(bytes, offsetOf(page, level), size),
  };
}
