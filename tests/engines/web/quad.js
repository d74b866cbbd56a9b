// A square that fills the view of a camera on +z. As in glTF, v is 0 at the top.
export const POSITIONS = [-1, 1, 0, 1, 1, 0, -1, -1, 0, 1, -1, 0];
export const NORMALS = [0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1];
export const INDICES = [0, 2, 1, 1, 2, 3];
export const LIGHTMAP_UVS = [0, 0, 1, 0, 0, 1, 1, 1];
// Unlike the lightmap's, so that the wrong set shows.
export const TEXTURE_UVS = LIGHTMAP_UVS.map((value) => value / 2);
// Linear. web_engines.py divides it out again.
export const ALBEDO = [0.5, 0.25, 1];

export async function loseAndRestore(gl) {
  const next = (name) => new Promise((done) => gl.canvas.addEventListener(name, done));
  const pause = () => new Promise((done) => setTimeout(done, 100));
  const extension = gl.getExtension("WEBGL_lose_context");
  extension.loseContext();
  await next("webglcontextlost").then(pause);
  extension.restoreContext();
  await next("webglcontextrestored").then(pause);
  gl.getError();
}
