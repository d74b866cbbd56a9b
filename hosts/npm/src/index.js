// The parts that need no engine, for a WebGL 2 renderer of your own.
export { LightmapError } from "./error.js";
export { fetchLightmap } from "./lightmap.js";
export { glslOf, numbersOf, samplerOf } from "./shader.js";
export { uploadPlane } from "./upload.js";

/** @typedef {import("./gpu.js").Source} Source */
/** @typedef {import("./lightmap.js").LightmapData} LightmapData */
/** @typedef {import("./material.js").Options} Options */
/** @typedef {import("./viewer.js").DecodeParameters} DecodeParameters */
