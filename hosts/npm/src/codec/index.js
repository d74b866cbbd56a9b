// The plugin as WebAssembly: encodes and decodes in Node, a worker or a page.
import { blaming, LightmapError } from "../error.js";
import * as abi from "./abi.js";
import { meshReport, useMesh } from "./mesh.js";
import { download, pluginUrl } from "./module.js";
import { Plugin } from "./plugin.js";
import { checkSize, openEncoder, Session } from "./tiles.js";

export { LightmapError };

/** @import { DecodeParameters } from "../viewer.js" */
/** @import { Mesh, MeshReport } from "./mesh.js" */

/**
 * @typedef {object} Pixels Packed rows, the first one first in GPU memory too.
 * @property {number} width
 * @property {number} height
 * @property {Float32Array | Uint16Array} data Floats, or the bits of half floats. Its length tells
 *   how many channels there are. Light is linear RGB, and a fourth channel is its coverage.
 */

/**
 * @typedef {object} Request
 * @property {string} [format] By default the platform's, or else "hdr-bc6h".
 * @property {string} [platform] Such as "android". A format that its GPUs lack is refused.
 * @property {string} [layout] Of a directional set, such as "ahd-luma".
 * @property {string} [source] What the inputs of a set are, such as "sh".
 * @property {"fast" | "default" | "best"} [quality]
 * @property {Record<string, string | number>} [options] What `lmconvert --set` takes.
 * @property {DecodeParameters} [parameters] Those of an earlier result, in place of analysis: for
 *   its mip levels, or for further pages.
 * @property {Mesh} [mesh] What the map lights: it weighs the texels, and its seams are stitched.
 */

/**
 * @typedef {object} EncodedPlane One GPU texture.
 * @property {string} name
 * @property {number} width
 * @property {number} height
 * @property {number} vkFormat
 * @property {number} glInternalFormat
 * @property {Uint8Array<ArrayBuffer>} data The blocks, as a GPU takes them.
 */

/**
 * @typedef {object} Report What was wrong with the light, and has been cleaned or clipped.
 * @property {number} nanSamples
 * @property {number} negativeSamples
 * @property {number} overflowedSamples
 * @property {number} coveredTexels
 * @property {number} clippedTexels
 */

/**
 * @typedef {object} Encoded Plain data, which can be posted from a worker.
 * @property {string} format
 * @property {number} width
 * @property {number} height
 * @property {DecodeParameters} parameters
 * @property {EncodedPlane[]} planes
 * @property {Report} report
 * @property {MeshReport} [mesh] If the request had one.
 */

/**
 * @typedef {object} Decodable An `Encoded`, or as much of one as decoding needs.
 * @property {number} width
 * @property {number} height
 * @property {DecodeParameters} [parameters] Without them the samples count as light.
 * @property {{ vkFormat: number, data: Uint8Array }[]} planes
 */

/** @typedef {{ width: number, height: number, data: Float32Array<ArrayBuffer> }} DecodedPixels */

/**
 * @typedef {object} Format
 * @property {string} id
 * @property {string} help
 * @property {number} bitsPerTexel
 * @property {number} glInternalFormat Of its first plane.
 * @property {boolean} filterable
 * @property {boolean} rare Many of the platform's GPUs lack it.
 */

/** @type {(images: Pixels | Record<string, Pixels>) => images is Pixels} */
const isOneImage = (images) => typeof images.width === "number";

/** Every call blocks until it is done, so a page should make its calls in a worker. */
class Codec {
  #plugin;

  /** @param {WebAssembly.Instance} instance */
  constructor(instance) {
    this.#plugin = new Plugin(instance);
  }

  /**
   * @param {string} [platform] Lists only what some of its GPUs sample.
   * @returns {Format[]}
   */
  formats(platform) {
    const plugin = this.#plugin;
    return plugin.scoped(() => plugin.list("format_info", plugin.putText(platform), abi.FORMAT_INFO)
      .map(({ id, help, bitsPerTexel, storage, flags }) => ({
        id, help, bitsPerTexel,
        glInternalFormat: plugin.get(abi.STORAGE_INFO, storage).glInternalFormat,
        filterable: (flags & abi.FORMAT_FILTERABLE) !== 0,
        rare: (flags & abi.FORMAT_RARE) !== 0,
      })));
  }

  /**
   * @param {Pixels | Record<string, Pixels>} images The light, or each input by its name.
   * @param {Request} [request]
   * @returns {Encoded}
   */
  encode(images, request = {}) {
    const first = isOneImage(images) ? images : Object.values(images)[0];
    if (!first?.data) throw new LightmapError("usage", "an image is { width, height, data }");
    return this.#plugin.scoped(() => {
      const session = openEncoder(this.#plugin, first, request);
      const inputs = session.bindInputs(
        isOneImage(images) ? { [session.inputs[0].name]: images } : images);
      if (request.mesh) useMesh(session, request.mesh);
      if (session.info.wantsAnalysis || request.mesh)
        for (const strip of session.strips()) session.run("analyse_tile", strip, inputs);
      this.#plugin.call("finish_analysis", session.codec);
      const reports = session.strips().map((strip) => session.run("encode_tile", strip, inputs));
      /** @type {(key: keyof Report) => number} */
      const total = (key) => reports.reduce((sum, report) => sum + report[key], 0);
      return {
        format: session.info.format, ...session.size, parameters: session.parameters(),
        planes: session.takePlanes(), ...request.mesh && { mesh: meshReport(session) },
        report: {
          nanSamples: total("nanSamples"), negativeSamples: total("negativeSamples"),
          overflowedSamples: total("overflowedSamples"), coveredTexels: total("coveredTexels"),
          clippedTexels: total("clippedTexels"),
        },
      };
    });
  }

  /**
   * @param {Decodable} encoded
   * @param {Record<string, Pixels>} [images] The `normals` of a set in world space.
   * @returns {Record<string, DecodedPixels>} RGBA images: `light`, or those of a directional set.
   */
  decode({ width, height, parameters, planes }, images = {}) {
    const plugin = this.#plugin;
    checkSize({ width, height });
    if (!planes?.length) throw new LightmapError("usage", "there are no planes to decode");
    return plugin.scoped(() => {
      const codec = plugin.open("open_decoder", plugin.put(abi.DECODER_REQUEST, {
        width, height, vkFormat: planes[0].vkFormat, parameters: JSON.stringify(parameters),
      }));
      const session = new Session(plugin, codec, { width, height });
      session.givePlanes(planes);
      const inputs = session.bindInputs(images);
      const names = plugin.list("output_info", codec, abi.IMAGE_INFO).map(({ name }) => name);
      const outputs = names.map(() => new Float32Array(width * height * 4));
      for (const strip of session.strips()) session.run("decode_tile", strip, inputs, outputs);
      return Object.fromEntries(
        names.map((name, index) => [name, { width, height, data: outputs[index] }]));
    });
  }
}

/**
 * Each codec has a heap of its own, which is freed with it.
 * @param {URL | BufferSource | WebAssembly.Module} [module] "lmcodec/lmcodec.wasm", if a bundler
 *   has not kept it beside this script.
 * @returns {Promise<Codec>}
 */
export function loadCodec(module = pluginUrl()) {
  return blaming(module instanceof URL ? module.href : "lmcodec.wasm", async () => {
    const source = module instanceof URL ? await download(module) : module;
    return new Codec(await WebAssembly.instantiate(source instanceof WebAssembly.Module
      ? source
      : await WebAssembly.compile(source)));
  });
}
