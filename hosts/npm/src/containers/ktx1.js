import { LightmapError } from "../error.js";
import { findStorage } from "../storages.js";
import { latin1, viewOf } from "../viewer.js";
import { checkShape, pageOf, partOf } from "./texture.js";

/** @import { TextureFile } from "./texture.js" */

const HEADER_BYTES = 64;
const LITTLE_ENDIAN = 0x04030201;
const ORIENTATION_BYTES = 16;
/** ETC1 blocks are ETC2 blocks too, and WebGL 2 has more use for those. */
const GL_ETC1 = 0x8d64, GL_ETC2 = 0x9274;

/**
 * Keys and levels alike are a length, that many bytes, and padding to a multiple of 4.
 * @param {Uint8Array} bytes
 * @returns {Generator<Uint8Array, void>}
 */
function* recordsOf(bytes) {
  for (let at = 0; at < bytes.length;) {
    const size = viewOf(bytes).getUint32(at, true);
    yield partOf(bytes, at + 4, size);
    at += 4 + Math.ceil(size / 4) * 4;
  }
}

/**
 * @param {Uint8Array} keyValues
 * @param {string} key
 * @returns {Uint8Array | null}
 */
function valueOf(keyValues, key) {
  for (const record of recordsOf(keyValues))
    if (latin1(record, 0, key.length + 1) === `${key}\0`) return record.subarray(key.length + 1);
  return null;
}

/**
 * @param {Uint8Array} bytes
 * @returns {TextureFile}
 */
export function readKtx1(bytes) {
  const [order, , , , gl, , width, height, depth, layers, faces, levels, keyBytes] =
    Array.from({ length: 13 }, (_, n) => viewOf(bytes).getUint32(12 + 4 * n, true));
  if (order !== LITTLE_ENDIAN) throw new LightmapError("unsupported", "it is not little-endian");
  const shape = { width, height, pages: Math.max(layers, 1), levels: Math.max(levels, 1) };
  checkShape(shape, faces === 1 && depth === 0);
  const keyValues = partOf(bytes, HEADER_BYTES, keyBytes);
  const orientation = valueOf(keyValues, "KTXorientation") ?? new Uint8Array();
  const records = recordsOf(bytes.subarray(HEADER_BYTES + keyBytes));
  const data = Array.from({ length: shape.levels }, () => records.next().value ?? new Uint8Array());
  return {
    ...shape,
    json: valueOf(keyValues, "lmcodec"),
    isBottomUp: latin1(orientation, 0, ORIENTATION_BYTES).includes("T=u"),
    rowAlignment: 4,
    storage: (parameters) =>
      findStorage("gl", gl === GL_ETC1 ? GL_ETC2 : gl, parameters?.encoding === "hdr"),
    image: (level, page, size) => pageOf(data[level], shape.pages, page, size),
  };
}
