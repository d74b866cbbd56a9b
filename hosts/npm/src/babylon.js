import { Constants } from "@babylonjs/core/Engines/constants.js";
import { EngineStore } from "@babylonjs/core/Engines/engineStore.js";
import { MaterialPluginBase } from "@babylonjs/core/Materials/materialPluginBase.js";
import { Texture } from "@babylonjs/core/Materials/Textures/texture.js";

import { LightmapError } from "./error.js";
import { requireWebGl2 } from "./gpu.js";
import { fetchLightmap } from "./lightmap.js";
import { applyLightmap, checkMaterials } from "./material.js";
import { glslOf, numbersOf, samplerOf } from "./shader.js";
import { uploadPlane } from "./upload.js";
import { DECODERS } from "./viewer.js";

/** @import * as BABYLON from "@babylonjs/core" */
/** @import { Source } from "./gpu.js" */
/** @import { LightmapData, Plane } from "./lightmap.js" */
/** @import { Adapter, Lightmap, Options } from "./material.js" */

/** @typedef {BABYLON.Material & { lightmapTexture: BABYLON.BaseTexture | null }} Material */

const PLUGIN_NAME = "LmcodecLightmap";

/** The plugin's injection points. "!" starts a regular expression, and "$0" is what it matched. */
const AT_SAMPLE = "!vec4 lightmapColor=[^;]*;";
const AT_INTENSITY = "!lightmapColor\\.rgb\\*=vLightmapInfos\\.y;";
const AT_PBR_SUM = "!finalColor\\.rgb\\+=lightmapColor\\.rgb;";
const AT_STANDARD_SUM = "!\\bcolor\\.rgb\\+=lightmapColor\\.rgb;";

/** An unlit material's colour is its albedo already. */
const PBR_SUM = `
#ifdef UNLIT
finalColor.rgb*=lightmapColor.rgb;
#else
finalColor.rgb+=lightmapColor.rgb*surfaceAlbedo;
#endif
`;

/**
 * Decodes the lightmap, and multiplies it by the surface's colour. The stock shaders add it as it
 * is, like a glow.
 */
class LightmapPlugin extends MaterialPluginBase {
  /** @type {{ data: LightmapData, textures: BABYLON.BaseTexture[] } | null} */
  lightmap = null;

  /** @param {Material} material */
  constructor(material) {
    super(material, PLUGIN_NAME, 200, { LMCODEC_DECODER: 0 }, true, true);
    this.doNotSerialize = true;
  }

  /** @returns {string} */
  getClassName() {
    return PLUGIN_NAME;
  }

  /**
   * Programs are shared between materials whose defines agree.
   * @param {BABYLON.MaterialDefines} defines
   */
  prepareDefines(defines) {
    defines.LMCODEC_DECODER = this.lightmap ? DECODERS.indexOf(this.lightmap.data.decoder) + 1 : 0;
  }

  /** @returns {{ externalUniforms: string[] }} */
  getUniforms() {
    const keys = new Set(DECODERS.flatMap((decoder) => decoder.numbers));
    return { externalUniforms: [...keys].map((key) => `lm_${key}`) };
  }

  /** @param {string[]} samplers */
  getSamplers(samplers) {
    samplers.push(...DECODERS.flatMap((decoder) => decoder.planes.slice(1)).map(samplerOf));
  }

  /**
   * @param {BABYLON.UniformBuffer} _buffer
   * @param {BABYLON.Scene} _scene
   * @param {BABYLON.AbstractEngine} _engine
   * @param {BABYLON.SubMesh} subMesh
   */
  bindForSubMesh(_buffer, _scene, _engine, { effect }) {
    if (!this.lightmap || !effect) return;
    const { data, textures } = this.lightmap;
    for (const [name, value] of numbersOf(data)) effect.setFloat(name, value);
    for (let n = 1; n < textures.length; n++)
      effect.setTexture(samplerOf(data.planes[n].name), textures[n]);
  }

  /**
   * Babylon.js notes the points once, before there is a lightmap, so they are always all there.
   * @param {string} shaderType
   * @returns {Record<string, string> | null}
   */
  getCustomCode(shaderType) {
    if (shaderType !== "fragment") return null;
    const isGammaSpace = this._material.getClassName() === "StandardMaterial";
    const code = {
      CUSTOM_FRAGMENT_DEFINITIONS: this.lightmap ? glslOf(this.lightmap.data) : "",
      [AT_SAMPLE]: "$0\nlightmapColor.rgb=lm_light(lightmapColor,vLightmapUV+uvOffset);",
      [AT_INTENSITY]: isGammaSpace ? "$0\nlightmapColor.rgb=toGammaSpace(lightmapColor.rgb);" : "",
      [AT_PBR_SUM]: PBR_SUM,
      [AT_STANDARD_SUM]: "color.rgb+=lightmapColor.rgb*baseColor.rgb*diffuseColor;",
    };
    return this.lightmap ? code : Object.fromEntries(Object.keys(code).map((at) => [at, ""]));
  }
}

