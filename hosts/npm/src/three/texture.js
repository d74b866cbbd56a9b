// A lightmap's planes as three.js's textures.
import {
  CompressedTexture, DataTexture, HalfFloatType, LinearFilter, LinearMipmapLinearFilter,
  NearestFilter, NearestMipmapNearestFilter, RGBAFormat, RGBFormat, RGFormat, SRGBColorSpace,
  Texture, UnsignedByteType, UnsignedInt101111Type, UnsignedInt5999Type, UnsignedShort4444Type,
  UnsignedShortType,
} from "three";

import { requireWebGl2 } from "../gpu.js";
import { isSrgb, NORM16 } from "../storages.js";

/** @import * as THREE from "three" */
/** @import { LightmapData, Plane } from "../lightmap.js" */

const CHANNELS = { RG: RGFormat, RGB: RGBFormat, RGBA: RGBAFormat };

/** three.js takes WebGL's own name for a type that it has no constant for. */
const TYPES = {
  UNSIGNED_BYTE: UnsignedByteType,
  UNSIGNED_SHORT: UnsignedShortType,
  UNSIGNED_SHORT_4_4_4_4: UnsignedShort4444Type,
  HALF_FLOAT: HalfFloatType,
  UNSIGNED_INT_2_10_10_10_REV: "UNSIGNED_INT_2_10_10_10_REV",
  UNSIGNED_INT_10F_11F_11F_REV: UnsignedInt101111Type,
  UNSIGNED_INT_5_9_9_9_REV: UnsignedInt5999Type,
};

/** The internal formats that three.js cannot work out from channels and type. */
const INTERNAL_FORMATS = new Map([
  ["R8G8B8_UNORM", "RGB8"], ["R8G8B8_SRGB", "SRGB8"], ["A2B10G10R10_UNORM_PACK32", "RGB10_A2"],
]);

/**
 * @param {Plane} plane
 * @returns {Texture}
 */
function newTexture({ storage, levels }) {
  const { width, height, data } = levels[0];
  if (data instanceof ImageBitmap) return new Texture(data);
  const mipmaps = /** @type {THREE.CompressedTextureMipmap[]} */ (levels);
  // The constants for compressed formats are WebGL's own.
  if (!storage.channels || !storage.type) {
    return new CompressedTexture(mipmaps, width, height,
      /** @type {THREE.CompressedPixelFormat} */ (storage.linearGl));
  }
  return Object.assign(new DataTexture(data, width, height, CHANNELS[storage.channels]), {
    mipmaps,
    type: TYPES[storage.type],
    internalFormat: INTERNAL_FORMATS.get(storage.name) ?? null,
    normalized: storage.extension === NORM16,
  });
}

/**
 * @param {Plane} plane
 * @param {LightmapData} data
 * @returns {Texture}
 */
export function textureOf(plane, { decoder: { filterable }, uv, url }) {
  const texture = newTexture(plane);
  const mipFilter = filterable ? LinearMipmapLinearFilter : NearestMipmapNearestFilter;
  texture.name = url;
  texture.magFilter = filterable ? LinearFilter : NearestFilter;
  texture.minFilter = plane.levels.length > 1 ? mipFilter : texture.magFilter;
  texture.generateMipmaps = false;
  texture.flipY = false;
  texture.unpackAlignment = plane.rowAlignment;
  if (isSrgb(plane.storage) && !texture.internalFormat) texture.colorSpace = SRGBColorSpace;
  texture.repeat.set(uv.uScale, uv.vScale);
  texture.offset.set(0, uv.vOffset);
  texture.needsUpdate = true;
  return texture;
}

/** @type {WebGL2RenderingContext | null} */
let probe = null;

/**
 * @param {THREE.WebGLRenderer | undefined} renderer
 * @returns {WebGL2RenderingContext}
 */
export function contextOf(renderer) {
  if (renderer) return requireWebGl2("isWebGLRenderer" in renderer && renderer.getContext());
  if (!probe || probe.isContextLost())
    probe = new OffscreenCanvas(1, 1).getContext("webgl2");
  return requireWebGl2(probe);
}
