// Written by make_decoders.py from the plugin's catalog.
"use strict";

const DEFAULT_CHOICES = {"curve": "power", "color_space": "linear"};

const DECODERS = [
  {
    encoding: "hdr", choices: {},
    srgb: false, filterable: true,
    numbers: [],
    planes: ["light"], factor: 1.0,
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return texel.rgb;
}`,
  },
  {
    encoding: "rgbm", choices: {},
    srgb: false, filterable: true,
    numbers: ["scale", "threshold", "gamma"],
    planes: ["light"], factor: null,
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
    srgb: false, filterable: true,
    numbers: ["scale", "gamma"],
    planes: ["light"], factor: null,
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
    srgb: false, filterable: true,
    numbers: ["scale"],
    planes: ["light"], factor: null,
    glsl: `
precision highp float;
uniform float lm_scale;

vec3 lm_decode(vec4 texel)
{
    vec3 root = pow(texel.rgb, vec3(1.0, 1.0, 1.0) / 78.84375);
    vec3 ratio = max(root - 0.8359375, 0.0) / (18.8515625 - 18.6875 * root);
    return lm_scale * pow(ratio, vec3(1.0, 1.0, 1.0) / 0.1593017578125);
}`,
  },
  {
    encoding: "scaled", choices: {"curve": "srgb"},
    srgb: true, filterable: true,
    numbers: ["scale"],
    planes: ["light"], factor: "scale",
    glsl: `
precision highp float;
uniform float lm_scale;

vec3 lm_decode(vec4 texel)
{
    return lm_scale * texel.rgb;
}`,
  },
  {
    encoding: "unity-rgbm", choices: {"color_space": "linear"},
    srgb: true, filterable: true,
    numbers: [],
    planes: ["light"], factor: null,
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return 34.4932404 * pow(texel.a, 2.2) * texel.rgb;
}`,
  },
  {
    encoding: "unity-rgbm", choices: {"color_space": "gamma"},
    srgb: false, filterable: true,
    numbers: [],
    planes: ["light"], factor: null,
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return pow(5.0 * texel.a * texel.rgb, vec3(2.2, 2.2, 2.2));
}`,
  },
  {
    encoding: "dldr", choices: {"color_space": "linear"},
    srgb: true, filterable: true,
    numbers: [],
    planes: ["light"], factor: 4.59479342,
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return 4.59479342 * texel.rgb;
}`,
  },
  {
    encoding: "dldr", choices: {"color_space": "gamma"},
    srgb: false, filterable: true,
    numbers: [],
    planes: ["light"], factor: null,
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return pow(2.0 * texel.rgb, vec3(2.2, 2.2, 2.2));
}`,
  },
  {
    encoding: "tone", choices: {},
    srgb: false, filterable: true,
    numbers: ["white"],
    planes: ["light"], factor: null,
    glsl: `
precision highp float;
uniform float lm_white;

vec3 lm_decode(vec4 texel)
{
    vec3 root = 1.91 * texel.rgb + 0.169868;
    vec3 low = min(root, 0.911319);
    vec3 mapped = low * low * low * low;
    vec3 light = max(1.8 * mapped / (1.0 - mapped) - 0.0015, 0.0);
    return lm_white * light * exp2(12.0 * (root - low));
}`,
  },
  {
    encoding: "log", choices: {},
    srgb: false, filterable: true,
    numbers: ["mul", "add"],
    planes: ["light"], factor: null,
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
    srgb: false, filterable: false,
    numbers: [],
    planes: ["light"], factor: null,
    glsl: `
precision highp float;

vec3 lm_decode(vec4 texel)
{
    return texel.rgb * exp2(floor(texel.a * 255.0 + 0.5) - 128.0);
}`,
  },
  {
    encoding: "logluv", choices: {},
    srgb: false, filterable: false,
    numbers: [],
    planes: ["light"], factor: null,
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
  {
    encoding: "ycocg", choices: {},
    srgb: false, filterable: true,
    numbers: ["scale", "gamma"],
    planes: ["light"], factor: null,
    glsl: `
precision highp float;
uniform float lm_scale;
uniform float lm_gamma;

