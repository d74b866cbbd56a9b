// Wraps the plugin's functions for an engine's shader. All the text is the package's own: a file
// only picks among the functions, and sets their uniforms.

/** @import { LightmapData } from "./lightmap.js" */

/** @type {(plane: string) => string} */
export const samplerOf = (plane) => `lm_${plane.replaceAll("-", "_")}_map`;

/**
 * @param {LightmapData} lightmap
 * @returns {[string, number][]} The name and value of each float uniform.
 */
export function numbersOf({ decoder, parameters }) {
  return decoder.numbers.map((key) => [`lm_${key}`, Number(parameters[key])]);
}

/**
 * @param {LightmapData} lightmap
 * @returns {number | null} What the sample is multiplied by, if that is all the decoding.
 */
export function factorOf({ decoder: { factor }, parameters, shading }) {
  if (shading) return null;
  return typeof factor === "string" ? Number(parameters[factor]) : factor;
}

/**
 * GLSL ES 3.00 that declares the samplers of all planes but the first, and these functions of the
 * first plane's sample:
 *
 *     vec3 lm_light(vec4 light_texel, vec2 uv)
 *     vec3 lm_light(vec4 light_texel, vec2 uv, vec3 surface_normal, vec3 normal)  // of a set
 *
 * @param {LightmapData} lightmap
 * @returns {string}
 */
export function glslOf({ decoder, shading, planes }) {
  /** @type {(input: string) => string} */
  const argument = (input) => {
    const plane = /^(?!light_)(\w+)_texel$/.exec(input)?.[1];
    return plane ? `texture(${samplerOf(plane)}, uv)` : input;
  };
  const decodeArguments = decoder.planes.map((plane) => argument(`${plane}_texel`));
  const parts = [
    // Engines state the precision themselves, and Babylon.js leaves it out if it finds this line.
    decoder.glsl.replace("precision highp float;", ""),
    ...planes.slice(1).map(({ name }) => `uniform highp sampler2D ${samplerOf(name)};`),
    "vec3 lm_light(vec4 light_texel, vec2 uv)",
    `{\n    return lm_decode(${decodeArguments.join(", ")});\n}`,
  ];
  if (shading) {
    parts.push(shading.glsl,
      "vec3 lm_light(vec4 light_texel, vec2 uv, vec3 surface_normal, vec3 normal)",
      `{\n    return lm_shade(${shading.inputs.map(argument).join(", ")});\n}`);
  }
  return `${parts.join("\n")}\n`;
}
