import { FreeCamera } from "@babylonjs/core/Cameras/freeCamera.js";
import { Constants } from "@babylonjs/core/Engines/constants.js";
import { Engine } from "@babylonjs/core/Engines/engine.js";
import { PBRMaterial } from "@babylonjs/core/Materials/PBR/pbrMaterial.js";
import { StandardMaterial } from "@babylonjs/core/Materials/standardMaterial.js";
import { RenderTargetTexture } from "@babylonjs/core/Materials/Textures/renderTargetTexture.js";
import { Color3 } from "@babylonjs/core/Maths/math.color.js";
import { Vector3 } from "@babylonjs/core/Maths/math.vector.js";
import { Mesh } from "@babylonjs/core/Meshes/mesh.js";
import { Scene } from "@babylonjs/core/scene.js";

import * as quad from "./quad.js";

export { loseAndRestore } from "./quad.js";

const engine = new Engine(document.createElement("canvas"));
export const gl = engine._gl;

const scene = new Scene(engine);
scene.useRightHandedSystem = true;
// Materials then give linear light.
scene.imageProcessingConfiguration.applyByPostProcess = true;
scene.imageProcessingConfiguration.skipFinalColorClamp = true;

const camera = new FreeCamera("camera", new Vector3(0, 0, 2), scene);
camera.setTarget(Vector3.Zero());
Object.assign(camera, {
  mode: FreeCamera.ORTHOGRAPHIC_CAMERA, orthoLeft: -1, orthoRight: 1, orthoBottom: -1, orthoTop: 1,
});

const mesh = new Mesh("quad", scene);
mesh.setVerticesData("position", quad.POSITIONS);
mesh.setVerticesData("normal", quad.NORMALS);
mesh.setVerticesData("uv", quad.TEXTURE_UVS);
mesh.setVerticesData("uv2", quad.LIGHTMAP_UVS);
mesh.setIndices(quad.INDICES);

// Or 4% of the light would go to the highlight.
const NO_SPECULAR = { metallic: 0, roughness: 1, metallicF0Factor: 0 };

export function newSurface({ material: kind }) {
  const albedo = new Color3(...quad.ALBEDO);
  const material = kind === "StandardMaterial"
    ? Object.assign(new StandardMaterial("", scene), { diffuseColor: albedo.toGammaSpace() })
    : Object.assign(new PBRMaterial("", scene), { albedoColor: albedo, ...NO_SPECULAR });
  material.backFaceCulling = false;
  show(material);
  return { material, scene };
}

export function show(material) {
  mesh.material = material;
}

export async function draw(width, height) {
  const target = new RenderTargetTexture("", { width, height }, scene,
    { type: Constants.TEXTURETYPE_FLOAT, generateMipMaps: false });
  target.renderList = [mesh];
  while (!target.isReadyForRendering()) {
    if (mesh.material.lightmapTexture?.loadingError) throw new Error("the texture did not load");
    await new Promise((done) => setTimeout(done, 5));
  }
  target.render();
  const pixels = target._readPixelsSync();
  target.dispose();
  return pixels;
}
