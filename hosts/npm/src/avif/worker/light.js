// Turns the samples of an AVIF, or of a set of them, into an encoder's inputs. The plugin does the
// decoding, as it would for a GPU's samples.
import * as abi from "../../codec/abi.js";
import { LightmapError } from "../../error.js";
import { SampleReader } from "./samples.js";

/** @import { Plugin } from "../../codec/plugin.js" */
/** @import { Rows } from "../../codec/tiles.js" */
/** @import { Job } from "../job.js" */
/** @import { CellDecoder } from "./cells.js" */

/** @typedef {Rows & { data: Float32Array }} FloatRows */

/**
 * A set in world space is encoded against its surface's normals, which no file holds. It depends
 * only on their cosines with its directions, and those follow from its light. These have them.
 * @param {Record<string, FloatRows>} decoded
 * @returns {FloatRows}
 */
function standInNormals({ irradiance, ambient, highlight, direction }) {
  const normals = new Float32Array(direction.data.length);
  /** @type {(image: FloatRows, at: number) => number} */
  const total = ({ data }, at) => data[at] + data[at + 1] + data[at + 2];
  for (let at = 0; at < normals.length; at += 3) {
    const share = (total(irradiance, at) - total(ambient, at)) / total(highlight, at);
    const cosine = share < 1 ? Math.max(share, 0) : 1;
    const x = direction.data[at], y = direction.data[at + 1], z = direction.data[at + 2];
    // (-y, x, 0) is at right angles to the direction; on the z axis, x is.
    const across = Math.hypot(x, y), sine = Math.sqrt(1 - cosine * cosine);
    normals[at] = cosine * x + sine * (across > 0 ? -y / across : 1);
    normals[at + 1] = cosine * y + sine * (across > 0 ? x / across : 0);
    normals[at + 2] = cosine * z;
  }
  return { ...direction, data: normals };
}

export class LightReader {
  #plugin;
  #job;
  #codec;
  #planes;
  #outputs;

  /**
   * @param {Plugin} plugin
   * @param {CellDecoder} decode
   * @param {Job} job
   */
  constructor(plugin, decode, job) {
    this.#plugin = plugin;
    this.#job = job;
    const { width, height } = job.sheets.light;
    this.isSet = Object.keys(job.sheets).length > 1;
    this.#codec = plugin.open("open_decoder", plugin.put(abi.DECODER_REQUEST, {
      width, height, parameters: JSON.stringify(job.parameters),
      flags: this.isSet ? 0 : abi.DECODE_LIGHT_ONLY,
    }));
    this.#planes = plugin.list("plane_info", this.#codec, abi.PLANE_INFO).map(({ name }) => {
      if (Object.hasOwn(job.sheets, name))
        return new SampleReader(job.sheets[name], job.page, decode);
      throw new LightmapError("invalid", `its decode parameters call for a plane "${name}"`);
    });
    this.#outputs = plugin.list("output_info", this.#codec, abi.IMAGE_INFO);
  }

  /**
   * @param {number} width
   * @param {number} firstRow
   * @param {number} height
   * @returns {Promise<Record<string, FloatRows>>} By the names that an encoder has for them.
   */
  async read(width, firstRow, height) {
    const plugin = this.#plugin;
    const writers =
      await Promise.all(this.#planes.map((plane) => plane.load(width, firstRow, height)));
    /** @type {(channels: number) => { image: number, floats: () => Float32Array }} */
    const newImage = (channels) => {
      const length = width * height * channels, data = plugin.allocate(4 * length);
      return {
        image: plugin.put(abi.IMAGE, { data, width, height, channels }),
        floats: () => new Float32Array(plugin.bytes(0).buffer, data, length),
      };
    };
    return plugin.scoped(() => {
      const inputs = writers.map((write) => {
        const { image, floats } = newImage(4);
        write(floats());
        return image;
      });
      const outputs = this.#outputs.map(({ channelNames }) => newImage(channelNames.length));
      plugin.call("resolve_tile", this.#codec, plugin.put(abi.TILE, {
        width, height, inputCount: inputs.length, inputs: plugin.putWords(inputs),
        outputCount: outputs.length, outputs: plugin.putWords(outputs.map(({ image }) => image)),
      }));
      /** @type {Record<string, FloatRows>} */
      const images = Object.fromEntries(this.#outputs.map(({ name }, index) =>
        [name, { width, height, firstRow, data: outputs[index].floats().slice() }]));
      if (images.highlight && this.#job.parameters.space === "world")
        images.normals = standInNormals(images);
      delete images.irradiance;
      return images;
    });
  }
}
