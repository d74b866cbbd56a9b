import {
  CompressedTexture, DataTexture, HalfFloatType, LinearFilter, LinearMipmapLinearFilter, Matrix3,
  NearestFilter, NearestMipmapNearestFilter, RGBAFormat, RGBFormat, RGFormat, ShaderChunk,
  SRGBColorSpace, Texture, UnsignedByteType, UnsignedInt101111Type, UnsignedInt5999Type,
  UnsignedShort4444Type, UnsignedShortType,
} from "three";

import { LightmapError } from "./error.js";
import { requireWebGl2 } from "./gpu.js";
import { fetchLightmap } from "./lightmap.js";
import { applyLightmap, checkMaterials } from "./material.js";
import { factorOf, glslOf, numbersOf, samplerOf } from "./shader.js";
import { isSrgb, NORM16 } from "./storages.js";

/** @import * as THREE from "three" */
/** @import { Source } from "./gpu.js" */
/** @import { LightmapData, Plane } from "./lightmap.js" */
/** @import { Adapter, Lightmap, Options } from "./material.js" */

/** @typedef {THREE.Material & { lightMap: Texture | null, lightMapIntensity: number }} Material */

/**
 * @typedef {object} ThreeOptions
 * @property {THREE.WebGLRenderer} [renderer] Without it, a small context is made to ask the GPU.
 * @property {Matrix3} [worldToBake] Turns the scene's axes into those of a world-space set.
 */

/**
 * @typedef {object} Patch What a material's next program gets.
 * @property {string} glsl Empty if the stock shader will do.
 * @property {string} light An expression for the light, given `lightMapTexel`.
 * @property {Record<string, { value: unknown }>} uniforms three.js holds on to each of these
 *   for as long as it keeps a program, so they are updated and never replaced.
 */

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
function textureOf(plane, { decoder: { filterable }, uv, url }) {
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

const FLAT_LIGHT = "lm_light(lightMapTexel, vLightMapUv)";

/**
 * GLTFLoader negates `normalScale.y` to make up for a bitangent that it derives the other way
 * round. The sign is undone, since the directions were baked in the normal map's own frame.
 */
const TANGENT_LIGHT = `
#ifdef USE_NORMALMAP_TANGENTSPACE
  lm_light(lightMapTexel, vLightMapUv, vec3(0.0, 0.0, 1.0),
           normalize(vec3(mapN.xy * sign(normalScale), mapN.z)))
#else
  ${FLAT_LIGHT}
#endif
`;

const WORLD_LIGHT = `lm_light(lightMapTexel, vLightMapUv,
  normalize(lm_world_to_bake * (nonPerturbedNormal * mat3(viewMatrix))),
  normalize(lm_world_to_bake * (normal * mat3(viewMatrix))))`;

/**
 * @param {Material} material
 * @param {LightmapData} data
 * @returns {string}
 */
function lightExpression(material, { shading }) {
  if (!shading || "isMeshBasicMaterial" in material) return FLAT_LIGHT;
  return shading.space === "tangent" ? TANGENT_LIGHT : WORLD_LIGHT;
}

/**
 * @param {string} source A fragment shader of three.js.
 * @param {Patch} patch
 * @returns {string}
 */
function patched(source, { glsl, light }) {
  const expanded = source.replace("#include <lights_fragment_maps>",
    ShaderChunk.lights_fragment_maps);
  if (!expanded.includes("lightMapTexel.rgb"))
    throw new LightmapError("unsupported", "this material's shader samples no lightMapTexel");
  return expanded
    .replace("lightMapTexel.rgb", `(${light})`)
    .replace(/void\s+main\s*\(/, `uniform mat3 lm_world_to_bake;\n${glsl}$&`);
}

/** @type {WeakMap<Material, Patch>} */
const patches = new WeakMap();

/**
 * Hooks into a material once, after the hooks that it has.
 * @param {Material} material
 * @returns {Patch}
 */
function patchOf(material) {
  const known = patches.get(material);
  if (known) return known;
  /** @type {Patch} */
  const patch = { glsl: "", light: "", uniforms: {} };
  const { onBeforeCompile, customProgramCacheKey } = material;
  material.onBeforeCompile = (shader, renderer) => {
    onBeforeCompile.call(material, shader, renderer);
    Object.assign(shader.uniforms, patch.uniforms);
    if (patch.glsl) shader.fragmentShader = patched(shader.fragmentShader, patch);
  };
  // The stock key is the text of the hook, which is now ours for every material.
  material.customProgramCacheKey = () =>
    [customProgramCacheKey.call(material), onBeforeCompile, patch.glsl, patch.light].join();
  patches.set(material, patch);
  return patch;
}

/** @param {Material} material */
function unpatch(material) {
  const patch = patches.get(material);
  if (patch) patch.glsl = patch.light = "";
}

/**
 * @param {Matrix3} worldToBake
 * @returns {Adapter<Material, Texture>}
 */
const adapterFor = (worldToBake) => ({
  kinds: "a material that has a lightMap, such as MeshStandardMaterial",
  takes: (material) => material instanceof Object && "lightMap" in material,
  textureOf: (material) => material.lightMap,
  attach(material, data, textures, intensity, uvSet) {
    const factor = factorOf(data);
    textures[0].channel = uvSet;
    material.lightMap = textures[0];
    // Its shaders divide the lightmap by π.
    material.lightMapIntensity = Math.PI * intensity * (factor ?? 1);
    material.needsUpdate = true;
    if (factor !== null) return unpatch(material);
    const patch = patchOf(material);
    patch.glsl = glslOf(data);
    patch.light = lightExpression(material, data);
    const values = {
      ...Object.fromEntries(numbersOf(data)),
      ...Object.fromEntries(data.planes.map(({ name }, n) => [samplerOf(name), textures[n]])),
      lm_world_to_bake: worldToBake,
    };
    for (const [name, value] of Object.entries(values))
      (patch.uniforms[name] ??= { value }).value = value;
  },
  detach(material) {
    unpatch(material);
    material.lightMap = null;
    material.needsUpdate = true;
  },
  free: (texture) => texture.dispose(),
});

/** @type {WebGL2RenderingContext | null} */
let probe = null;

/**
 * @param {THREE.WebGLRenderer | undefined} renderer
 * @returns {WebGL2RenderingContext}
 */
function contextOf(renderer) {
  if (renderer) return requireWebGl2("isWebGLRenderer" in renderer && renderer.getContext());
  if (!probe || probe.isContextLost())
    probe = new OffscreenCanvas(1, 1).getContext("webgl2");
  return requireWebGl2(probe);
}

/**
 * Loads a file that lmconvert wrote, and makes it the `lightMap` of the materials. A directional
 * set responds to their normal maps. If it fails, they stay as they were.
 * @param {Source} source A URL, or one for each family of GPUs.
 * @param {THREE.Material | THREE.Material[]} materials
 * @param {Options & ThreeOptions} [options]
 * @returns {Promise<Lightmap<THREE.Material, Texture>>}
 */
export async function loadLightmap(source, materials, options = {}) {
  const adapter = adapterFor(options.worldToBake ?? new Matrix3());
  const list = checkMaterials(adapter, materials);
  const gl = contextOf(options.renderer);
  const data = await fetchLightmap(source, gl, { ...options, directional: true });
  const textures = data.planes.map((plane) => textureOf(plane, data));
  return applyLightmap(adapter, list, data, textures, options);
}
