// Reads rows of an AVIF's page as a GPU would sample the plane that it stands for.
import { streamOf } from "./cells.js";

/** @import { Sheet } from "../../containers/avif.js" */
/** @import { Cell, CellDecoder } from "./cells.js" */

/** @typedef {(cell: Cell, first: number, texels: Float32Array, sheet: Sheet) => void} Converter */

const CHROMA_ZERO = 2048;
/** Of 8 MB each. A map of up to 4096 texels a side is then decoded once, though read twice. */
const CELLS_KEPT = 16;

/** @type {(value: number, top: number) => number} */
const clamped = (value, top) => value < 0 ? 0 : value > top ? top : value;

/** @type {Converter} */
function turnToChannels({ samples, starts, step }, first, texels, { axes, gain, ceiling }) {
  const [yr, yg, yb, ur, ug, ub, vr, vg, vb] = axes.map((part) => part / gain);
  const [yAt, uAt, vAt] = starts;
  for (let at = 0, from = first * step; at < texels.length; at += 4, from += step) {
    const y = samples[yAt + from];
    const u = samples[uAt + from] - CHROMA_ZERO, v = samples[vAt + from] - CHROMA_ZERO;
    texels[at] = clamped(y * yr + u * ur + v * vr, ceiling);
    texels[at + 1] = clamped(y * yg + u * ug + v * vg, ceiling);
    texels[at + 2] = clamped(y * yb + u * ub + v * vb, ceiling);
    texels[at + 3] = 1;
  }
}

/** @type {Converter} */
function takeFourthChannel({ samples, starts, step }, first, texels, { gain }) {
  for (let at = 3, from = starts[0] + first * step; at < texels.length; at += 4, from += step)
    texels[at] = clamped(samples[from] / gain, 1);
}

export class SampleReader {
  #sheet;
  #decode;
  /** Where the page starts in each stack of the picture, and what that stack holds. */
  #stacks;
  /** @type {Map<number, Promise<Cell>>} */
  #cells = new Map();

  /**
   * @param {Sheet} sheet
   * @param {number} page
   * @param {CellDecoder} decode
   */
  constructor(sheet, page, decode) {
    this.#sheet = sheet;
    this.#decode = decode;
    this.#stacks = (sheet.channels > 3 ? [turnToChannels, takeFourthChannel] : [turnToChannels])
      .map((convert, stack) => ({ convert, top: (stack * sheet.pages + page) * sheet.height }));
  }

  /** @type {(top: number, rows: number) => number[]} The cells that such rows of a page cross. */
  #cellsUnder(top, rows) {
    const { height, columns, cellHeight } = this.#sheet;
    return this.#stacks.flatMap((stack) => {
      const [first, last] = [top, top + rows - 1]
        .map((y) => Math.floor((stack.top + Math.min(y, height - 1)) / cellHeight));
      return Array.from({ length: (last - first + 1) * columns }, (_, n) => first * columns + n);
    });
  }

  /** @type {(indices: number[]) => void} Starts on those, and forgets others to make room. */
  #request(indices) {
    for (const index of indices.filter((each) => !this.#cells.has(each))) {
      const decoding = this.#decode(streamOf(this.#sheet, index));
      // A failure counts when the cell is awaited.
      decoding.catch(() => {});
      this.#cells.set(index, decoding);
    }
    for (const index of this.#cells.keys())
      if (this.#cells.size > CELLS_KEPT && !indices.includes(index)) this.#cells.delete(index);
  }

  /**
   * Beyond the page's right and bottom edges, their texels go on.
   * @param {number} rowWidth
   * @param {number} top
   * @param {number} rows
   * @returns {Promise<(texels: Float32Array) => void>} It writes the rows, in RGBA.
   */
  async load(rowWidth, top, rows) {
    const sheet = this.#sheet, { width, height, columns, cellWidth, cellHeight } = sheet;
    // The next row of cells is decoded while this one is encoded.
    this.#request(this.#cellsUnder(top, rows + cellHeight));
    /** @type {Record<number, Cell>} */
    const cells = Object.fromEntries(await Promise.all(
      this.#cellsUnder(top, rows).map(async (index) => [index, await this.#cells.get(index)])));
    return (texels) => {
      for (let n = 0; n < rows; n++) {
        const row = texels.subarray(4 * n * rowWidth);
        for (const stack of this.#stacks) {
          const y = stack.top + Math.min(top + n, height - 1);
          for (let x = 0, index = Math.floor(y / cellHeight) * columns; x < width; x += cellWidth) {
            stack.convert(cells[index++], y % cellHeight * cellWidth,
              row.subarray(4 * x, 4 * Math.min(x + cellWidth, width)), sheet);
          }
        }
        for (let x = width; x < rowWidth; x++) row.copyWithin(4 * x, 4 * (width - 1), 4 * width);
      }
    };
  }
}
