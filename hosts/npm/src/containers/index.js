import { latin1 } from "../viewer.js";
import { isAvif, readAvif } from "./avif.js";
import { readDds } from "./dds.js";
import { readImage } from "./image.js";
import { readKtx1 } from "./ktx1.js";
import { readKtx2 } from "./ktx2.js";

/** @import { TextureFile } from "./texture.js" */

/** @type {[string, (bytes: Uint8Array<ArrayBuffer>) => TextureFile | Promise<TextureFile>][]} */
const READERS = [
  ["\xabKTX 20", readKtx2],
  ["\xabKTX 11", readKtx1],
  ["DDS ", readDds],
  ["\x89PNG", readImage],
  ["RIFF", readImage],
  ["\xff\xd8", readImage],
];

/**
 * The first bytes pick the reader, since a URL need have no extension.
 * @param {Uint8Array<ArrayBuffer>} bytes
 * @returns {Promise<TextureFile>}
 */
export async function readContainer(bytes) {
  for (const [signature, read] of READERS)
    if (latin1(bytes, 0, signature.length) === signature) return read(bytes);
  if (isAvif(bytes)) return readAvif(bytes);
  const isPage = /^\s*</.test(latin1(bytes, 0, 64));
  throw new Error(isPage
    ? "the server sent a web page in its place"
    : "it is not a KTX2, KTX, DDS, PNG, WebP, JPEG or AVIF file");
}
