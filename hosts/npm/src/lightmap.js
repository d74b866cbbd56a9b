// Makes a lightmap's files into what a GPU is given, and checks that this one takes it.
import { checkPage, pageBytes, sideAt } from "./containers/texture.js";
import { blaming, firstSuccess, LightmapError } from "./error.js";
import { nameOf, openFile, withSibling } from "./files.js";
import { candidatesOf, checkTexture } from "./gpu.js";
import { isFloat, isSrgb, typedCopy } from "./storages.js";
import { findDecoder, SHADINGS } from "./viewer.js";

/** @import { AvifOptions } from "./avif/index.js" */
/** @import { TextureFile } from "./containers/texture.js" */
/** @import { Fetcher, OpenFile } from "./files.js" */
/** @import { Source } from "./gpu.js" */
/** @import { Storage } from "./storages.js" */
/** @import { DecodeParameters, Decoder, Shading } from "./viewer.js" */

/**
 * @typedef {object} ViewOptions
 * @property {number} [page] Which page of a texture array.
 * @property {boolean} [vUp] True if the mesh has v = 0 at the picture's bottom. glTF has it on top.
 */

/** @typedef {Fetcher & ViewOptions & AvifOptions} FetchOptions */

/**
 * @typedef {object} Level
 * @property {number} width
 * @property {number} height
 * @property {Uint8Array | Uint16Array | Uint32Array | ImageBitmap} data
 */

/**
 * @typedef {object} Plane One texture of a lightmap.
 * @property {string} name
 * @property {Storage} storage
 * @property {Level[]} levels
 * @property {1 | 4} rowAlignment
 */

/**
 * @typedef {object} LightmapData
 * @property {string} url The file that was taken.
 * @property {DecodeParameters} parameters
 * @property {Decoder} decoder
 * @property {Shading | null} shading Of a directional set, if it was asked for.
 * @property {Plane[]} planes The light comes first.
 * @property {{ uScale: number, vScale: number, vOffset: number }} uv From the mesh's coordinates to
 *   the textures', in which row 0 is at v = 0.
 */

/** The other planes of a set that are stored as its first one is. */
const PLANES_OF_LIGHT = ["ambient", "highlight"];

/**
 * @param {OpenFile} first
 * @returns {DecodeParameters}
 */
function parametersOf({ file, parameters }) {
  if (parameters?.set?.plane)
    throw new LightmapError("usage", "it is a later texture of a set; name the set's first file");
  const layout = parameters?.layout ?? "plain";
  // In the bakers' own layouts the first texture is not the irradiance.
  if (layout !== "plain" && !SHADINGS.some((shading) => shading.layout === layout))
    throw new LightmapError("unsupported", `there is no shader for its layout, ${layout}`);
  if (parameters) return parameters;
  if (isFloat(file.storage(null))) return { version: 1, encoding: "hdr" };
  throw new Error("it holds no decode parameters, and has no .json sidecar");
}

/**
 * @param {TextureFile} file
 * @param {DecodeParameters} parameters
 * @param {FetchOptions} options
 * @returns {LightmapData["uv"]}
 */
function uvOf(file, parameters, { vUp = false }) {
  const scale = parameters.uv_scale ?? [1, 1];
  const isShare = (/** @type {unknown} */ value) =>
    typeof value === "number" && value > 0 && value <= 1;
  if (!Array.isArray(scale) || scale.length !== 2 || !scale.every(isShare))
    throw new Error("its uv_scale is not two numbers between 0 and 1");
  // Padding follows the last stored row, whichever way the rows run.
  const [u, v] = scale;
  const isBottomUp = file.isBottomUp || parameters.origin === "bottom-left";
  return isBottomUp === vUp
    ? { uScale: u, vScale: v, vOffset: 0 }
    : { uScale: u, vScale: -v, vOffset: v };
}

/**
 * @param {string} name
 * @param {TextureFile} file
 * @param {Storage} storage
 * @param {WebGL2RenderingContext} gl
 * @param {FetchOptions} options
 * @returns {Promise<Plane>}
 */
