import {
  ADDRESS_CLAMP_TO_EDGE, AppBase, FILTER_LINEAR, FILTER_LINEAR_MIPMAP_LINEAR, FILTER_NEAREST,
  FILTER_NEAREST_MIPMAP_NEAREST, SHADERLANGUAGE_GLSL, StandardMaterial, Texture, Vec2,
} from "playcanvas";

import { LightmapError } from "./error.js";
import { requireWebGl2 } from "./gpu.js";
import { fetchLightmap } from "./lightmap.js";
import { applyLightmap, checkMaterials } from "./material.js";
import { glslOf, numbersOf, samplerOf } from "./shader.js";
import { uploadPlane } from "./upload.js";

/** @import { GraphicsDevice, Material } from "playcanvas" */
/** @import { Source } from "./gpu.js" */
/** @import { LightmapData, Plane } from "./lightmap.js" */
/** @import { Adapter, Lightmap, Options } from "./material.js" */

/**
 * @typedef {object} PlayCanvasOptions
 * @property {GraphicsDevice} [device] The default is that of the current application.
 */

const CHUNK = "lightmapPS";
/** The version of PlayCanvas's chunks that ours was written for. */
const CHUNKS_VERSION = "2.24";

const GET_LIGHT_MAP = `
uniform float lm_intensity;

void getLightMap() {
    vec2 uv = {STD_LIGHT_TEXTURE_UV};
    dLightmap = lm_intensity * lm_light(texture({STD_LIGHT_TEXTURE_NAME}, uv), uv);
}
`;

/** @type {Adapter<StandardMaterial, Texture>} */
const adapter = {
  kinds: "a StandardMaterial",
  takes: (material) => material instanceof StandardMaterial,
  textureOf: (material) => material.lightMap,
  attach(material, data, textures, intensity, uvSet) {
    const { uScale, vScale, vOffset } = data.uv;
    material.lightMap = textures[0];
    material.lightMapUv = uvSet;
    material.lightMapTiling = new Vec2(uScale, vScale);
    // PlayCanvas measures the offset from the other end of v.
    material.lightMapOffset = new Vec2(0, 1 - vScale - vOffset);
    material.getShaderChunks(SHADERLANGUAGE_GLSL).set(CHUNK, glslOf(data) + GET_LIGHT_MAP);
    material.shaderChunksVersion ||= CHUNKS_VERSION;
    material.setParameter("lm_intensity", intensity);
    for (const [name, value] of numbersOf(data)) material.setParameter(name, value);
    for (let n = 1; n < textures.length; n++)
      material.setParameter(samplerOf(data.planes[n].name), textures[n]);
    material.update();
  },
  detach(material) {
    material.lightMap = null;
    material.lightMapTiling = new Vec2(1, 1);
    material.lightMapOffset = new Vec2(0, 0);
    material.getShaderChunks(SHADERLANGUAGE_GLSL).delete(CHUNK);
    material.update();
  },
  free: (texture) => texture.destroy(),
};

/**
 * PlayCanvas has no name for BC4 or for most of ASTC's block sizes, and wants whole mip chains. So
 * its texture only stands in for ours, and calls our upload, also after a lost context.
 * @param {Plane} plane
 * @param {LightmapData} data
 * @param {GraphicsDevice} device
 * @param {WebGL2RenderingContext} gl
 * @returns {Texture}
 */
function textureOf(plane, { decoder: { filterable }, url }, device, gl) {
  const texture = new Texture(device, {
    name: url,
    width: plane.levels[0].width,
    height: plane.levels[0].height,
    mipmaps: plane.levels.length > 1,
    minFilter: filterable ? FILTER_LINEAR_MIPMAP_LINEAR : FILTER_NEAREST_MIPMAP_NEAREST,
    magFilter: filterable ? FILTER_LINEAR : FILTER_NEAREST,
    addressU: ADDRESS_CLAMP_TO_EDGE,
    addressV: ADDRESS_CLAMP_TO_EDGE,
  });
  texture.impl.upload = () => uploadPlane(gl, plane);
  return texture;
}

/**
 * Loads a file that lmconvert wrote, and makes it the `lightMap` of the materials. If it fails,
 * they stay as they were.
 * @param {Source} source A URL, or one for each family of GPUs.
 * @param {Material | Material[]} materials
 * @param {Options & PlayCanvasOptions} [options]
 * @returns {Promise<Lightmap<Material, Texture>>}
 */
export async function loadLightmap(source, materials, options = {}) {
  const list = checkMaterials(adapter, materials);
  const device = options.device ?? AppBase.getApplication()?.graphicsDevice;
  if (!device) throw new LightmapError("usage", "make an application first, or pass its device");
  const gl = requireWebGl2("gl" in device && device.gl);
  const data = await fetchLightmap(source, gl, options);
  const textures = data.planes.map((plane) => textureOf(plane, data, device, gl));
  return applyLightmap(adapter, list, data, textures, options);
}
