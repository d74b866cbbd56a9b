import { enable } from "./gpu.js";

/** @import { Plane } from "./lightmap.js" */

/**
 * Fills the texture that is bound to TEXTURE_2D. It leaves the context's state as it was, since
 * engines keep copies of that.
 * @param {WebGL2RenderingContext} gl
 * @param {Plane} plane
 */
export function uploadPlane(gl, { storage, levels, rowAlignment }) {
  const needed = [
    [gl.UNPACK_ALIGNMENT, rowAlignment],
    [gl.UNPACK_FLIP_Y_WEBGL, 0],
    [gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL, 0],
  ];
  const before = needed.map(([name]) => [name, gl.getParameter(name)]);
  for (const [name, value] of needed) gl.pixelStorei(name, value);
  enable(gl, storage.extension);
  levels.forEach(({ width, height, data }, level) => {
    if (data instanceof ImageBitmap) {
      gl.texImage2D(gl.TEXTURE_2D, level, storage.gl, gl.RGBA, gl.UNSIGNED_BYTE, data);
    } else if (storage.channels && storage.type) {
      gl.texImage2D(gl.TEXTURE_2D, level, storage.gl, width, height, 0, gl[storage.channels],
        gl[storage.type], data);
    } else {
      gl.compressedTexImage2D(gl.TEXTURE_2D, level, storage.gl, width, height, 0, data);
    }
  });
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAX_LEVEL, levels.length - 1);
  for (const [name, value] of before) gl.pixelStorei(name, value);
}
