// Draws the mesh twice through one camera: lit by the source, and by the decoded file.
import { VERTEX_FLOATS } from "./conversion.js";
import { byId } from "./dom.js";
import { Orbit } from "./orbit.js";
import { PicturePair, wheelFactor } from "./picture_pair.js";

/** @import { Picture } from "./conversion.js" */

const GAP_PIXELS = 2;

const VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec2 lightmap_uv;
uniform mat4 camera;
centroid out vec2 uv;
void main()
{
    uv = lightmap_uv;
    gl_Position = camera * vec4(position, 1.0);
}`;

const FRAGMENT_SHADER = `
uniform int shown;
centroid in vec2 uv;
void main()
{
    colour = vec4(shown == 0 ? before(uv) : shown == 1 ? after(uv) : difference(uv), 1.0);
}`;

/** @type {Record<string, number[]>} The shader's `shown` for each view, from the left. */
const VIEWS_OF_MODE = { source: [0], compressed: [1], difference: [2], split: [0, 1] };

/** @type {(vertices: Float32Array) => Orbit} */
function orbitAround(vertices) {
  const low = [Infinity, Infinity, Infinity], high = low.map((end) => -end);
  for (let at = 0; at < vertices.length; at += VERTEX_FLOATS) {
    for (let axis = 0; axis < 3; axis++) {
      const value = vertices[at + axis];
      if (!Number.isFinite(value)) continue;
      low[axis] = Math.min(low[axis], value);
      high[axis] = Math.max(high[axis], value);
    }
  }
  return new Orbit(low.map((end, axis) => (end + high[axis]) / 2),
    Math.hypot(...low.map((end, axis) => high[axis] - end)) / 2);
}

export class SceneView {
  #canvas = byId("scene", HTMLCanvasElement);
  #mode = byId("mode", HTMLSelectElement);
  #backs = byId("backs", HTMLInputElement);
  #pair = new PicturePair(this.#canvas,
    { fragment: FRAGMENT_SHADER, vertex: VERTEX_SHADER, isSmooth: true }, () => this.#draw());

  #orbit = new Orbit([0, 0, 0], 1);
  #vertexCount = 0;

  constructor() {
    const { gl } = this.#pair;
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    [3, 2].forEach((floats, index) => {
      gl.enableVertexAttribArray(index);
      gl.vertexAttribPointer(index, floats, gl.FLOAT, false, 4 * VERTEX_FLOATS, 12 * index);
    });
    gl.enable(gl.DEPTH_TEST);
    for (const control of [this.#mode, this.#backs])
      control.addEventListener("input", () => this.#draw());
    this.#followPointer();
  }

  #followPointer() {
    const canvas = this.#canvas;
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("pointermove", ({ buttons, shiftKey, movementX: x, movementY: y }) => {
      if (!buttons) return;
      if (buttons === 1 && !shiftKey) this.#orbit.turn(x, y);
      else this.#orbit.pan(x / canvas.clientHeight, y / canvas.clientHeight);
      this.#draw();
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#orbit.zoom(wheelFactor(event));
      this.#draw();
    }, { passive: false });
    canvas.addEventListener("dblclick", () => {
      this.#orbit.reset();
      this.#draw();
    });
  }

  /**
   * @param {Picture} picture
   * @param {Float32Array} vertices x, y, z, u and v, for each corner of each triangle.
   * @param {boolean} keepsCamera
   */
  setSource(picture, vertices, keepsCamera) {
    const { gl } = this.#pair;
    gl.bufferData(gl.ARRAY_BUFFER, vertices, gl.STATIC_DRAW);
    this.#vertexCount = vertices.length / VERTEX_FLOATS;
    if (!keepsCamera) this.#orbit = orbitAround(vertices);
    this.#pair.set("source", picture);
    this.#draw();
  }

  /** @param {Picture | null} picture Without one, the source's view is drawn alone. */
  setCompressed(picture) {
    this.#pair.set("compressed", picture);
    this.#draw();
  }

  #draw() {
    const pair = this.#pair, { gl } = pair;
    if (!pair.beginFrame()) return;
    const views = VIEWS_OF_MODE[this.#mode.value], height = gl.drawingBufferHeight;
    const width = Math.floor(gl.drawingBufferWidth / views.length) - GAP_PIXELS;
    // With its near walls left out, a room can be seen from outside.
    if (this.#backs.checked) gl.disable(gl.CULL_FACE);
    else gl.enable(gl.CULL_FACE);
    gl.uniformMatrix4fv(pair.uniform("camera"), true, this.#orbit.matrix(width / height));
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    (pair.hasCompressed ? views : [0]).forEach((shown, index) => {
      gl.viewport(index * (gl.drawingBufferWidth - width), 0, width, height);
      gl.uniform1i(pair.uniform("shown"), shown);
      gl.drawArrays(gl.TRIANGLES, 0, this.#vertexCount);
    });
  }
}
