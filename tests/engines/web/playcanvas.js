import * as pc from "playcanvas";

import * as quad from "./quad.js";

export { loseAndRestore } from "./quad.js";

const app = new pc.Application(document.createElement("canvas"));
const device = app.graphicsDevice;
export const gl = device.gl;

const { camera } = addEntity("camera", {
  projection: pc.PROJECTION_ORTHOGRAPHIC, orthoHeight: 1, aspectRatioMode: pc.ASPECT_MANUAL,
  aspectRatio: 1, gammaCorrection: pc.GAMMA_NONE, toneMapping: pc.TONEMAP_NONE,
});
camera.entity.setPosition(0, 0, 1);

const mesh = new pc.Mesh(device);
mesh.setPositions(quad.POSITIONS);
mesh.setNormals(quad.NORMALS);
mesh.setUvs(0, quad.TEXTURE_UVS);
mesh.setUvs(1, quad.LIGHTMAP_UVS);
mesh.setIndices(quad.INDICES);
mesh.update();
const instance = new pc.MeshInstance(mesh, new pc.StandardMaterial());
addEntity("render", { meshInstances: [instance] });

function addEntity(component, settings) {
  const entity = new pc.Entity();
  entity.addComponent(component, settings);
  app.root.addChild(entity);
  return entity;
}

export function newSurface() {
  const material = new pc.StandardMaterial();
  material.diffuse = new pc.Color(...quad.ALBEDO).gamma();
  material.update();
  show(material);
  return { material, app };
}

export function show(material) {
  instance.material = material;
}

export async function draw(width, height) {
  const colorBuffer = new pc.Texture(device,
    { width, height, format: pc.PIXELFORMAT_RGBA32F, mipmaps: false });
  const renderTarget = camera.renderTarget = new pc.RenderTarget({ colorBuffer, depth: false });
  app.update(0);
  app.render();
  const pixels = new Float32Array(width * height * 4);
  device.setFramebuffer(renderTarget.impl._glFrameBuffer);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.FLOAT, pixels);
  camera.renderTarget = null;
  renderTarget.destroy();
  colorBuffer.destroy();
  return pixels;
}
