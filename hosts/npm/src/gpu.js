// What a WebGL 2 context can sample.
import { LightmapError } from "./error.js";
import { ASTC, ASTC_HDR, BPTC, ETC, needsWholeBlocks, PVRTC, S3TC } from "./storages.js";

/** @import { Storage } from "./storages.js" */

/**
 * @typedef {object} Families A URL for each family of GPUs. The first of these that works is taken.
 * @property {string | URL} [bptc] BC6H and BC7: desktops.
 * @property {string | URL} [s3tc] BC1 and BC3: desktops.
 * @property {string | URL} [astcHdr] Some phones.
 * @property {string | URL} [astc] Nearly all phones.
 * @property {string | URL} [etc] All phones.
 * @property {string | URL} [pvrtc] Old iPhones.
 * @property {string | URL} [fallback] Any GPU.
 */

/** @typedef {string | URL | Families} Source */

/**
 * The best first. Desktop drivers may offer the phones' formats, but then unpack them in memory.
 * @type {Record<keyof Families, string | undefined>}
 */
const EXTENSION_OF_FAMILY = {
  bptc: BPTC, s3tc: S3TC, astcHdr: ASTC_HDR, astc: ASTC, etc: ETC, pvrtc: PVRTC,
  fallback: undefined,
};
const FAMILIES = /** @type {(keyof Families)[]} */ (Object.keys(EXTENSION_OF_FAMILY));

/**
 * Asking for an extension also turns it on.
 * @param {WebGL2RenderingContext} gl
 * @param {string | undefined} extension
 * @returns {boolean}
 */
export function enable(gl, extension) {
  if (extension === ASTC_HDR)
    return gl.getExtension(ASTC)?.getSupportedProfiles().includes("hdr") ?? false;
  return !extension || gl.getExtension(extension) !== null;
}

/**
 * @param {unknown} gl What an engine says that its context is.
 * @returns {WebGL2RenderingContext}
 */
export function requireWebGl2(gl) {
  if (gl instanceof WebGL2RenderingContext) return gl;
  throw new LightmapError("unsupported",
    "lmcodec's helpers need WebGL 2; for WebGPU, use the lines that lmconvert --engine prints");
}

/** @type {(gl: WebGL2RenderingContext) => (keyof Families)[]} The best first. */
export const familiesOf = (gl) => FAMILIES.filter((name) => enable(gl, EXTENSION_OF_FAMILY[name]));

/**
 * @param {Source} source
 * @param {WebGL2RenderingContext} gl
 * @returns {(string | URL)[]} The URLs to try, in order.
 */
export function candidatesOf(source, gl) {
  if (typeof source === "string" || source instanceof URL) return [source];
  const given = Object.keys(source ?? {});
  const unknown = given.filter((family) => !Object.hasOwn(EXTENSION_OF_FAMILY, family));
  if (given.length === 0 || unknown.length > 0) {
    throw new LightmapError("usage", `give a URL, or URLs for some of ${FAMILIES.join(", ")}` +
      (unknown.length > 0 ? `; there is no family ${unknown.join(", ")}` : ""));
  }
  const usable = familiesOf(gl);
  const urls = usable.flatMap((family) => source[family] ?? []);
  if (urls.length === 0) {
    throw new LightmapError("unsupported",
      `this GPU has none of ${given.join(", ")}; give a URL for ${usable.join(" or ")}`);
  }
  return urls;
}

/** @type {(gl: WebGL2RenderingContext, width: number, height: number) => void} */
export function checkSide(gl, width, height) {
  const limit = gl.getParameter(gl.MAX_TEXTURE_SIZE);
  if (Math.max(width, height) > limit) {
    throw new LightmapError("unsupported",
      `it is ${width}x${height}, and this GPU takes at most ${limit} texels a side`);
  }
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {Storage} storage
 * @param {number} width
 * @param {number} height
 */
export function checkTexture(gl, storage, width, height) {
  if (!enable(gl, storage.extension)) {
    throw new LightmapError("unsupported",
      `this GPU cannot sample ${storage.name}: it lacks ${storage.extension}`);
  }
  checkSide(gl, width, height);
  if (needsWholeBlocks(storage) && (width % 4 || height % 4)) {
    throw new LightmapError("unsupported", `it is ${width}x${height}, and WebGL takes ` +
      `${storage.name} only in multiples of 4; convert it with --pad`);
  }
}
