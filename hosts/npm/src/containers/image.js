import { findStorage } from "../storages.js";
import { decodeImage, embeddedJson, findDecoder } from "../viewer.js";

/** @import { TextureFile } from "./texture.js" */

/**
 * A PNG, WebP or JPEG, which the browser decodes.
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {Promise<TextureFile>}
 */
export async function readImage(bytes) {
  const json = embeddedJson(bytes);
  const bitmap = await decodeImage(new Blob([bytes]));
  return {
    width: bitmap.width,
    height: bitmap.height,
    pages: 1,
    levels: 1,
    json,
    isBottomUp: false,
    rowAlignment: 1,
    storage: (parameters) => findStorage("name",
      parameters && findDecoder(parameters).srgb ? "R8G8B8A8_SRGB" : "R8G8B8A8_UNORM"),
    image: () => bitmap,
  };
}
