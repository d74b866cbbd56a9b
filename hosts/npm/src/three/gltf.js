// MOZ_lightmap for GLTFLoader: in the scenes that lmconvert writes, and in other programs'.
import {
  DataTexture, LinearFilter, LoaderUtils, Matrix3, RGBAFormat, SRGBColorSpace, UnsignedByteType,
} from "three";

import { readContainer } from "../containers/index.js";
import { blaming, LightmapError } from "../error.js";
import { download } from "../files.js";
import { readLightmap } from "../lightmap.js";
import { parseParameters } from "../viewer.js";
import { adapterFor } from "./material.js";
import { contextOf, textureOf } from "./texture.js";

/** @import * as THREE from "three" */
/** @import { GLTFLoaderPlugin, GLTFParser } from "three/addons/loaders/GLTFLoader.js" */
/** @import { AvifOptions } from "../avif/index.js" */
/** @import { LightmapData } from "../lightmap.js" */
/** @import { Material } from "./material.js" */

/**
 * @typedef {object} SceneOptions
 * @property {THREE.WebGLRenderer} [renderer] Without it, a small context is made to ask the GPU.
 * @property {number} [intensity] Multiplies the light. The default is 1.
 */
/** @typedef {SceneOptions & AvifOptions} PluginOptions */
/**
 * @typedef {{ offset?: number[], scale?: number[], rotation?: number, texCoord?: number }} Mapping
 */
/**
 * @typedef {object} Reference A material's MOZ_lightmap.
 * @property {number} index
 * @property {number} [texCoord]
 * @property {number} [intensity]
 * @property {{ KHR_texture_transform?: Mapping }} [extensions]
 */
/** @typedef {{ texture: THREE.Texture, data?: LightmapData }} Loaded `data`, if it is ours. */

const EXTENSION = "MOZ_lightmap";
/** The extensions of a texture that may name our image, in place of its `source`. */
const OUR_SOURCES = ["LMCODEC_texture", "EXT_texture_avif", "EXT_texture_webp"];
const UV_ATTRIBUTES = ["uv", "uv1", "uv2", "uv3"];

/** @type {(parser: GLTFParser, index: number) => Promise<Uint8Array<ArrayBuffer>>} */
async function imageBytes(parser, index) {
  const { bufferView, uri } = parser.json.images?.[index] ?? {};
  if (bufferView !== undefined)
    return new Uint8Array(await parser.getDependency("bufferView", bufferView));
  if (typeof uri !== "string") throw new Error("it has no image");
  const { manager, path, requestHeader: headers } = parser.options;
  const address = manager.resolveURL(LoaderUtils.resolveURL(uri, path));
  return download(new URL(address, globalThis.document?.baseURI ?? location.href),
    { fetch: (url) => fetch(url, { headers }) });
}

/**
 * The glTF's own transform says where the light lies, so the file's is left out.
 * @type {(parser: GLTFParser, index: number, options: PluginOptions) => Promise<Loaded>}
 */
async function loadOurs(parser, index, options) {
  const { extensions, extras, source } = parser.json.textures[index];
  const named = OUR_SOURCES.flatMap((name) => extensions?.[name]?.source ?? []);
  const file = await readContainer(await imageBytes(parser, named[0] ?? source));
  const parameters = parseParameters(new TextEncoder().encode(JSON.stringify(extras.lmcodec)));
  if (parameters.set) throw new LightmapError("unsupported", "it is a set of textures");
  const data = await readLightmap({
    url: new URL(`gltf:textures/${index}`),
    file: { ...file, isBottomUp: false },
    parameters: { ...parameters, uv_scale: undefined, origin: undefined },
  }, contextOf(options.renderer), options);
  return { texture: textureOf(data.planes[0], data), data };
}

/** @type {(parser: GLTFParser, image: number) => Promise<THREE.Texture>} Hubs's HDR images. */
async function loadRadiance(parser, image) {
  const { HDRLoader } = await import("three/addons/loaders/HDRLoader.js");
  const { data, width, height, type } =
    new HDRLoader().parse((await imageBytes(parser, image)).buffer);
  return Object.assign(new DataTexture(data, width, height, RGBAFormat, type),
    { magFilter: LinearFilter, minFilter: LinearFilter, needsUpdate: true });
}

