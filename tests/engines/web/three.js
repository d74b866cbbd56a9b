import * as THREE from "three";

import * as quad from "./quad.js";

export { loseAndRestore } from "./quad.js";

const renderer = new THREE.WebGLRenderer();
export const gl = renderer.getContext();

const camera = new THREE.OrthographicCamera(-1, 1, 1, -1, 0.5, 2).translateZ(1);
const geometry = new THREE.BufferGeometry()
  .setIndex(quad.INDICES)
  .setAttribute("position", new THREE.Float32BufferAttribute(quad.POSITIONS, 3))
  .setAttribute("normal", new THREE.Float32BufferAttribute(quad.NORMALS, 3))
  .setAttribute("uv", new THREE.Float32BufferAttribute(quad.TEXTURE_UVS, 2))
  .setAttribute("uv1", new THREE.Float32BufferAttribute(quad.LIGHTMAP_UVS, 2));
const mesh = new THREE.Mesh(geometry);
// The camera turns with the mesh, so that view space and world space differ.
const rig = new THREE.Group();

export function newSurface({ material: kind = "MeshLambertMaterial", normal, tilt = 0 }) {
  const material = new THREE[kind]({ color: new THREE.Color(...quad.ALBEDO) });
  if (material.isMeshPhysicalMaterial) material.specularIntensity = 0;
  if (normal) {
    const texel = new Float32Array([...normal.map((value) => value / 2 + 0.5), 1]);
    material.normalMap = new THREE.DataTexture(texel, 1, 1, THREE.RGBAFormat, THREE.FloatType);
    material.normalMap.needsUpdate = true;
    // As GLTFLoader does for a mesh without tangents.
    material.normalScale.y = -1;
  }
  rig.rotation.x = tilt;
  show(material);
  return { material, renderer };
}

export function show(material) {
  mesh.material = material;
  showScene(mesh);
}

export function showScene(scene) {
  rig.clear().add(scene, camera);
}

export function draw(width, height) {
  const target = new THREE.WebGLRenderTarget(width, height, { type: THREE.FloatType });
  const pixels = new Float32Array(width * height * 4);
  renderer.setRenderTarget(target);
  renderer.render(rig, camera);
  renderer.readRenderTargetPixels(target, 0, 0, width, height, pixels);
  renderer.setRenderTarget(null);
  target.dispose();
  return pixels;
}
