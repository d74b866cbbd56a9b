// Puts one cell into an AVIF of its own, so that a decoder holds no more than that at a time.

/** @import { Stream } from "./cells.js" */

export const DEPTH = 12;
/** ITU-T H.273's code, of primaries and of a matrix. */
export const BT709 = 1;
const SRGB_CURVE = 13, FULL_RANGE = 0x80, ESSENTIAL = 0x80;

/** @type {(...values: number[]) => number[]} */
const words = (...values) =>
  values.flatMap((value) => [24, 16, 8, 0].map((by) => value >>> by & 255));
/** @type {(text: string) => number[]} */
const letters = (text) => [...text].map((letter) => letter.charCodeAt(0));
/** @type {(type: string, ...parts: number[][]) => number[]} */
const box = (type, ...parts) =>
  [...words(8 + parts.flat().length), ...letters(type), ...parts.flat()];

/**
 * The boxes of an AVIF whose one picture follows them (ISO/IEC 23008-12).
 * @param {Stream} stream
 * @param {number} matrix
 * @param {number} offset Of the picture.
 * @returns {number[]}
 */
function header({ width, height, configuration, data: { length } }, matrix, offset) {
  const item = [0, 1], count = [0, 1];
  return [
    ...box("ftyp", letters("avif\0\0\0\0avifmif1miaf")),
    ...box("meta", words(0),
      box("hdlr", words(0, 0), letters("pict"), words(0, 0, 0), [0]),
      box("pitm", words(0), item),
      box("iloc", words(0), [0x44, 0], count, item, [0, 0], count, words(offset, length)),
      box("iinf", words(0), count, box("infe", words(2 << 24), item, [0, 0], letters("av01\0"))),
      box("iprp",
        box("ipco",
          box("ispe", words(0, width, height)),
          box("pixi", words(0), [3, DEPTH, DEPTH, DEPTH]),
          box("av1C", configuration),
          box("colr", letters("nclx"), [0, BT709, 0, SRGB_CURVE, 0, matrix, FULL_RANGE])),
        box("ipma", words(0, 1), item, [4, 1, 2, 3 | ESSENTIAL, 4]))),
    ...words(8 + length), ...letters("mdat"),
  ];
}

/** @type {(stream: Stream, matrix: number) => Uint8Array<ArrayBuffer>} */
export function asFile(stream, matrix) {
  const offset = header(stream, matrix, 0).length;
  const file = new Uint8Array(offset + stream.data.length);
  file.set(header(stream, matrix, offset));
  file.set(stream.data, offset);
  return file;
}
