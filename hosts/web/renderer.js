// Draws a lightmap, one pixel a texel, through its decoder and a tone map.
"use strict";

const VERTEX_SHADER = `#version 300 es
out vec2 uv;
void main()
{
    uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
    gl_Position = vec4(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0);
}`;

const fragmentShader = (decoder) => `#version 300 es
${decoder.glsl}
uniform highp sampler2D lightmap;
uniform float exposure;
in vec2 uv;
out vec4 colour;
void main()
{
    vec3 light = lm_decode(texture(lightmap, uv)) * exposure;
    vec3 shown = light / (light + 1.0);
    vec3 curved = 1.055 * pow(shown, vec3(1.0 / 2.4)) - 0.055;
    colour = vec4(mix(12.92 * shown, curved, step(0.0031308, shown)), 1.0);
}`;

class Renderer {
  constructor(canvas) {
    const gl = canvas.getContext("webgl2", { alpha: false, antialias: false,
                                             preserveDrawingBuffer: true });
    if (!gl) throw new Error("this browser has no WebGL 2");
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    gl.disable(gl.DITHER);
    this.gl = gl;
    this.program = null;
  }

  useDecoder(decoder, parameters) {
    const gl = this.gl;
    gl.deleteProgram(this.program);
    this.program = gl.createProgram();
    for (const [stage, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER],
                                   [gl.FRAGMENT_SHADER, fragmentShader(decoder)]]) {
      const shader = gl.createShader(stage);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(this.program, shader);
      gl.deleteShader(shader);
    }
    gl.linkProgram(this.program);
    if (!gl.getProgramParameter(this.program, gl.LINK_STATUS))
      throw new Error(`the shader does not build: ${gl.getProgramInfoLog(this.program)}`);
    gl.useProgram(this.program);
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
