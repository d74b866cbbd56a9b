// Fetches a lightmap's files, and checks that they belong together.
import { readContainer } from "./containers/index.js";
import { blaming, firstSuccess, LightmapError } from "./error.js";
import { latin1, parseParameters } from "./viewer.js";

/** @import { TextureFile } from "./containers/texture.js" */
/** @import { DecodeParameters } from "./viewer.js" */

/**
 * @typedef {object} Fetcher
 * @property {(url: string) => Promise<Response>} [fetch] Fetches each file, in place of `fetch`.
 */

/** @typedef {{ url: URL, file: TextureFile, parameters: DecodeParameters | null }} OpenFile */

/** @type {(url: URL) => string} A `data:` URL is as long as the file. */
export const nameOf = (url) => url.protocol === "data:" ? "a data: URL" : url.href;

/**
 * @param {URL} url
 * @param {Fetcher} options
 * @returns {Promise<Uint8Array<ArrayBuffer>>}
 */
export async function download(url, options) {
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
 * @param {Fetcher} options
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
 * @param {Fetcher} options
 * @param {boolean} mayHaveSidecar
 * @returns {Promise<OpenFile>}
 */
export async function openFile(url, options, mayHaveSidecar) {
  const file = await readContainer(await download(url, options));
  const json = file.json ?? (mayHaveSidecar ? await fetchSidecar(url, options) : null);
  return { url, file, parameters: json && parseParameters(json) };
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
 * Opens another texture of a set. An error in `use` is blamed on that file.
 * @template T
 * @param {OpenFile} first
 * @param {string} name
 * @param {Fetcher} options
 * @param {(file: TextureFile) => T | Promise<T>} use
 * @returns {Promise<T>}
 */
export function withSibling(first, name, options, use) {
  return firstSuccess(siblingUrls(first, name), (url) => blaming(nameOf(url), async () => {
    const { file, parameters } = await openFile(url, options, false);
    // After --no-metadata, only the first file's sidecar is left to say anything.
    const isMember = parameters
      ? parameters.set?.id === first.parameters?.set?.id && parameters.set?.plane === name
      : !first.file.json;
    if (!isMember || !file.sheet !== !first.file.sheet)
      throw new Error(`it is not the "${name}" texture of this bake`);
    return use(file);
  }), () => true);
}
