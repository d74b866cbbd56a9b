// Moves images and blocks through an open codec. Texels go a strip at a time, since a module's
// heap never shrinks.
import { LightmapError } from "../error.js";
import * as abi from "./abi.js";

/** @import { Plugin } from "./plugin.js" */
/** @import { DecodeParameters } from "../viewer.js" */
/** @import { EncodedPlane, Pixels, Request } from "./index.js" */

/** @typedef {{ width: number, height: number }} Size */
/** @typedef {{ y: number, height: number }} Strip */
/** @typedef {Pixels & { firstRow?: number }} Rows Some of an image's, or all. */
/** @typedef {ReturnType<Session["addPlane"]>} HeldPlane */

/** A multiple of the usual blocks' heights. */
const STRIP_ROWS = 120;
const MAX_PARAMETER_BYTES = 1 << 16;

/** @type {(array: ArrayBufferView) => Uint8Array} */
export const bytesOf = (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** @type {(size: Size) => void} JavaScript would wrap or truncate any other number in silence. */
export function checkSize({ width, height }) {
  if (![width, height].every((side) => side > 0 && side === side >>> 0))
    throw new LightmapError("usage", `${width} x ${height} is not a size`);
}

/**
 * @param {string} name
 * @param {Pixels} pixels
 * @param {Size} size
 */
function checkPixels(name, { data, width, height }, size) {
  if (!(data instanceof Float32Array || data instanceof Uint16Array)) {
    throw new LightmapError("usage",
      `${name}: its data must be a Float32Array, or a Uint16Array of half floats`);
  }
  if (width !== size.width || height !== size.height) {
    throw new LightmapError("usage",
      `${name}: it is ${width} x ${height}, not ${size.width} x ${size.height}`);
  }
  if (![1, 2, 3, 4].includes(data.length / (width * height))) {
    throw new LightmapError("usage",
      `${name}: ${data.length} samples are not ${width} x ${height} texels of 1 to 4 channels`);
  }
}

/** An open codec with its planes. It lasts as long as the plugin's scope. */
export class Session {
  /**
   * @param {Plugin} plugin
   * @param {number} codec
   * @param {Size} size
   */
  constructor(plugin, codec, { width, height }) {
    this.plugin = plugin;
    this.codec = codec;
    this.size = { width, height };
    const info = plugin.put(abi.CODEC_INFO);
    plugin.call("codec_info", codec, info);
    this.info = plugin.get(abi.CODEC_INFO, info);
    this.inputs = plugin.list("input_info", codec, abi.IMAGE_INFO);
    this.planes = plugin.list("plane_info", codec, abi.PLANE_INFO)
      .map((plane, index) => this.addPlane(plane, index));
  }

  /**
   * @param {abi.Values<typeof abi.PLANE_INFO>} plane
   * @param {number} index
   */
  addPlane({ name, sizeShift, storage: address }, index) {
    const storage = this.plugin.get(abi.STORAGE_INFO, address);
    const width = Math.max(1, this.size.width >> sizeShift);
    const height = Math.max(1, this.size.height >> sizeShift);
    const columns = Math.max(storage.minBlocks, Math.ceil(width / storage.blockWidth));
    const rows = Math.max(storage.minBlocks, Math.ceil(height / storage.blockHeight));
    const length = columns * rows * storage.blockBytes;
    const data = this.plugin.allocate(length);
    const window = this.plugin.put(abi.BLOCKS, { data, columns, rows });
    return { index, name, storage, width, height, columns, rows, length, data, window };
  }

  /**
   * Tells where each block lies in the plugin's rows and in the GPU's order, in bytes.
   * @param {HeldPlane} plane
   * @param {(inRows: number, onGpu: number, length: number) => void} visit
   */
  #eachRun({ index, storage, columns, rows, length }, visit) {
    if (!(storage.flags & abi.STORAGE_MORTON)) return visit(0, 0, length);
    const position = this.plugin.allocate(8), bytes = storage.blockBytes;
    for (let block = 0; block < columns * rows; block++) {
      this.plugin.call("block_position", this.codec, index, 0, block % columns,
        Math.floor(block / columns), position);
      visit(block * bytes, this.plugin.word(position) * bytes, bytes);
    }
  }

  /** @returns {DecodeParameters} */
  parameters() {
    const { plugin, codec } = this, text = plugin.allocate(MAX_PARAMETER_BYTES);
    plugin.call("parameters_json", codec, text, MAX_PARAMETER_BYTES, plugin.allocate(4));
    return JSON.parse(plugin.text(text));
  }

  /** @returns {EncodedPlane[]} */
  takePlanes() {
    return this.planes.map((plane) => {
      const { name, width, height, storage: { vkFormat, glInternalFormat } } = plane;
      const data = new Uint8Array(plane.length);
      this.#eachRun(plane, (inRows, onGpu, length) =>
        data.set(this.plugin.bytes(plane.data + inRows, length), onGpu));
      return { name, width, height, vkFormat, glInternalFormat, data };
    });
  }

  /** @param {{ data: Uint8Array }[]} given */
  givePlanes(given) {
    for (const plane of this.planes) {
      const data = given[plane.index]?.data;
      if (data?.byteLength !== plane.length) {
        throw new LightmapError("invalid",
          `the plane ${plane.name} has ${data?.byteLength ?? 0} bytes, not ${plane.length}`);
      }
      this.#eachRun(plane, (inRows, onGpu, length) =>
        this.plugin.bytes(plane.data + inRows).set(bytesOf(data).subarray(onGpu, onGpu + length)));
    }
  }

  /**
   * @param {Record<string, Pixels>} named
   * @returns {(Pixels | undefined)[]} In the codec's order.
   */
  bindInputs(named) {
    const names = this.inputs.map(({ name }) => name);
    const unknown = Object.keys(named).find((name) => !names.includes(name));
    if (unknown !== undefined) {
      throw new LightmapError("usage",
        `there is no input ${unknown}; there are ${names.join(", ") || "none"}`);
    }
    for (const [name, pixels] of Object.entries(named)) checkPixels(name, pixels, this.size);
    return names.map((name) => named[name]);
  }

  /** @returns {Strip[]} */
  strips() {
    const { height } = this.size, { flags, tileHeight } = this.info;
    const step = flags & abi.FORMAT_APRON_WRAPS
      ? height
      : Math.ceil(STRIP_ROWS / tileHeight) * tileHeight;
    return Array.from({ length: Math.ceil(height / step) },
      (_, index) => ({ y: index * step, height: Math.min(step, height - index * step) }));
  }

  /** @type {(rows: Rows, strip: Strip) => number} With the rows of its apron. */
  #putInput({ data, width, height, firstRow = 0 }, strip) {
    const top = Math.max(0, strip.y - this.info.apron - firstRow);
    const bottom = Math.min(height, strip.y + strip.height + this.info.apron - firstRow);
    const rowLength = data.length / height;
    return this.plugin.put(abi.IMAGE, {
      type: data instanceof Float32Array ? abi.TYPE_FLOAT : abi.TYPE_HALF,
      data: this.plugin.putBytes(bytesOf(data.subarray(top * rowLength, bottom * rowLength))),
      y: firstRow + top, width, height: bottom - top, channels: rowLength / width,
    });
  }

  /**
   * @param {"analyse_tile" | "encode_tile" | "decode_tile"} call
   * @param {Strip} strip
   * @param {(Rows | undefined)[]} inputs
   * @param {Float32Array[]} [outputs] Whole RGBA images, of which the strip is filled.
   * @returns {abi.Values<typeof abi.TILE_REPORT>}
   */
  run(call, strip, inputs, outputs = []) {
    const { plugin, planes, size: { width } } = this;
    const rowBytes = width * 4 * Float32Array.BYTES_PER_ELEMENT;
    return plugin.scoped(() => {
      const buffers = outputs.map(() => plugin.allocate(strip.height * rowBytes));
      const report = plugin.put(abi.TILE_REPORT);
      plugin.call(call, this.codec, plugin.put(abi.TILE, {
        ...strip, width, report,
        inputCount: inputs.length, planeCount: planes.length, outputCount: outputs.length,
        inputs: plugin.putWords(inputs.map((input) => input ? this.#putInput(input, strip) : 0)),
        planes: plugin.putWords(planes.map((plane) => plane.window)),
        outputs: plugin.putWords(
          buffers.map((data) => plugin.put(abi.IMAGE, { ...strip, width, data, channels: 4 }))),
      }));
      outputs.forEach((output, index) => bytesOf(output)
        .set(plugin.bytes(buffers[index], strip.height * rowBytes), strip.y * rowBytes));
      return plugin.get(abi.TILE_REPORT, report);
    });
  }
}

/** @type {(plugin: Plugin, size: Size, request: Request) => number} An lm_encoder_request. */
export function putRequest(plugin, size, request) {
  const { format, platform, layout, source, quality, options, parameters } = request;
  checkSize(size);
  const pairs = Object.entries({ ...quality && { quality }, ...options });
  return plugin.put(abi.ENCODER_REQUEST, {
    width: size.width, height: size.height, format, platform, layout, source,
    parameters: JSON.stringify(parameters), optionCount: pairs.length,
    options: plugin.putWords(pairs.flat().map((text) => plugin.putText(String(text)))),
  });
}

/** @type {(plugin: Plugin, size: Size, request: Request) => Session} */
export function openEncoder(plugin, size, request) {
  return new Session(plugin, plugin.open("open_encoder", putRequest(plugin, size, request)), size);
}
