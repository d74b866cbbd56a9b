// Hands an encoder the triangles that its map lights.
import { LightmapError } from "../error.js";
import * as abi from "./abi.js";
import { bytesOf } from "./tiles.js";

/** @import { Session } from "./tiles.js" */

/**
 * @typedef {object} Mesh Triangles in world space.
 * @property {Float32Array} positions Three for each vertex.
 * @property {Float32Array} uvs Two for each vertex: the lightmap's, with v = 0 at its first row.
 * @property {Float32Array} [normals] Three for each vertex. Without them the triangles are flat.
 * @property {Uint16Array | Uint32Array} [indices] Without them the vertices come in order.
 * @property {boolean} [flipV] True if v is 1 at the first row.
 */

/**
 * @typedef {object} MeshReport
 * @property {typeof abi.MISFITS[number][]} misfits Why the mesh may not belong to the map.
 * @property {number} stitchedSeams
 * @property {number} filledCharts Those that the baker left black.
 */

/** @type {(mesh: Mesh) => { vertexCount: number, triangleCount: number }} */
function countsOf({ positions, uvs, normals, indices }) {
  const vertexCount = positions?.length / 3;
  const triangleCount = (indices?.length ?? vertexCount) / 3;
  /** @type {(array: unknown, floats: number) => boolean} */
  const fits = (array, floats) =>
    array instanceof Float32Array && array.length === floats * Math.floor(vertexCount);
  if (!fits(positions, 3) || !fits(uvs, 2) || (normals && !fits(normals, 3))) {
    throw new LightmapError("usage",
      "a mesh has Float32Arrays of 3 positions, 2 uvs and perhaps 3 normals for each vertex");
  }
  if (indices && !(indices instanceof Uint16Array || indices instanceof Uint32Array))
    throw new LightmapError("usage", "a mesh's indices must be a Uint16Array or a Uint32Array");
  if (!Number.isInteger(triangleCount))
    throw new LightmapError("usage", "a mesh has three corners for each triangle");
  return { vertexCount, triangleCount };
}

/** @type {(encoder: Session, mesh: Mesh) => void} Before analysis. */
export function useMesh(encoder, mesh) {
  const { plugin } = encoder, counts = countsOf(mesh);
  /** @type {(array: ArrayBufferView | undefined) => number} */
  const put = (array) => array ? plugin.putBytes(bytesOf(array)) : 0;
  plugin.useExtension(abi.MESH_EXTENSION, abi.MESH_CALLS_AT, abi.MESH_CALLS);
  plugin.scoped(() => {
    const handle = plugin.open("open_mesh", 0, "close_mesh");
    plugin.call("add_triangles", handle, plugin.put(abi.TRIANGLES, {
      ...counts, indexBytes: mesh.indices?.BYTES_PER_ELEMENT, indices: put(mesh.indices),
      positions: put(mesh.positions), uvs: put(mesh.uvs), normals: put(mesh.normals),
    }));
    plugin.call("finish_mesh", handle);
    plugin.call("use_mesh", encoder.codec, handle,
      plugin.put(abi.MESH_PLACEMENT, { flags: mesh.flipV ? abi.MESH_FLIP_V : 0 }));
  });
}

/** @type {(encoder: Session) => MeshReport} After analysis. */
export function meshReport({ plugin, codec }) {
  const fit = plugin.put(abi.MESH_FIT);
  plugin.call("fit_info", codec, fit);
  const { misfits, stitchedSeams, filledCharts } = plugin.get(abi.MESH_FIT, fit);
  return {
    misfits: abi.MISFITS.filter((_, bit) => misfits >> bit & 1), stitchedSeams, filledCharts,
  };
}