vec3 lm_decode(vec4 texel)
{
    vec2 chroma = (texel.rg - 128.0 / 255.0) / (texel.b * (255.0 / 8.0) + 1.0);
    vec3 value = texel.a + vec3(chroma.x - chroma.y, chroma.y, -chroma.x - chroma.y);
    return lm_scale * pow(max(value, 0.0), vec3(lm_gamma));
}`,
  },
  {
    encoding: "lumachroma", choices: {},
    srgb: false, filterable: true,
    numbers: ["scale", "gamma"],
    planes: ["light", "chroma"], factor: null,
    glsl: `
precision highp float;
uniform float lm_scale;
uniform float lm_gamma;

vec3 lm_decode(vec4 texel, vec4 texel2)
{
    vec3 chroma = 3.0 * texel2.rgb / max(texel2.r + texel2.g + texel2.b, 1.0 / 255.0);
    return lm_scale * pow(texel.r * chroma, vec3(lm_gamma));
}`,
  },
];

const SHADINGS = [
  {
    layout: "ahd-classic", space: "tangent", planes: ["light", "ambient", "highlight", "direction"],
    inputs: ["ambient_texel", "highlight_texel", "direction_texel", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.a, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel);
    highlight = lm_decode(highlight_texel) * 4.0;
}

vec3 lm_shade(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, highlight_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "tangent", planes: ["light", "ambient", "highlight", "direction"],
    inputs: ["ambient_texel", "highlight_texel", "direction_texel", "normal"],
    withFloats: ["BC3_UNORM_BLOCK"],
    withOthers: [],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.a, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel);
    highlight = lm_decode(highlight_texel);
}

vec3 lm_shade(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, highlight_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "tangent", planes: ["light", "ambient", "highlight", "direction"],
    inputs: ["ambient_texel", "highlight_texel", "direction_texel", "normal"],
    withFloats: [],
    withOthers: ["ASTC_4x4_UNORM_BLOCK", "BC5_UNORM_BLOCK", "EAC_R11G11_UNORM_BLOCK", "R8G8B8A8_UNORM", "R8G8B8_UNORM"],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.r, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel);
    highlight = lm_decode(highlight_texel) * 4.0;
}

vec3 lm_shade(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, highlight_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "tangent", planes: ["light", "ambient", "highlight", "direction"],
    inputs: ["ambient_texel", "highlight_texel", "direction_texel", "normal"],
    withFloats: ["ASTC_4x4_UNORM_BLOCK", "BC5_UNORM_BLOCK", "EAC_R11G11_UNORM_BLOCK", "R16G16B16A16_SFLOAT", "R16G16_UNORM"],
    withOthers: [],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.r, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel);
    highlight = lm_decode(highlight_texel);
}

vec3 lm_shade(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, highlight_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "tangent", planes: ["light", "chroma", "ambient", "ambient-chroma", "highlight", "highlight-chroma", "direction"],
    inputs: ["ambient_texel", "ambient_chroma_texel", "highlight_texel", "highlight_chroma_texel", "direction_texel", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 highlight_texel, vec4 highlight_chroma_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.a, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel, ambient_chroma_texel);
    highlight = lm_decode(highlight_texel, highlight_chroma_texel) * 4.0;
}

vec3 lm_shade(vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 highlight_texel, vec4 highlight_chroma_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, ambient_chroma_texel, highlight_texel, highlight_chroma_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "tangent", planes: ["light", "chroma", "ambient", "ambient-chroma", "highlight", "highlight-chroma", "direction"],
    inputs: ["ambient_texel", "ambient_chroma_texel", "highlight_texel", "highlight_chroma_texel", "direction_texel", "normal"],
    withFloats: [],
    withOthers: ["BC5_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 highlight_texel, vec4 highlight_chroma_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.r, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel, ambient_chroma_texel);
    highlight = lm_decode(highlight_texel, highlight_chroma_texel) * 4.0;
}

vec3 lm_shade(vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 highlight_texel, vec4 highlight_chroma_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, ambient_chroma_texel, highlight_texel, highlight_chroma_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "world", planes: ["light", "ambient", "highlight", "direction"],
    inputs: ["ambient_texel", "highlight_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.a, direction_texel.g, direction_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel);
    highlight = lm_decode(highlight_texel) * 4.0;
}

vec3 lm_shade(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, highlight_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "world", planes: ["light", "ambient", "highlight", "direction"],
    inputs: ["ambient_texel", "highlight_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: ["BC3_UNORM_BLOCK"],
    withOthers: [],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.a, direction_texel.g, direction_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel);
    highlight = lm_decode(highlight_texel);
}

vec3 lm_shade(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, highlight_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "world", planes: ["light", "ambient", "highlight", "direction"],
    inputs: ["ambient_texel", "highlight_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["ASTC_4x4_UNORM_BLOCK", "BC7_UNORM_BLOCK", "R8G8B8A8_UNORM", "R8G8B8_UNORM"],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_texel.b) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel);
    highlight = lm_decode(highlight_texel) * 4.0;
}

vec3 lm_shade(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, highlight_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "world", planes: ["light", "ambient", "highlight", "direction"],
    inputs: ["ambient_texel", "highlight_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: ["ASTC_4x4_UNORM_BLOCK", "BC7_UNORM_BLOCK", "R16G16B16A16_SFLOAT", "R16G16B16A16_UNORM"],
    withOthers: [],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_texel.b) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel);
    highlight = lm_decode(highlight_texel);
}

vec3 lm_shade(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, highlight_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "world", planes: ["light", "ambient", "highlight", "direction", "direction-z"],
    inputs: ["ambient_texel", "highlight_texel", "direction_texel", "direction_z_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["EAC_R11G11_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec4 direction_z_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_z_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel);
    highlight = lm_decode(highlight_texel) * 4.0;
}

vec3 lm_shade(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec4 direction_z_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, highlight_texel, direction_texel, direction_z_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "world", planes: ["light", "ambient", "highlight", "direction", "direction-z"],
    inputs: ["ambient_texel", "highlight_texel", "direction_texel", "direction_z_texel", "surface_normal", "normal"],
    withFloats: ["EAC_R11G11_UNORM_BLOCK"],
    withOthers: [],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec4 direction_z_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_z_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel);
    highlight = lm_decode(highlight_texel);
}

vec3 lm_shade(vec4 ambient_texel, vec4 highlight_texel, vec4 direction_texel, vec4 direction_z_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, highlight_texel, direction_texel, direction_z_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "world", planes: ["light", "chroma", "ambient", "ambient-chroma", "highlight", "highlight-chroma", "direction"],
    inputs: ["ambient_texel", "ambient_chroma_texel", "highlight_texel", "highlight_chroma_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 highlight_texel, vec4 highlight_chroma_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.a, direction_texel.g, direction_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel, ambient_chroma_texel);
    highlight = lm_decode(highlight_texel, highlight_chroma_texel) * 4.0;
}

vec3 lm_shade(vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 highlight_texel, vec4 highlight_chroma_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, ambient_chroma_texel, highlight_texel, highlight_chroma_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-classic", space: "world", planes: ["light", "chroma", "ambient", "ambient-chroma", "highlight", "highlight-chroma", "direction"],
    inputs: ["ambient_texel", "ambient_chroma_texel", "highlight_texel", "highlight_chroma_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["BC7_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 highlight_texel, vec4 highlight_chroma_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_texel.b) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    ambient = lm_decode(ambient_texel, ambient_chroma_texel);
    highlight = lm_decode(highlight_texel, highlight_chroma_texel) * 4.0;
}

vec3 lm_shade(vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 highlight_texel, vec4 highlight_chroma_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(ambient_texel, ambient_chroma_texel, highlight_texel, highlight_chroma_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-irradiance", space: "tangent", planes: ["light", "ambient", "direction"],
    inputs: ["light_texel", "ambient_texel", "direction_texel", "normal"],
    withFloats: ["BC3_UNORM_BLOCK"],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 ambient_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.a, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = min(lm_decode(ambient_texel), irradiance);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 ambient_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, ambient_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-irradiance", space: "tangent", planes: ["light", "ambient", "direction"],
    inputs: ["light_texel", "ambient_texel", "direction_texel", "normal"],
    withFloats: ["ASTC_4x4_UNORM_BLOCK", "BC5_UNORM_BLOCK", "EAC_R11G11_UNORM_BLOCK", "R16G16B16A16_SFLOAT", "R16G16_UNORM"],
    withOthers: ["ASTC_4x4_UNORM_BLOCK", "BC5_UNORM_BLOCK", "EAC_R11G11_UNORM_BLOCK", "R8G8B8A8_UNORM", "R8G8B8_UNORM"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 ambient_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.r, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = min(lm_decode(ambient_texel), irradiance);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 ambient_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, ambient_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-irradiance", space: "tangent", planes: ["light", "chroma", "ambient", "ambient-chroma", "direction"],
    inputs: ["light_texel", "chroma_texel", "ambient_texel", "ambient_chroma_texel", "direction_texel", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.a, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = min(lm_decode(ambient_texel, ambient_chroma_texel), irradiance);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, ambient_texel, ambient_chroma_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-irradiance", space: "tangent", planes: ["light", "chroma", "ambient", "ambient-chroma", "direction"],
    inputs: ["light_texel", "chroma_texel", "ambient_texel", "ambient_chroma_texel", "direction_texel", "normal"],
    withFloats: [],
    withOthers: ["BC5_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.r, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = min(lm_decode(ambient_texel, ambient_chroma_texel), irradiance);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, ambient_texel, ambient_chroma_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-irradiance", space: "world", planes: ["light", "ambient", "direction"],
    inputs: ["light_texel", "ambient_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: ["BC3_UNORM_BLOCK"],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 ambient_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.a, direction_texel.g, direction_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = min(lm_decode(ambient_texel), irradiance);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 ambient_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, ambient_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-irradiance", space: "world", planes: ["light", "ambient", "direction"],
    inputs: ["light_texel", "ambient_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: ["ASTC_4x4_UNORM_BLOCK", "BC7_UNORM_BLOCK", "R16G16B16A16_SFLOAT", "R16G16B16A16_UNORM"],
    withOthers: ["ASTC_4x4_UNORM_BLOCK", "BC7_UNORM_BLOCK", "R8G8B8A8_UNORM", "R8G8B8_UNORM"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 ambient_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_texel.b) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = min(lm_decode(ambient_texel), irradiance);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 ambient_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, ambient_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-irradiance", space: "world", planes: ["light", "ambient", "direction", "direction-z"],
    inputs: ["light_texel", "ambient_texel", "direction_texel", "direction_z_texel", "surface_normal", "normal"],
    withFloats: ["EAC_R11G11_UNORM_BLOCK"],
    withOthers: ["EAC_R11G11_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 ambient_texel, vec4 direction_texel, vec4 direction_z_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_z_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = min(lm_decode(ambient_texel), irradiance);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 ambient_texel, vec4 direction_texel, vec4 direction_z_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, ambient_texel, direction_texel, direction_z_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-irradiance", space: "world", planes: ["light", "chroma", "ambient", "ambient-chroma", "direction"],
    inputs: ["light_texel", "chroma_texel", "ambient_texel", "ambient_chroma_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.a, direction_texel.g, direction_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = min(lm_decode(ambient_texel, ambient_chroma_texel), irradiance);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, ambient_texel, ambient_chroma_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-irradiance", space: "world", planes: ["light", "chroma", "ambient", "ambient-chroma", "direction"],
    inputs: ["light_texel", "chroma_texel", "ambient_texel", "ambient_chroma_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["BC7_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_texel.b) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = min(lm_decode(ambient_texel, ambient_chroma_texel), irradiance);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 ambient_texel, vec4 ambient_chroma_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, ambient_texel, ambient_chroma_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-luma", space: "tangent", planes: ["light", "chroma", "direction"],
    inputs: ["light_texel", "chroma_texel", "direction_texel", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.a, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = irradiance * direction_texel.r;
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-luma", space: "tangent", planes: ["light", "chroma", "direction"],
    inputs: ["light_texel", "chroma_texel", "direction_texel", "normal"],
    withFloats: [],
    withOthers: ["BC7_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.r, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = irradiance * direction_texel.b;
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-luma", space: "tangent", planes: ["light", "direction"],
    inputs: ["light_texel", "direction_texel", "normal"],
    withFloats: ["BC3_UNORM_BLOCK"],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.a, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * direction_texel.r;
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-luma", space: "tangent", planes: ["light", "direction"],
    inputs: ["light_texel", "direction_texel", "normal"],
    withFloats: ["ASTC_4x4_UNORM_BLOCK", "BC7_UNORM_BLOCK", "R16G16B16A16_SFLOAT", "R16G16B16A16_UNORM"],
    withOthers: ["ASTC_4x4_UNORM_BLOCK", "BC7_UNORM_BLOCK", "R8G8B8A8_UNORM", "R8G8B8_UNORM"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.r, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * direction_texel.b;
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-luma", space: "tangent", planes: ["light", "direction", "ratio"],
    inputs: ["light_texel", "direction_texel", "ratio_texel", "normal"],
    withFloats: ["EAC_R11G11_UNORM_BLOCK"],
    withOthers: ["EAC_R11G11_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.r, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * ratio_texel.r;
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, ratio_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-luma", space: "world", planes: ["light", "chroma", "direction"],
    inputs: ["light_texel", "chroma_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["BC7_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_texel.b) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = irradiance * direction_texel.a;
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-luma", space: "world", planes: ["light", "chroma", "direction", "ratio"],
    inputs: ["light_texel", "chroma_texel", "direction_texel", "ratio_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.a, direction_texel.g, ratio_texel.a) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = irradiance * ratio_texel.g;
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, direction_texel, ratio_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-luma", space: "world", planes: ["light", "direction"],
    inputs: ["light_texel", "direction_texel", "surface_normal", "normal"],
    withFloats: ["ASTC_4x4_UNORM_BLOCK", "BC7_UNORM_BLOCK", "R16G16B16A16_SFLOAT", "R16G16B16A16_UNORM"],
    withOthers: ["ASTC_4x4_UNORM_BLOCK", "BC7_UNORM_BLOCK", "R8G8B8A8_UNORM"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_texel.b) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * direction_texel.a;
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-luma", space: "world", planes: ["light", "direction", "ratio"],
    inputs: ["light_texel", "direction_texel", "ratio_texel", "surface_normal", "normal"],
    withFloats: ["BC3_UNORM_BLOCK"],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.a, direction_texel.g, ratio_texel.a) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * ratio_texel.g;
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, ratio_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-luma", space: "world", planes: ["light", "direction", "ratio"],
    inputs: ["light_texel", "direction_texel", "ratio_texel", "surface_normal", "normal"],
    withFloats: ["EAC_R11G11_UNORM_BLOCK"],
    withOthers: ["EAC_R11G11_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, ratio_texel.g) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * ratio_texel.r;
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, ratio_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-rgb", space: "tangent", planes: ["light", "chroma", "direction", "ratio"],
    inputs: ["light_texel", "chroma_texel", "direction_texel", "ratio_texel", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec4 ratio_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.a, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = irradiance * vec3(ratio_texel.r, ratio_texel.g, ratio_texel.b);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec4 ratio_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, direction_texel, ratio_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-rgb", space: "tangent", planes: ["light", "chroma", "direction", "ratio"],
    inputs: ["light_texel", "chroma_texel", "direction_texel", "ratio_texel", "normal"],
    withFloats: [],
    withOthers: ["BC5_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec4 ratio_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.r, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = irradiance * vec3(ratio_texel.r, ratio_texel.g, ratio_texel.b);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec4 ratio_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, direction_texel, ratio_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-rgb", space: "tangent", planes: ["light", "direction", "ratio"],
    inputs: ["light_texel", "direction_texel", "ratio_texel", "normal"],
    withFloats: ["BC3_UNORM_BLOCK"],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.a, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * vec3(ratio_texel.r, ratio_texel.g, ratio_texel.b);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, ratio_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-rgb", space: "tangent", planes: ["light", "direction", "ratio"],
    inputs: ["light_texel", "direction_texel", "ratio_texel", "normal"],
    withFloats: ["ASTC_4x4_UNORM_BLOCK", "BC5_UNORM_BLOCK", "EAC_R11G11_UNORM_BLOCK", "R16G16B16A16_SFLOAT", "R16G16_UNORM"],
    withOthers: ["ASTC_4x4_UNORM_BLOCK", "BC5_UNORM_BLOCK", "EAC_R11G11_UNORM_BLOCK", "R8G8B8A8_UNORM", "R8G8B8_UNORM"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    vec3 surface_normal = vec3(0.0, 0.0, 1.0);
    vec2 projected = vec2(direction_texel.r, direction_texel.g) * 2.0 - 1.0;
    direction = vec3(2.0 * projected, 1.0 - dot(projected, projected));
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * vec3(ratio_texel.r, ratio_texel.g, ratio_texel.b);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, ratio_texel, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-rgb", space: "world", planes: ["light", "chroma", "direction", "ratio"],
    inputs: ["light_texel", "chroma_texel", "direction_texel", "ratio_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.a, direction_texel.g, direction_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = irradiance * vec3(ratio_texel.r, ratio_texel.g, ratio_texel.b);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, direction_texel, ratio_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-rgb", space: "world", planes: ["light", "chroma", "direction", "ratio"],
    inputs: ["light_texel", "chroma_texel", "direction_texel", "ratio_texel", "surface_normal", "normal"],
    withFloats: [],
    withOthers: ["BC7_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_texel.b) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel, chroma_texel);
    ambient = irradiance * vec3(ratio_texel.r, ratio_texel.g, ratio_texel.b);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, chroma_texel, direction_texel, ratio_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-rgb", space: "world", planes: ["light", "direction", "direction-z", "ratio"],
    inputs: ["light_texel", "direction_texel", "direction_z_texel", "ratio_texel", "surface_normal", "normal"],
    withFloats: ["EAC_R11G11_UNORM_BLOCK"],
    withOthers: ["EAC_R11G11_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel, vec4 direction_z_texel, vec4 ratio_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_z_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * vec3(ratio_texel.r, ratio_texel.g, ratio_texel.b);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec4 direction_z_texel, vec4 ratio_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, direction_z_texel, ratio_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-rgb", space: "world", planes: ["light", "direction", "ratio"],
    inputs: ["light_texel", "direction_texel", "ratio_texel", "surface_normal", "normal"],
    withFloats: ["BC3_UNORM_BLOCK"],
    withOthers: ["BC3_UNORM_BLOCK"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.a, direction_texel.g, direction_texel.r) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * vec3(ratio_texel.r, ratio_texel.g, ratio_texel.b);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, ratio_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "ahd-rgb", space: "world", planes: ["light", "direction", "ratio"],
    inputs: ["light_texel", "direction_texel", "ratio_texel", "surface_normal", "normal"],
    withFloats: ["ASTC_4x4_UNORM_BLOCK", "BC7_UNORM_BLOCK", "R16G16B16A16_SFLOAT", "R16G16B16A16_UNORM"],
    withOthers: ["ASTC_4x4_UNORM_BLOCK", "BC7_UNORM_BLOCK", "R8G8B8A8_UNORM", "R8G8B8_UNORM"],
    glsl: `
