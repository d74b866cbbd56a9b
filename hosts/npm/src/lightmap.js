// Fetches a lightmap's files, and checks that they belong together and that the GPU takes them.
import { readContainer } from "./containers/index.js";
import { pageBytes, sideAt } from "./containers/texture.js";
import { blaming, LightmapError } from "./error.js";
import { candidatesOf, checkTexture } from "./gpu.js";
import { isFloat, isSrgb, typedCopy } from "./storages.js";
import { findDecoder, latin1, parseParameters, SHADINGS } from "./viewer.js";

/** @import { TextureFile } from "./containers/texture.js" */
/** @import { Source } from "./gpu.js" */
/** @import { Storage } from "./storages.js" */
/** @import { DecodeParameters, Decoder, Shading } from "./viewer.js" */

/**
 * @typedef {object} FetchOptions
 * @property {number} [page] Which page of a texture array.
 * @property {boolean} [vUp] True if the mesh has v = 0 at the picture's bottom. glTF has it on top.
 * @property {(url: string) => Promise<Response>} [fetch] Fetches each file, in place of `fetch`.
 */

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

/** @typedef {{ url: URL, file: TextureFile, parameters: DecodeParameters | null }} OpenFile */

/** The other planes of a set that are stored as its first one is. */
const PLANES_OF_LIGHT = ["ambient", "highlight"];

/** @type {(url: URL) => string} A `data:` URL is as long as the file. */
const nameOf = (url) => url.protocol === "data:" ? "a data: URL" : url.href;

/**
 * @param {URL} url
 * @param {FetchOptions} options
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
async function download(url, options) {
  let response;
  try {
    response = await (options.fetch ?? fetch)(url.href);
    if (response.ok) return new Uint8Array(await response.arrayBuffer());
  } catch (cause) {
    if (!(cause instanceof TypeError)) throw cause;
    throw new LightmapError("network", `cannot load it (${cause.message})`, { cause });
  }
  throw new LightmapError("network", `cannot load it (HTTP ${response.status})`);
}

/**
 * A file in the same folder, with the same query.
 * @param {URL} url
 * @param {(name: string) => string} rename Of names as they stand in a URL.
 * @returns {URL}
 */
function beside(url, rename) {
  const neighbour = new URL(url);
  neighbour.pathname = url.pathname.replace(/[^/]*$/, rename);
  return neighbour;
}

/**
 * @param {URL} url Of the texture.
 * @param {FetchOptions} options
 * @returns {Promise<Uint8Array | null>}
 */
async function fetchSidecar(url, options) {
  const bytes = await download(beside(url, (name) => `${name}.json`), options).catch((error) => {
    if (!(error instanceof LightmapError)) throw error;
    return null;
  });
  if (!bytes) return null;
  if (["\xff\xfe", "\xfe\xff"].includes(latin1(bytes, 0, 2)))
    throw new Error("its .json sidecar is in UTF-16; save it as UTF-8");
  // Some servers answer any unknown name with their first page.
  return new TextDecoder().decode(bytes).trimStart().startsWith("{") ? bytes : null;
}

/**
 * @param {URL} url
 * @param {FetchOptions} options
 * @param {boolean} mayHaveSidecar
 * @returns {Promise<OpenFile>}
 */
async function openFile(url, options, mayHaveSidecar) {
  const file = await readContainer(await download(url, options));
  const json = file.json ?? (mayHaveSidecar ? await fetchSidecar(url, options) : null);
  return { url, file, parameters: json && parseParameters(json) };
}

/**
 * @param {OpenFile} first
 * @returns {DecodeParameters}
 */
function parametersOf({ file, parameters }) {
  if (parameters?.set?.plane)
    throw new LightmapError("usage", "it is a later texture of a set; name the set's first file");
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
async function readPlane(name, file, storage, gl, { page = file.pages > 1 ? NaN : 0 }) {
  if (!(Number.isInteger(page) && page >= 0 && page < file.pages))
    throw new LightmapError("usage", `set the option "page", from 0 to ${file.pages - 1}`);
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
 * Where a set's other texture may be: under the name that the first file gives, or, after a rename,
 * under the one that follows from its own. A file can only name its neighbours.
 * @param {OpenFile} first
 * @param {string} plane
 * @returns {URL[]}
 */
function siblingUrls({ url, parameters }, plane) {
  const derived = beside(url, (name) => name.replace(/(\.[^.]*)?$/, `.${plane}$1`));
  const name = parameters?.set?.files?.[plane];
  if (typeof name !== "string" || /^\.*$|[/\\]/.test(name)) return [derived];
  const named = beside(url, () => encodeURIComponent(name));
  return named.href === derived.href ? [named] : [named, derived];
}

/**
 * The result of the first that succeeds; or else the first error.
 * @template T, R
 * @param {T[]} items
 * @param {(item: T) => Promise<R>} attempt
 * @param {(error: LightmapError) => boolean} mayGoOn
 * @returns {Promise<R>}
 */
async function firstSuccess(items, attempt, mayGoOn) {
  const errors = [];
  for (const item of items) {
    try {
      return await attempt(item);
    } catch (error) {
      if (!(error instanceof LightmapError && mayGoOn(error))) throw error;
      errors.push(error);
    }
  }
  throw errors[0];
}

/**
 * @param {OpenFile} first
 * @param {string} name
 * @param {WebGL2RenderingContext} gl
 * @param {FetchOptions} options
 * @returns {Promise<Plane>}
 */
function fetchSibling(first, name, gl, options) {
  return firstSuccess(siblingUrls(first, name), (url) => blaming(nameOf(url), async () => {
    const { file, parameters } = await openFile(url, options, false);
    // After --no-metadata, only the first file's sidecar is left to say anything.
    const isMember = parameters
      ? parameters.set?.id === first.parameters?.set?.id && parameters.set?.plane === name
      : !first.file.json;
    if (!isMember) throw new Error(`it is not the "${name}" texture of this bake`);
    const storage = file.storage(PLANES_OF_LIGHT.includes(name) ? first.parameters : null);
    return readPlane(name, file, storage, gl, options);
  }), () => true);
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
 * @param {URL} url
 * @param {WebGL2RenderingContext} gl
 * @param {FetchOptions & { directional?: boolean }} options
 * @returns {Promise<LightmapData>}
 */
async function fetchFiles(url, gl, options) {
  const first = await openFile(url, options, true);
  const parameters = parametersOf(first);
  const decoder = findDecoder(parameters);
  const storage = first.file.storage(parameters);
  if (decoder.srgb !== isSrgb(storage) || (decoder.encoding === "hdr") !== isFloat(storage))
    throw new Error(`its decode parameters are for ${decoder.encoding}, not for ${storage.name}`);
  const uv = uvOf(first.file, parameters, options);
  const layout = parameters.layout ?? "plain";
  // In the bakers' own layouts the first texture is not the irradiance.
  if (layout !== "plain" && !SHADINGS.some((shading) => shading.layout === layout))
    throw new LightmapError("unsupported", `there is no shader for its layout, ${layout}`);
  const isDirectional = options.directional && layout !== "plain";
  const shadings = isDirectional ? shadingsOf(parameters) : null;
  const [lightName, ...others] = (shadings?.[0] ?? decoder).planes;
  const light = await readPlane(lightName, first.file, storage, gl, options);
  const siblings = await Promise.all(others.map((name) => fetchSibling(first, name, gl, options)));
  const planes = [light, ...siblings];
  return {
    url: url.href, parameters, decoder, planes, uv,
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
    return blaming(nameOf(url), () => fetchFiles(url, gl, options));
  }, (error) => error.code === "unsupported");
}
