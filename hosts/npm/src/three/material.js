// Puts a lightmap on three.js's materials, and its decoder in their shaders.
import { ShaderChunk } from "three";

import { LightmapError } from "../error.js";
import { factorOf, glslOf, numbersOf, samplerOf } from "../shader.js";

/** @import * as THREE from "three" */
/** @import { Matrix3, Texture } from "three" */
/** @import { LightmapData } from "../lightmap.js" */
/** @import { Adapter } from "../material.js" */

/** @typedef {THREE.Material & { lightMap: Texture | null, lightMapIntensity: number }} Material */

/**
 * @typedef {object} Patch What a material's next program gets.
 * @property {string} glsl Empty if the stock shader will do.
 * @property {string} light An expression for the light, given `lightMapTexel`.
 * @property {Record<string, { value: unknown }>} uniforms three.js holds on to each of these
 *   for as long as it keeps a program, so they are updated and never replaced.
 */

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
export const adapterFor = (worldToBake) => ({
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
