import { Matrix3 } from "three";

import { fetchLightmap } from "./lightmap.js";
import { applyLightmap, checkMaterials } from "./material.js";
import { adapterFor } from "./three/material.js";
import { contextOf, textureOf } from "./three/texture.js";

export { lightmapPlugin } from "./three/gltf.js";

/** @import * as THREE from "three" */
/** @import { Texture } from "three" */
/** @import { Source } from "./gpu.js" */
/** @import { Lightmap, Options } from "./material.js" */

/**
 * @typedef {object} ThreeOptions
 * @property {THREE.WebGLRenderer} [renderer] Without it, a small context is made to ask the GPU.
 * @property {Matrix3} [worldToBake] Turns the scene's axes into those of a world-space set.
 */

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
