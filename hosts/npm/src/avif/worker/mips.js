// Makes the next mip level from strips of this one: a box filter in linear light, as lmconvert's.
import { sideAt } from "../../containers/texture.js";

/** @import { Rows, Size, Strip } from "../../codec/tiles.js" */

/** The rows that it reads below a strip. */
export const MIP_MARGIN = 2;

/** @type {(texel: number, side: number) => number} The first box that starts at or after it. */
const firstBoxFrom = (texel, side) => Math.ceil(texel * sideAt(side, 1) / side);

/**
 * With an odd side a box is a little over two texels, and takes a part of those at its ends.
 * @param {number} index
 * @param {number} side
 * @returns {{ first: number, weights: number[] }}
 */
function boxOf(index, side) {
  if (side === 1) return { first: 0, weights: [1] };
  const boxes = side >> 1;
  return {
    first: 2 * index,
    weights: side % 2 ? [(boxes - index) / side, boxes / side, (index + 1) / side] : [0.5, 0.5],
  };
}

export class MipMaker {
  #size;
  #columns;
  /** @type {Record<string, Rows>} */
  images = {};

  /** @param {Size} size Of the level that it is given. */
  constructor(size) {
    this.#size = size;
    this.size = { width: sideAt(size.width, 1), height: sideAt(size.height, 1) };
    this.#columns = Array.from({ length: this.size.width }, (_, x) => boxOf(x, size.width).weights);
  }

  /** @type {(from: Float32Array, share: number, to: Float32Array) => void} */
  #addRow(from, share, to) {
    const channels = to.length / this.size.width;
    for (let x = 0; x < this.size.width; x++) {
      const weights = this.#columns[x];
      for (let tap = 0; tap < weights.length; tap++) {
        const weight = share * weights[tap], at = (2 * x + tap) * channels;
        for (let c = 0; c < channels; c++) to[x * channels + c] += weight * from[at + c];
      }
    }
  }

  /**
   * @param {Record<string, Rows>} images In floats.
   * @param {Strip} strip
   */
  add(images, strip) {
    const { width, height } = this.#size, end = firstBoxFrom(strip.y + strip.height, height);
    for (const [name, { data, height: rows, firstRow = 0 }] of Object.entries(images)) {
      const stride = data.length / rows, nextStride = stride / width * this.size.width;
      this.images[name] ??= { ...this.size, data: new Float32Array(nextStride * this.size.height) };
      const from = /** @type {Float32Array} */ (data);
      const to = /** @type {Float32Array} */ (this.images[name].data);
      for (let y = firstBoxFrom(strip.y, height); y < end; y++) {
        const { first, weights } = boxOf(y, height);
        weights.forEach((share, tap) => this.#addRow(
          from.subarray((first + tap - firstRow) * stride), share,
          to.subarray(y * nextStride, (y + 1) * nextStride)));
      }
    }
  }
}