async function readPlane(name, file, storage, gl, options) {
  const page = checkPage(file, options.page);
  checkTexture(gl, storage, file.width, file.height);
  const levels = [];
  for (let level = 0; level < file.levels; level++) {
    const image = await file.image(level, page, pageBytes(file, storage, level));
    levels.push({
      width: sideAt(file.width, level),
      height: sideAt(file.height, level),
      data: image instanceof Uint8Array ? typedCopy(storage, image) : image,
    });
  }
  return { name, storage, levels, rowAlignment: file.rowAlignment };
}

/**
 * @param {DecodeParameters} parameters
 * @returns {Shading[]} They differ only in what the direction's storage decides.
 */
function shadingsOf({ layout, space, set }) {
  const names = ["light", ...Object.keys(set?.files ?? {})].sort().join();
  const found = SHADINGS.filter((shading) => shading.layout === layout &&
    (shading.space ?? space) === space && [...shading.planes].sort().join() === names);
  if (found.length === 0)
    throw new LightmapError("unsupported", `there is no shader for its layout, ${layout}`);
  return found;
}

/**
 * @param {Shading[]} shadings
 * @param {Plane[]} planes
 * @returns {Shading}
 */
function chooseShading(shadings, planes) {
  const direction = planes.find((plane) => plane.name === "direction")?.storage.name ?? "";
  const found = shadings.find((shading) =>
    (isFloat(planes[0].storage) ? shading.withFloats : shading.withOthers).includes(direction));
  if (!found)
    throw new LightmapError("unsupported", `there is no shader for directions in ${direction}`);
  return found;
}

/**
 * @param {OpenFile} first
 * @param {WebGL2RenderingContext} gl
 * @param {FetchOptions & { directional?: boolean }} options
 * @param {Record<string, TextureFile>} [others] The set's other textures, if they need no fetching.
 * @returns {Promise<LightmapData>}
 */
export async function readLightmap(first, gl, options, others) {
  const parameters = parametersOf(first);
  const uv = uvOf(first.file, parameters, options);
  const isDirectional = options.directional && (parameters.layout ?? "plain") !== "plain";
  const shadings = isDirectional ? shadingsOf(parameters) : null;
  if (first.file.sheet) {
    const { makeBlocks } = await import("./avif/index.js");
    const made = await makeBlocks({ ...first, parameters }, shadings?.[0].planes, gl, options);
    return readLightmap(made.first, gl, { ...options, page: 0 }, made.others);
  }
  const decoder = findDecoder(parameters);
  const storage = first.file.storage(parameters);
  if (decoder.srgb !== isSrgb(storage) || (decoder.encoding === "hdr") !== isFloat(storage))
    throw new Error(`its decode parameters are for ${decoder.encoding}, not for ${storage.name}`);
  const [lightName, ...names] = (shadings?.[0] ?? decoder).planes;
  const light = await readPlane(lightName, first.file, storage, gl, options);
  const planes = [light, ...await Promise.all(names.map((name) => {
    /** @type {(file: TextureFile) => Promise<Plane>} */
    const read = (file) => readPlane(name, file,
      file.storage(PLANES_OF_LIGHT.includes(name) ? parameters : null), gl, options);
    return others ? read(others[name]) : withSibling(first, name, options, read);
  }))];
  return {
    url: first.url.href, parameters, decoder, planes, uv,
    shading: shadings && chooseShading(shadings, planes),
  };
}

/**
 * Fetches a lightmap that `gl` can sample. Of a directional set it takes only the irradiance,
 * unless `directional` is set.
 * @param {Source} source
 * @param {WebGL2RenderingContext} gl
 * @param {FetchOptions & { directional?: boolean }} [options]
 * @returns {Promise<LightmapData>}
 */
export async function fetchLightmap(source, gl, options = {}) {
  const base = globalThis.document?.baseURI ?? globalThis.location?.href;
  return firstSuccess(candidatesOf(source, gl), (address) => {
    if (!URL.canParse(address, base)) throw new LightmapError("usage", `${address}: not a URL`);
    const url = new URL(address, base);
    return blaming(nameOf(url), async () =>
      readLightmap(await openFile(url, options, true), gl, options));
  }, (error) => error.code === "unsupported");
}
