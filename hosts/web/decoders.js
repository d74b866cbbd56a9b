// Written by make_decoders.py from the plugin's catalog.
"use strict";

const DEFAULT_CHOICES = {"curve": "power", "color_space": "linear"};

const DECODERS = [
  {
    encoding: "rgbm", choices: {},
    srgb: false, numbers: ["scale", "threshold", "gamma"],
    glsl: `
precision highp float;
uniform float lm_scale;
uniform float lm_threshold;
uniform float lm_gamma;

vec3 lm_decode(vec4 texel)
{
    vec3 value = texel.rgb * (lm_threshold + (1.0 - lm_threshold) * texel.a);
    return lm_scale * pow(value, vec3(lm_gamma, lm_gamma, lm_gamma));
}`,
  },
  {
    encoding: "scaled", choices: {"curve": "power"},
    srgb: false, numbers: ["scale", "gamma"],
    glsl: `
precision highp float;
uniform float lm_scale;
uniform float lm_gamma;

vec3 lm_decode(vec4 texel)
{
    return lm_scale * pow(texel.rgb, vec3(lm_gamma, lm_gamma, lm_gamma));
}`,
  },
  {
    encoding: "scaled", choices: {"curve": "pq"},
    srgb: false, numbers: ["scale", "gamma"],
    glsl: `
precision highp float;
uniform float lm_scale;
uniform float lm_gamma;

vec3 lm_decode(vec4 texel)
{
    vec3 root = pow(texel.rgb, vec3(1.0, 1.0, 1.0) / 78.84375);
    vec3 ratio = max(root - 0.8359375, 0.0) / (18.8515625 - 18.6875 * root);
    return lm_scale * pow(ratio, vec3(1.0, 1.0, 1.0) / 0.1593017578125);
}`,
  },
  {
    encoding: "unity-rgbm", choices: {"color_space": "linear"},
    srgb: true, numbers: [],
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return 34.4932404 * pow(texel.a, 2.2) * texel.rgb;
}`,
  },
  {
    encoding: "unity-rgbm", choices: {"color_space": "gamma"},
    srgb: false, numbers: [],
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return pow(5.0 * texel.a * texel.rgb, vec3(2.2, 2.2, 2.2));
}`,
  },
  {
    encoding: "dldr", choices: {"color_space": "linear"},
    srgb: true, numbers: [],
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return 4.59479342 * texel.rgb;
}`,
  },
  {
    encoding: "dldr", choices: {"color_space": "gamma"},
    srgb: false, numbers: [],
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return pow(2.0 * texel.rgb, vec3(2.2, 2.2, 2.2));
}`,
  },
  {
    encoding: "log", choices: {},
    srgb: false, numbers: ["mul", "add"],
    glsl: `
precision highp float;
uniform float lm_mul;
uniform float lm_add;

vec3 lm_decode(vec4 texel)
{
    vec3 level = (texel.rgb - lm_add) / lm_mul;
    return max(exp2(16.0 * level - 8.0) - 1.0 / 256.0, 0.0);
}`,
  },
  {
    encoding: "rgbe", choices: {},
    srgb: false, numbers: [],
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return texel.rgb * exp2(floor(texel.a * 255.0 + 0.5) - 128.0);
}`,
  },
  {
    encoding: "logluv", choices: {},
    srgb: false, numbers: [],
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    float y = exp2((floor(texel.b * 255.0 + 0.5) + texel.a - 127.0) / 2.0);
    vec3 xyz = vec3(texel.rg, 1.0) * (y / max(texel.g, 1.0 / 255.0));
    return max(vec3(dot(xyz, vec3(6.0014, -1.3320, 0.3008)),
                    dot(xyz, vec3(-2.7008, 3.1029, -1.0882)),
                    dot(xyz, vec3(-1.7996, -5.7721, 5.6268))), 0.0);
}`,
  },
];
