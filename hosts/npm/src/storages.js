// The GPU formats of lmcodec's files, as Vulkan, Direct3D and WebGL name them.
import { LightmapError } from "./error.js";

/**
 * @typedef {object} Storage
 * @property {string} name Vulkan's, less `VK_FORMAT_`.
 * @property {number} vk
 * @property {number} dxgi 0 if Direct3D lacks it.
 * @property {number} gl The internal format.
 * @property {number} linearGl That of the same blocks without the sRGB curve.
 * @property {number} blockWidth
 * @property {number} blockHeight
 * @property {number} blockBytes
 * @property {string} [extension] What WebGL 2 needs for it.
 * @property {"RGB" | "RG" | "RGBA"} [channels] WebGL's names, if it is not compressed.
 * @property {keyof typeof ARRAY_OF_TYPE} [type]
 */

export const S3TC = "WEBGL_compressed_texture_s3tc";
export const BPTC = "EXT_texture_compression_bptc";
export const ETC = "WEBGL_compressed_texture_etc";
export const ASTC = "WEBGL_compressed_texture_astc";
export const PVRTC = "WEBGL_compressed_texture_pvrtc";
/** A profile of the ASTC extension, named here as if it were one of its own. */
export const ASTC_HDR = `${ASTC} (HDR profile)`;
export const NORM16 = "EXT_texture_norm16";
const S3TC_SRGB = "WEBGL_compressed_texture_s3tc_srgb";
const RGTC = "EXT_texture_compression_rgtc";
/** OpenGL ES has it, and WebGL does not. */
const PVRTC_SRGB = "EXT_pvrtc_sRGB";

const ARRAY_OF_TYPE = {
  UNSIGNED_BYTE: Uint8Array,
  UNSIGNED_SHORT: Uint16Array,
  UNSIGNED_SHORT_4_4_4_4: Uint16Array,
  HALF_FLOAT: Uint16Array,
  UNSIGNED_INT_2_10_10_10_REV: Uint32Array,
  UNSIGNED_INT_10F_11F_11F_REV: Uint32Array,
  UNSIGNED_INT_5_9_9_9_REV: Uint32Array,
};

const ASTC_BLOCKS = [
  [4, 4], [5, 4], [5, 5], [6, 5], [6, 6], [8, 5], [8, 6], [8, 8],
  [10, 5], [10, 6], [10, 8], [10, 10], [12, 10], [12, 12],
];

/**
 * @type {(name: string, vk: number, dxgi: number, gl: number, blockBytes: number,
 *   extension: string, linearGl?: number) => Storage}
 */
const blocks = (name, vk, dxgi, gl, blockBytes, extension, linearGl = gl) =>
  ({ name, vk, dxgi, gl, linearGl, blockWidth: 4, blockHeight: 4, blockBytes, extension });

/**
 * @type {(name: string, vk: number, dxgi: number, gl: number, blockBytes: number,
 *   channels: Storage["channels"], type: Storage["type"], extension?: string) => Storage}
 */
const texels = (name, vk, dxgi, gl, blockBytes, channels, type, extension) => ({
  name, vk, dxgi, gl, linearGl: gl, blockWidth: 1, blockHeight: 1, blockBytes, extension,
  channels, type,
});