/** @type {(parser: GLTFParser, index: number, options: PluginOptions) => Promise<Loaded>} */
async function loadTexture(parser, index, options) {
  const definition = parser.json.textures?.[index];
  if (!definition) throw new Error("there is no such texture");
  if (definition.extras?.lmcodec) return loadOurs(parser, index, options);
  const radiance = definition.extensions?.MOZ_texture_rgbe;
  if (radiance) return { texture: await loadRadiance(parser, radiance.source) };
  if (definition.extensions?.LMCODEC_texture) throw new Error("it has lost its extras.lmcodec");
  const texture = (await parser.getDependency("texture", index))?.clone();
  if (!texture) throw new Error("the loader cannot decode its image");
  if (texture.type === UnsignedByteType) texture.colorSpace = SRGBColorSpace;
  return { texture };
}

/** @type {(transform: Mapping) => Matrix3} KHR_texture_transform scales, turns and then moves. */
function matrixOf({ offset: [u, v] = [0, 0], scale: [x, y] = [1, 1], rotation = 0 }) {
  const cos = Math.cos(rotation), sin = Math.sin(rotation);
  return new Matrix3(x * cos, y * sin, u, -x * sin, y * cos, v, 0, 0, 1);
}

/** @type {(reference: Reference) => number} */
const uvSetOf = ({ extensions, texCoord = 0 }) =>
  extensions?.KHR_texture_transform?.texCoord ?? texCoord;

/** @type {(material: Material, reference: Reference, loaded: Loaded, factor: number) => void} */
function light(material, reference, { texture: shared, data }, factor) {
  const { intensity = 1, extensions } = reference, uvSet = uvSetOf(reference);
  // A clone has its own UV set and rectangle, and shares the GPU's copy.
  const texture = shared.clone();
  texture.updateMatrix();
  texture.matrixAutoUpdate = false;
  texture.matrix.multiply(matrixOf(extensions?.KHR_texture_transform ?? {}));
  if (![intensity, ...texture.matrix.elements].every(Number.isFinite))
    throw new Error("its intensity or transform is not made of numbers");
  // Our files' intensity is for readers that do not decode them.
  if (data) return adapterFor(new Matrix3()).attach(material, data, [texture], factor, uvSet);
  texture.channel = uvSet;
  material.lightMap = texture;
  material.lightMapIntensity = Math.PI * intensity * factor;
}

/**
 * The loader copies materials for meshes with vertex colours, or with no normals or tangents, and
 * a copy would lose our shader. So they are lit only once the scenes are whole.
 * @param {GLTFParser} parser
 * @param {THREE.Object3D[]} scenes
 * @returns {Map<Material, Reference>}
 */
function materialsToLight(parser, scenes) {
  const found = new Map();
  for (const mesh of scenes.flatMap((scene) => scene.getObjectsByProperty("isMesh", true))) {
    const { material, geometry } = /** @type {THREE.Mesh<THREE.BufferGeometry, Material>} */ (mesh);
    const index = parser.associations.get(material)?.materials ?? -1;
    const reference = parser.json.materials?.[index]?.extensions?.[EXTENSION];
    if (!reference) continue;
    if (geometry.hasAttribute(UV_ATTRIBUTES[uvSetOf(reference)])) {
      found.set(material, reference);
    } else {
      console.warn(`lmcodec: the mesh "${mesh.name}" lacks its lightmap's UV set, and stays unlit`);
      Object.assign(mesh, { material: material.clone() });
    }
  }
  return found;
}

/**
 * For `GLTFLoader.register`: makes each material's MOZ_lightmap its `lightMap`.
 * @param {PluginOptions} [options]
 * @returns {(parser: GLTFParser) => GLTFLoaderPlugin}
 */
export function lightmapPlugin(options = {}) {
  return (parser) => ({
    name: EXTENSION,
    async afterRoot({ scenes }) {
      /** @type {Map<number, Promise<Loaded>>} */
      const textures = new Map();
      await Promise.all([...materialsToLight(parser, scenes)].map(([material, reference]) =>
        blaming(`the lightmap of the material "${material.name}"`, async () => {
          const { index } = reference;
          const loading = textures.get(index) ?? loadTexture(parser, index, options);
          textures.set(index, loading);
          light(material, reference, await loading, options.intensity ?? 1);
        })));
    },
  });
}
