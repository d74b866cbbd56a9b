// Draws the source beside the decoded file, with zoom and pan.
import { byId } from "./dom.js";

/** @import { Picture } from "./conversion.js" */

export const DIFFERENCE_GAIN = 16;
const MAX_PIXELS_A_TEXEL = 64;

const FRAGMENT_SHADER = `#version 300 es
precision highp float;
uniform highp sampler2D source, compressed;
uniform vec2 corner, span;
uniform float exposure, split, width;
uniform bool shows_difference;
in vec2 uv;
out vec4 colour;
${TONE_MAP}
void main()
{
    vec2 at = corner + uv * span;
    vec4 original = texture(source, at);
    vec3 before = tone_map(original.rgb * exposure);
    vec3 after = tone_map(texture(compressed, at).rgb * exposure);
    vec3 shown = shows_difference ? abs(after - before) * ${DIFFERENCE_GAIN}.0
                                  : uv.x < split ? before : after;
    // No chart samples an uncovered texel, so the encoder is free to fill it.
    if (original.a == 0.0)
        shown = vec3(0.0);
    if (any(notEqual(at, clamp(at, 0.0, 1.0))))
        colour = vec4(0.0);
    else
        colour = vec4(abs(uv.x - split) * width < 0.5 ? vec3(1.0) : shown, 1.0);
}`;

/** @type {(event: WheelEvent) => number} How much it zooms in. */
export const wheelFactor = ({ deltaY }) => 2 ** (-Math.max(-200, Math.min(200, deltaY)) / 250);

export class Comparison {
  #canvas = byId("comparison", HTMLCanvasElement);
  #mode = byId("mode", HTMLSelectElement);
  #divider = byId("divider", HTMLInputElement);
  #exposure = byId("exposure", HTMLInputElement);
  #gl;
  #program;
  #size = { width: 1, height: 1 };
  #hasCompressed = false;
  /** The point at the canvas's centre, from 0 to 1, and the zoom over the whole picture. */
  #view = { x: 0.5, y: 0.5, zoom: 1 };

  constructor() {
    const canvas = this.#canvas;
    const gl = this.#gl = openContext(canvas, { alpha: true });
    this.#program = useShader(gl, FRAGMENT_SHADER);
    ["source", "compressed"].forEach((name, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      bindNewTexture(gl);
      gl.uniform1i(this.#uniform(name), unit);
    });
    for (const control of [this.#mode, this.#divider, this.#exposure])
      control.addEventListener("input", () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(canvas);
    canvas.addEventListener("wheel", (event) => this.#zoomAt(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
    canvas.addEventListener("pointermove", (event) => {
      if (event.buttons) this.#pan(event.movementX, event.movementY);
    });
    canvas.addEventListener("dblclick", () => {
      this.#view = { x: 0.5, y: 0.5, zoom: 1 };
      this.#draw();
    });
  }

  /** @type {(name: string) => WebGLUniformLocation | null} */
  #uniform(name) {
    return this.#gl.getUniformLocation(this.#program, name);
  }

  /** @type {(unit: number, picture: Picture) => void} */
  #upload(unit, { width, height, texels }) {
    const gl = this.#gl;
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, width, height, 0, gl.RGBA, gl.FLOAT, texels);
  }

  /** @param {Picture} picture */
  setSource(picture) {
    const { width, height } = picture;
    if (width !== this.#size.width || height !== this.#size.height)
      this.#view = { x: 0.5, y: 0.5, zoom: 1 };
    this.#size = { width, height };
    this.#upload(0, picture);
    this.setCompressed(null);
  }

  /** @param {Picture | null} picture Without one, the source is drawn alone. */
  setCompressed(picture) {
    this.#hasCompressed = picture !== null;
    if (picture) this.#upload(1, picture);
    this.#draw();
  }

  #pixelsATexel() {
    const { clientWidth, clientHeight } = this.#canvas, { width, height } = this.#size;
    return this.#view.zoom * Math.min(clientWidth / width, clientHeight / height);
  }

  /** @type {(right: number, down: number) => void} In CSS pixels. */
  #pan(right, down) {
    const view = this.#view, scale = this.#pixelsATexel();
    view.x = Math.min(1, Math.max(0, view.x - right / (scale * this.#size.width)));
    view.y = Math.min(1, Math.max(0, view.y - down / (scale * this.#size.height)));
    this.#draw();
  }

  /** @param {WheelEvent} event The texel under the pointer stays there. */
  #zoomAt(event) {
    event.preventDefault();
    const factor = Math.max(1 / this.#view.zoom,
      Math.min(wheelFactor(event), MAX_PIXELS_A_TEXEL / this.#pixelsATexel()));
    this.#view.zoom *= factor;
    this.#pan((event.offsetX - this.#canvas.clientWidth / 2) * (1 - factor),
      (event.offsetY - this.#canvas.clientHeight / 2) * (1 - factor));
  }

  #draw() {
    const gl = this.#gl, canvas = this.#canvas;
    const mode = this.#hasCompressed ? this.#mode.value : "source";
    byId("split", HTMLElement).style.visibility = mode === "split" ? "" : "hidden";
    if (!canvas.clientWidth || !canvas.clientHeight) return;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    const across = canvas.clientWidth / (this.#pixelsATexel() * this.#size.width);
    const down = canvas.clientHeight / (this.#pixelsATexel() * this.#size.height);
    const split = mode === "split" ? this.#divider.valueAsNumber : mode === "source" ? 2 : -1;
    gl.uniform2f(this.#uniform("span"), across, down);
    gl.uniform2f(this.#uniform("corner"), this.#view.x - across / 2, this.#view.y - down / 2);
    gl.uniform1f(this.#uniform("exposure"), 2 ** this.#exposure.valueAsNumber);
    gl.uniform1f(this.#uniform("split"), split);
    gl.uniform1f(this.#uniform("width"), canvas.width - 1);
    gl.uniform1i(this.#uniform("shows_difference"), Number(mode === "difference"));
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