/** @type {Storage[]} */
const STORAGES = [
  blocks("BC1_RGB_UNORM_BLOCK", 131, 71, 0x83f0, 8, S3TC),
  blocks("BC1_RGB_SRGB_BLOCK", 132, 72, 0x8c4c, 8, S3TC_SRGB, 0x83f0),
  blocks("BC3_UNORM_BLOCK", 137, 77, 0x83f3, 16, S3TC),
  blocks("BC3_SRGB_BLOCK", 138, 78, 0x8c4f, 16, S3TC_SRGB, 0x83f3),
  blocks("BC4_UNORM_BLOCK", 139, 80, 0x8dbb, 8, RGTC),
  blocks("BC5_UNORM_BLOCK", 141, 83, 0x8dbd, 16, RGTC),
  blocks("BC6H_UFLOAT_BLOCK", 143, 95, 0x8e8f, 16, BPTC),
  blocks("BC7_UNORM_BLOCK", 145, 98, 0x8e8c, 16, BPTC),
  blocks("BC7_SRGB_BLOCK", 146, 99, 0x8e8d, 16, BPTC, 0x8e8c),
  blocks("ETC2_R8G8B8_UNORM_BLOCK", 147, 0, 0x9274, 8, ETC),
  blocks("ETC2_R8G8B8_SRGB_BLOCK", 148, 0, 0x9275, 8, ETC, 0x9274),
  blocks("ETC2_R8G8B8A8_UNORM_BLOCK", 151, 0, 0x9278, 16, ETC),
  blocks("ETC2_R8G8B8A8_SRGB_BLOCK", 152, 0, 0x9279, 16, ETC, 0x9278),
  blocks("EAC_R11_UNORM_BLOCK", 153, 0, 0x9270, 8, ETC),
  blocks("EAC_R11G11_UNORM_BLOCK", 155, 0, 0x9272, 16, ETC),
  blocks("PVRTC1_4BPP_UNORM_BLOCK_IMG", 1000054001, 0, 0x8c00, 8, PVRTC),
  blocks("PVRTC1_4BPP_SRGB_BLOCK_IMG", 1000054005, 0, 0x8a55, 8, PVRTC_SRGB, 0x8c00),
  ...ASTC_BLOCKS.flatMap(([blockWidth, blockHeight], n) => {
    const name = `ASTC_${blockWidth}x${blockHeight}`;
    return [
      blocks(`${name}_UNORM_BLOCK`, 157 + 2 * n, 0, 0x93b0 + n, 16, ASTC),
      blocks(`${name}_SRGB_BLOCK`, 158 + 2 * n, 0, 0x93d0 + n, 16, ASTC, 0x93b0 + n),
      blocks(`${name}_SFLOAT_BLOCK`, 1000066000 + n, 0, 0x93b0 + n, 16, ASTC_HDR),
    ].map((storage) => ({ ...storage, blockWidth, blockHeight }));
  }),
  texels("R8G8B8_UNORM", 23, 0, 0x8051, 3, "RGB", "UNSIGNED_BYTE"),
  texels("R8G8B8_SRGB", 29, 0, 0x8c41, 3, "RGB", "UNSIGNED_BYTE"),
  texels("R8G8B8A8_UNORM", 37, 28, 0x8058, 4, "RGBA", "UNSIGNED_BYTE"),
  texels("R8G8B8A8_SRGB", 43, 29, 0x8c43, 4, "RGBA", "UNSIGNED_BYTE"),
  texels("R4G4B4A4_UNORM_PACK16", 2, 0, 0x8056, 2, "RGBA", "UNSIGNED_SHORT_4_4_4_4"),
  texels("A2B10G10R10_UNORM_PACK32", 64, 24, 0x8059, 4, "RGBA", "UNSIGNED_INT_2_10_10_10_REV"),
  texels("R16G16_UNORM", 77, 35, 0x822c, 4, "RG", "UNSIGNED_SHORT", NORM16),
  texels("R16G16B16A16_UNORM", 91, 11, 0x805b, 8, "RGBA", "UNSIGNED_SHORT", NORM16),
  texels("R16G16B16A16_SFLOAT", 97, 10, 0x881a, 8, "RGBA", "HALF_FLOAT"),
  texels("B10G11R11_UFLOAT_PACK32", 122, 26, 0x8c3a, 4, "RGB", "UNSIGNED_INT_10F_11F_11F_REV"),
  texels("E5B9G9R9_UFLOAT_PACK32", 123, 67, 0x8c3d, 4, "RGB", "UNSIGNED_INT_5_9_9_9_REV"),
];

/** @type {(storage: Storage) => boolean} */
export const isSrgb = (storage) => storage.name.includes("SRGB");

/** @type {(storage: Storage) => boolean} */
export const isFloat = (storage) => storage.name.includes("FLOAT");

/**
 * Of several, it takes one whose samples are floats only if `prefersFloat`: OpenGL has one number
 * for ASTC's LDR and HDR blocks.
 * @param {"name" | "vk" | "dxgi" | "gl"} key
 * @param {string | number} value
 * @param {boolean} [prefersFloat]
 * @returns {Storage}
 */
export function findStorage(key, value, prefersFloat = false) {
  const found = STORAGES.filter((storage) => value && storage[key] === value);
  if (found.length === 0)
    throw new LightmapError("unsupported", `lmcodec writes no such GPU format (${key} ${value})`);
  return found.find((storage) => isFloat(storage) === prefersFloat) ?? found[0];
}

/** @type {(storage: Storage) => boolean} */
export const needsWholeBlocks = (storage) => storage.name.startsWith("BC");

/**
 * @param {Storage} storage
 * @param {number} width
 * @param {number} height
 * @param {number} rowAlignment In bytes.
 * @returns {number} The size of one page of one level.
 */
export function imageBytes(storage, width, height, rowAlignment) {
  const fewestBlocks = storage.name.startsWith("PVRTC") ? 2 : 1;
  const across = Math.max(Math.ceil(width / storage.blockWidth), fewestBlocks);
  const down = Math.max(Math.ceil(height / storage.blockHeight), fewestBlocks);
  return Math.ceil(across * storage.blockBytes / rowAlignment) * rowAlignment * down;
}

/**
 * A copy, in the kind of array that WebGL wants for the storage.
 * @param {Storage} storage
 * @param {Uint8Array} bytes
 * @returns {Uint8Array | Uint16Array | Uint32Array}
 */
export function typedCopy(storage, bytes) {
  return new ARRAY_OF_TYPE[storage.type ?? "UNSIGNED_BYTE"](new Uint8Array(bytes).buffer);
}
