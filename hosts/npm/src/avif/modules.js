// Finds the two WebAssembly modules, with a bundler or without, and compiles each once.
import { download, pluginUrl } from "../codec/module.js";
import { LightmapError } from "../error.js";

const LIBAVIF_PATH = "@jsquash/avif/codec/dec/avif_dec.wasm";
const LIBAVIF_NAME = "avif_dec.wasm";
const PLUGIN_NAME = "lmcodec.wasm";

/** @type {Map<string, Promise<WebAssembly.Module>>} */
const compiled = new Map();

/** @type {(url: URL) => Promise<WebAssembly.Module>} */
export function compile(url) {
  const known = compiled.get(url.href);
  if (known) return known;
  const module = download(url).then(WebAssembly.compile).catch((cause) => {
    compiled.delete(url.href);
    throw new LightmapError(cause instanceof LightmapError ? cause.code : "unsupported",
      `an AVIF needs ${url}: ${cause.message}. Serve ${PLUGIN_NAME} and ${LIBAVIF_NAME} beside ` +
      "your bundle, or name their folder in the option wasmFolder", { cause });
  });
  compiled.set(url.href, module);
  return module;
}

/** @returns {URL} */
function libavifUrl() {
  // Bundlers that carry assets rewrite this, if it is spelt out.
  const bundled = new URL("@jsquash/avif/codec/dec/avif_dec.wasm", import.meta.url);
  const plugin = pluginUrl(), isInstalled = plugin.pathname.endsWith(`/dist/codec/${PLUGIN_NAME}`);
  const untouched = new URL(`${isInstalled ? "../avif/" : ""}${LIBAVIF_PATH}`, plugin);
  if (bundled.href !== untouched.href) return bundled;
  try {
    return new URL(import.meta.resolve(LIBAVIF_PATH));
  } catch {
    // No import map names it. In node_modules it is this package's neighbour.
    return new URL(isInstalled ? `../../../${LIBAVIF_PATH}` : LIBAVIF_NAME, plugin);
  }
}

/** @type {(folder: string | URL | undefined) => { plugin: URL, libavif: URL }} */
export function moduleUrls(folder) {
  try {
    if (folder === undefined) return { plugin: pluginUrl(), libavif: libavifUrl() };
    const base = new URL(folder, globalThis.document?.baseURI ?? location.href);
    if (!base.pathname.endsWith("/")) base.pathname += "/";
    return { plugin: new URL(PLUGIN_NAME, base), libavif: new URL(LIBAVIF_NAME, base) };
  } catch (cause) {
    // A bundle that is no module has no import.meta.
    throw new LightmapError("usage",
      `set the option wasmFolder to the URL of ${PLUGIN_NAME} and ${LIBAVIF_NAME}`, { cause });
  }
}
