// Draws the source beside the decoded file, with zoom and pan.
import { byId } from "./dom.js";
import { PicturePair, wheelFactor } from "./picture_pair.js";

/** @import { Picture } from "./conversion.js" */

const MAX_PIXELS_A_TEXEL = 64;

const FRAGMENT_SHADER = `
uniform vec2 corner, span;
uniform float split, width;
uniform bool shows_difference;
in vec2 uv;
void main()
{
    vec2 at = corner + uv * span;
    vec3 shown = shows_difference ? difference(at) : uv.x < split ? before(at) : after(at);
    // No chart samples an uncovered texel, so the encoder is free to fill it.
    if (texture(source, at).a == 0.0)
        shown = vec3(0.0);
    if (any(notEqual(at, clamp(at, 0.0, 1.0))))
        colour = vec4(0.0);
    else
        colour = vec4(abs(uv.x - split) * width < 0.5 ? vec3(1.0) : shown, 1.0);
}`;

export class Comparison {
  #canvas = byId("comparison", HTMLCanvasElement);
  #mode = byId("mode", HTMLSelectElement);
  #divider = byId("divider", HTMLInputElement);
  #pair = new PicturePair(this.#canvas, { fragment: FRAGMENT_SHADER }, () => this.#draw());
  #size = { width: 1, height: 1 };
  /** The point at the canvas's centre, from 0 to 1, and the zoom over the whole picture. */
  #view = { x: 0.5, y: 0.5, zoom: 1 };

  constructor() {
    const canvas = this.#canvas;
    for (const control of [this.#mode, this.#divider])
      control.addEventListener("input", () => this.#draw());
    canvas.addEventListener("wheel", (event) => this.#zoomAt(event), { passive: false });
    canvas.addEventListener("pointermove", (event) => {
      if (event.buttons) this.#pan(event.movementX, event.movementY);
    });
    canvas.addEventListener("dblclick", () => {
      this.#view = { x: 0.5, y: 0.5, zoom: 1 };
      this.#draw();
    });
  }

  /** @param {Picture} picture */
  setSource(picture) {
    const { width, height } = picture;
    if (width !== this.#size.width || height !== this.#size.height)
      this.#view = { x: 0.5, y: 0.5, zoom: 1 };
    this.#size = { width, height };
    this.#pair.set("source", picture);
    this.#draw();
  }

  /** @param {Picture | null} picture Without one, the source is drawn alone. */
  setCompressed(picture) {
    this.#pair.set("compressed", picture);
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
    const pair = this.#pair, { gl } = pair, canvas = this.#canvas;
    const mode = pair.hasCompressed ? this.#mode.value : "source";
    byId("split", HTMLElement).style.visibility = mode === "split" ? "" : "hidden";
    if (!pair.beginFrame()) return;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    const across = canvas.clientWidth / (this.#pixelsATexel() * this.#size.width);
    const down = canvas.clientHeight / (this.#pixelsATexel() * this.#size.height);
    const split = mode === "split" ? this.#divider.valueAsNumber : mode === "source" ? 2 : -1;
    gl.uniform2f(pair.uniform("span"), across, down);
    gl.uniform2f(pair.uniform("corner"), this.#view.x - across / 2, this.#view.y - down / 2);
    gl.uniform1f(pair.uniform("split"), split);
    gl.uniform1f(pair.uniform("width"), canvas.width - 1);
    gl.uniform1i(pair.uniform("shows_difference"), Number(mode === "difference"));
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
