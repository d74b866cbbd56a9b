// What both views draw with: a program that samples the source and the decoded file.
import { byId } from "./dom.js";

/** @import { Picture } from "./conversion.js" */

const SAMPLERS = ["source", "compressed"];
const DIFFERENCE_GAIN = 16;

/** The start of a fragment shader. Its functions give colours for the screen. */
const PRELUDE = `#version 300 es
precision highp float;
uniform highp sampler2D source, compressed;
uniform float exposure;
out vec4 colour;
${TONE_MAP}
vec3 before(vec2 at) { return tone_map(texture(source, at).rgb * exposure); }
vec3 after(vec2 at) { return tone_map(texture(compressed, at).rgb * exposure); }
vec3 difference(vec2 at) { return abs(after(at) - before(at)) * ${DIFFERENCE_GAIN}.0; }
`;

/** @type {(event: WheelEvent) => number} How much it zooms in. */
export const wheelFactor = ({ deltaY }) => 2 ** (-Math.max(-200, Math.min(200, deltaY)) / 250);

export class PicturePair {
  #exposure = byId("exposure", HTMLInputElement);
  #canvas;
  #program;
  #isSmooth;
  hasCompressed = false;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {{ fragment: string, vertex?: string, isSmooth?: boolean }} how
   * @param {() => void} draw Called when the exposure or the canvas's size changes.
   */
  constructor(canvas, { fragment, vertex, isSmooth = false }, draw) {
    const gl = this.gl = openContext(canvas, { alpha: true, antialias: isSmooth });
    this.#canvas = canvas;
    this.#isSmooth = isSmooth;
    this.#program = useShader(gl, PRELUDE + fragment, vertex);
    SAMPLERS.forEach((name, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      bindNewTexture(gl, isSmooth ? gl.LINEAR : gl.NEAREST);
      gl.uniform1i(this.uniform(name), unit);
    });
    this.#exposure.addEventListener("input", draw);
    new ResizeObserver(draw).observe(canvas);
    canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  }

  /** @type {(name: string) => WebGLUniformLocation | null} */
  uniform(name) {
    return this.gl.getUniformLocation(this.#program, name);
  }

  /** @type {(name: "source" | "compressed", picture: Picture | null) => void} */
  set(name, picture) {
    const { gl } = this;
    this.hasCompressed = name === "compressed" && picture !== null;
    if (!picture) return;
    gl.activeTexture(gl.TEXTURE0 + SAMPLERS.indexOf(name));
    // Not every GPU filters whole floats.
    gl.texImage2D(gl.TEXTURE_2D, 0, this.#isSmooth ? gl.RGBA16F : gl.RGBA32F, picture.width,
      picture.height, 0, gl.RGBA, gl.FLOAT, picture.texels);
  }

  /** @returns {boolean} False if the canvas is hidden. */
  beginFrame() {
    const canvas = this.#canvas;
    if (!canvas.clientWidth || !canvas.clientHeight) return false;
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    this.gl.uniform1f(this.uniform("exposure"), 2 ** this.#exposure.valueAsNumber);
    return true;
  }
}