void lm_decode_ahd(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal,
                   out vec3 ambient, out vec3 highlight, out vec3 direction)
{
    direction = vec3(direction_texel.r, direction_texel.g, direction_texel.b) * 2.0 - 1.0;
    float lift = max(0.05 - dot(direction, surface_normal), 0.0);
    direction = normalize(direction + lift * surface_normal);
    vec3 irradiance = lm_decode(light_texel);
    ambient = irradiance * vec3(ratio_texel.r, ratio_texel.g, ratio_texel.b);
    highlight = (irradiance - ambient) / dot(direction, surface_normal);
}

vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec4 ratio_texel, vec3 surface_normal, vec3 normal)
{
    vec3 ambient, highlight, direction;
    lm_decode_ahd(light_texel, direction_texel, ratio_texel, surface_normal, ambient, highlight, direction);
    return ambient + max(dot(normal, direction), 0.0) * highlight;
}`,
  },
  {
    layout: "unity-directional", space: null, planes: ["light", "chroma", "direction"],
    inputs: ["light_texel", "chroma_texel", "direction_texel", "normal"],
    withFloats: [],
    withOthers: ["BC3_UNORM_BLOCK", "BC7_UNORM_BLOCK"],
    glsl: `
vec3 lm_shade(vec4 light_texel, vec4 chroma_texel, vec4 direction_texel, vec3 normal)
{
    float half_lambert = dot(normal, direction_texel.xyz - 0.5) + 0.5;
    return lm_decode(light_texel, chroma_texel) * half_lambert / max(direction_texel.w, 1e-4);
}`,
  },
  {
    layout: "unity-directional", space: null, planes: ["light", "direction"],
    inputs: ["light_texel", "direction_texel", "normal"],
    withFloats: ["ASTC_4x4_UNORM_BLOCK", "BC3_UNORM_BLOCK", "BC7_UNORM_BLOCK", "ETC2_R8G8B8A8_UNORM_BLOCK", "R16G16B16A16_SFLOAT", "R16G16B16A16_UNORM"],
    withOthers: ["ASTC_4x4_UNORM_BLOCK", "BC3_UNORM_BLOCK", "BC7_UNORM_BLOCK", "ETC2_R8G8B8A8_UNORM_BLOCK", "R8G8B8A8_UNORM"],
    glsl: `
vec3 lm_shade(vec4 light_texel, vec4 direction_texel, vec3 normal)
{
    float half_lambert = dot(normal, direction_texel.xyz - 0.5) + 0.5;
    return lm_decode(light_texel) * half_lambert / max(direction_texel.w, 1e-4);
}`,
  },
];
