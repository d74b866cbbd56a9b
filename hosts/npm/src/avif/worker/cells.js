// Decodes cells to AV1's own samples, several at once. A canvas would give 8 bits of RGB.
import { LightmapError } from "../../error.js";
import { asFile, BT709 } from "./boxes.js";

/** @import { Sheet } from "../../containers/avif.js" */

/**
 * @typedef {object} Stream One cell as a file has it.
 * @property {number} width
 * @property {number} height
 * @property {number[]} configuration The content of its av1C box.
 * @property {Uint8Array} data
 */
/**
 * @typedef {object} Cell Its rows are packed.
 * @property {Uint16Array<ArrayBuffer>} samples
 * @property {number[]} starts Of Y, U and V.
 * @property {number} step From one texel to the next.
 */
/** @typedef {(stream: Stream) => Promise<Cell>} CellDecoder */

/** The browser's own decoder cannot do the job, and libavif has to. */
export class NeedsLibavif extends Error {}

const FORMAT = "I444P12";

/** @type {(sheet: Sheet, index: number) => Stream} A copy, so that posting it posts no more. */
export const streamOf = ({ cellWidth: width, cellHeight: height, configuration, cells }, index) =>
  ({ width, height, configuration, data: cells[index].slice() });

/**
 * AV1 specifies every sample, so this is exact if the browser hands the planes over untouched.
 * @type {CellDecoder}
 */
export async function decodeInBrowser(stream) {
  const { width, height } = stream, starts = [0, 1, 2].map((plane) => plane * width * height);
  let decoder, frame;
  try {
    decoder = new ImageDecoder({ type: "image/avif", data: asFile(stream, BT709) });
    frame = (await decoder.decode()).image;
    if (String(frame.format) !== FORMAT || frame.visibleRect?.width !== width ||
      frame.visibleRect.height !== height) throw new Error("it is not the picture that was stored");
    const samples = new Uint16Array(3 * width * height);
    await frame.copyTo(samples,
      { layout: starts.map((start) => ({ offset: 2 * start, stride: 2 * width })) });
    return { samples, starts, step: 1 };
  } catch (cause) {
    throw new NeedsLibavif("", { cause });
  } finally {
    frame?.close();
    decoder?.close();
  }
}

/**
 * The helper runs this same script, and ends with the worker that started it. Cells wait in its own
 * queue, since that worker is too busy to hand them over one by one.
 * @type {(libavif: WebAssembly.Module) => CellDecoder}
 */
function decoderInHelper(libavif) {
  const worker = new Worker(location.href);
  /** @type {{ resolve: (cell: Cell) => void, reject: (error: Error) => void }[]} */
  const waiting = [];
  worker.onmessage = ({ data: { cell, code, message } }) => {
    const first = waiting.shift();
    if (cell) first?.resolve(cell);
    else first?.reject(new LightmapError(code, message));
  };
  worker.onerror = ({ message }) => waiting.forEach(({ reject }) => reject(new Error(message)));
  return (stream) => new Promise((resolve, reject) => {
    waiting.push({ resolve, reject });
    worker.postMessage({ libavif, stream });
  });
}

/** @type {(libavif: WebAssembly.Module, most: number) => CellDecoder} */
export function decoderInHelpers(libavif, most) {
  /** @type {CellDecoder[]} */
  const helpers = [];
  let turn = 0;
  return (stream) => (helpers[turn++ % most] ??= decoderInHelper(libavif))(stream);
}
