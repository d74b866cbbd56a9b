// Finds and fetches WebAssembly.
import { LightmapError } from "../error.js";

/** Bundlers know this form, and carry the file along. */
export const pluginUrl = () => new URL("./lmcodec.wasm", import.meta.url);

/** @type {(url: URL) => Promise<BufferSource>} */
export async function download(url) {
  // Node's fetch reads no files. The name is no literal, so that bundlers leave it alone.
  const files = "node:fs/promises";
  try {
    if (url.protocol === "file:" && "process" in globalThis)
      return await (await import(/* webpackIgnore: true */ /* @vite-ignore */ files)).readFile(url);
    const response = await fetch(url);
    if (!response.ok) throw new Error(`HTTP ${response.status}`);
    return await response.arrayBuffer();
  } catch (cause) {
    throw new LightmapError("network", `cannot load it (${/** @type {Error} */ (cause).message})`);
  }
}