/**
 * @param {Material} material
 * @param {LightmapPlugin["lightmap"]} lightmap
 */
function setLightmap(material, lightmap) {
  const known = material.pluginManager?.getPlugin(PLUGIN_NAME);
  const plugin = known instanceof LightmapPlugin ? known : new LightmapPlugin(material);
  plugin.lightmap = lightmap;
  material.lightmapTexture = lightmap?.textures[0] ?? null;
  plugin.markAllDefinesAsDirty();
  material.markDirty(true);
}

/** @type {Adapter<Material, BABYLON.BaseTexture>} */
const adapter = {
  kinds: "a PBRMaterial or a StandardMaterial",
  takes: (material) => material instanceof Object && "lightmapTexture" in material,
  textureOf: (material) => material.lightmapTexture,
  attach(material, data, textures, intensity, uvSet) {
    textures[0].level = intensity;
    textures[0].coordinatesIndex = uvSet;
    setLightmap(material, { data, textures });
  },
  detach: (material) => setLightmap(material, null),
  free: (texture) => texture.dispose(),
};

/**
 * @param {WebGL2RenderingContext} gl
 * @param {Plane} plane
 * @returns {WebGLTexture}
 */
function newGlTexture(gl, plane) {
  const texture = gl.createTexture();
  const before = gl.getParameter(gl.TEXTURE_BINDING_2D);
  gl.bindTexture(gl.TEXTURE_2D, texture);
  uploadPlane(gl, plane);
  gl.bindTexture(gl.TEXTURE_2D, before);
  return texture;
}

/**
 * Babylon.js has no public way to upload blocks or packed floats with their levels, but it wraps a
 * WebGL texture.
 * @param {Plane} plane
 * @param {LightmapData} data
 * @param {BABYLON.Scene} scene
 * @returns {Texture}
 */
function textureOf(plane, { decoder: { filterable }, uv, url }, scene) {
  const engine = /** @type {BABYLON.Engine} */ (scene.getEngine());
  const { width, height } = plane.levels[0];
  const hasMips = plane.levels.length > 1;
  const sampling = filterable
    ? Constants.TEXTURE_TRILINEAR_SAMPLINGMODE
    : Constants.TEXTURE_NEAREST_NEAREST_MIPNEAREST;
  const internalTexture =
    engine.wrapWebGLTexture(newGlTexture(engine._gl, plane), hasMips, sampling, width, height);
  const texture = new Texture(null, scene, { internalTexture, gammaSpace: false });
  texture.name = url;
  texture.wrapU = texture.wrapV = Texture.CLAMP_ADDRESSMODE;
  Object.assign(texture, uv);
  const observer = engine.onContextRestoredObservable.add(() => {
    engine.updateWrappedWebGLTexture(internalTexture, newGlTexture(engine._gl, plane));
    engine.updateTextureSamplingMode(sampling, internalTexture);
  });
  texture.onDisposeObservable.add(() => observer.remove());
  return texture;
}

/**
 * Loads a file that lmconvert wrote, and makes it the `lightmapTexture` of the materials, which
 * must be of one scene. If it fails, they stay as they were.
 * @param {Source} source A URL, or one for each family of GPUs.
 * @param {BABYLON.Material | BABYLON.Material[]} materials
 * @param {Options} [options]
 * @returns {Promise<Lightmap<BABYLON.Material, BABYLON.BaseTexture>>}
 */
export async function loadLightmap(source, materials, options = {}) {
  const list = checkMaterials(adapter, materials);
  const scene = list[0]?.getScene() ?? EngineStore.LastCreatedScene;
  if (!scene) throw new LightmapError("usage", "make a scene first");
  const gl = requireWebGl2(/** @type {BABYLON.Engine} */ (scene.getEngine())._gl);
  const data = await fetchLightmap(source, gl, options);
  const textures = data.planes.map((plane) => textureOf(plane, data, scene));
  return applyLightmap(adapter, list, data, textures, options);
}
