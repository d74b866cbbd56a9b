// What the helpers of all engines share: the options, and the handle that they return.
import { LightmapError } from "./error.js";

/** @import { FetchOptions, LightmapData } from "./lightmap.js" */
/** @import { DecodeParameters } from "./viewer.js" */

/**
 * @typedef {object} MaterialOptions
 * @property {number} [intensity] Multiplies the light. The default is 1.
 * @property {number} [uvSet] The mesh's set of lightmap coordinates, from 0. The default is 1.
 */

/** @typedef {FetchOptions & MaterialOptions} Options */

/**
 * @template Material, Texture
 * @typedef {object} Lightmap
 * @property {string} url The file that was taken.
 * @property {DecodeParameters} parameters
 * @property {Texture[]} textures The light comes first.
 * @property {(materials: Material | Material[]) => void} applyTo Lights more materials with it.
 * @property {() => void} dispose Takes it off its materials, and frees the textures.
 */

/**
 * @template Material, Texture
 * @typedef {object} Adapter What differs from engine to engine.
 * @property {string} kinds The materials that it takes, in words.
 * @property {(material: unknown) => boolean} takes
 * @property {(material: Material) => Texture | null} textureOf
 * @property {(material: Material, data: LightmapData, textures: Texture[], intensity: number,
 *   uvSet: number) => void} attach
 * @property {(material: Material) => void} detach
 * @property {(texture: Texture) => void} free
 */

/**
 * @template Material, Texture
 * @param {Adapter<Material, Texture>} adapter
 * @param {unknown} materials One, or an array.
 * @returns {Material[]}
 */
export function checkMaterials(adapter, materials) {
  const list = Array.isArray(materials) ? materials : [materials];
  if (!list.every(adapter.takes))
    throw new LightmapError("usage", `a lightmap needs ${adapter.kinds}`);
  return list;
}

/**
 * @template Material, Texture
 * @param {Adapter<Material, Texture>} adapter
 * @param {Material[]} materials
 * @param {LightmapData} data
 * @param {Texture[]} textures
 * @param {MaterialOptions} options
 * @returns {Lightmap<unknown, Texture>}
 */
export function applyLightmap(adapter, materials, data, textures, { intensity = 1, uvSet = 1 }) {
  /** @type {Set<Material>} */
  const lit = new Set();
  /** @type {Lightmap<unknown, Texture>} */
  const lightmap = {
    url: data.url,
    parameters: data.parameters,
    textures,
    applyTo(more) {
      for (const material of checkMaterials(adapter, more)) {
        adapter.attach(material, data, textures, intensity, uvSet);
        lit.add(material);
      }
    },
    dispose() {
      // A material that has had another lightmap since keeps that.
      for (const material of lit)
        if (adapter.textureOf(material) === textures[0]) adapter.detach(material);
      lit.clear();
      for (const texture of textures) adapter.free(texture);
    },
  };
  lightmap.applyTo(materials);
  return lightmap;
}
