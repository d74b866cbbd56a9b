// Draws a lightmap, one pixel a texel, through its decoder and a tone map.
"use strict";

const VERTEX_SHADER = `#version 300 es
out vec2 uv;
void main()
{
    uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
    gl_Position = vec4(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0);
}`;

const TONE_MAP = `
vec3 tone_map(vec3 light)
{
    vec3 shown = light / (light + 1.0);
    vec3 curved = 1.055 * pow(shown, vec3(1.0 / 2.4)) - 0.055;
    return mix(12.92 * shown, curved, step(0.0031308, shown));
}`;

const fragmentShader = (decoder) => `#version 300 es
${decoder.glsl}
uniform highp sampler2D lightmap;
uniform float exposure;
in vec2 uv;
out vec4 colour;
${TONE_MAP}
void main()
{
    colour = vec4(tone_map(lm_decode(texture(lightmap, uv)) * exposure), 1.0);
}`;

function openContext(canvas, { alpha, antialias = false }) {
  const gl = canvas.getContext("webgl2", { alpha, antialias, preserveDrawingBuffer: true });
  if (!gl) throw new Error("this browser has no WebGL 2");
  gl.disable(gl.DITHER);
  return gl;
}

function bindNewTexture(gl, filter = gl.NEAREST) {
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, filter);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, filter);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE);
}

function useShader(gl, fragmentSource, vertexSource = VERTEX_SHADER) {
  const program = gl.createProgram();
  for (const [stage, source] of [[gl.VERTEX_SHADER, vertexSource],
                                 [gl.FRAGMENT_SHADER, fragmentSource]]) {
    const shader = gl.createShader(stage);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    gl.deleteShader(shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS))
    throw new Error(`the shader does not build: ${gl.getProgramInfoLog(program)}`);
  gl.useProgram(program);
  return program;
}

class Renderer {
  constructor(canvas) {
    this.gl = openContext(canvas, { alpha: false });
    bindNewTexture(this.gl);
    this.program = null;
  }

  useDecoder(decoder, parameters) {
    const gl = this.gl;
    gl.deleteProgram(this.program);
    this.program = useShader(gl, fragmentShader(decoder));
    for (const key of decoder.numbers)
      gl.uniform1f(gl.getUniformLocation(this.program, `lm_${key}`), parameters[key]);
  }

  load(bitmap, decoder, parameters) {
    const gl = this.gl;
    const limit = gl.getParameter(gl.MAX_TEXTURE_SIZE);
    if (Math.max(bitmap.width, bitmap.height) > limit)
      throw new Error(`this GPU takes at most ${limit} texels a side`);
    this.useDecoder(decoder, parameters);
    gl.texImage2D(gl.TEXTURE_2D, 0, decoder.srgb ? gl.SRGB8_ALPHA8 : gl.RGBA8, gl.RGBA,
                  gl.UNSIGNED_BYTE, bitmap);
    gl.canvas.width = bitmap.width;
    gl.canvas.height = bitmap.height;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
  }

  draw(stops) {
    const gl = this.gl;
    gl.uniform1f(gl.getUniformLocation(this.program, "exposure"), 2 ** stops);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
