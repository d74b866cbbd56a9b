// What the page asks of lmconvert, and what comes back.
import { embeddedLightmap } from "./glb.js";
import { OUTPUT_FOLDER, run } from "./program.js";

/** @import { RunOptions } from "./program.js" */

/**
 * @typedef {object} Catalog As `lmconvert --list-formats --json` prints it.
 * @property {{ id: string, help: string, bits_per_texel: number, containers: string[] }[]} formats
 * @property {{ id: string, label: string }[]} platforms
 * @property {{ id: string, label: string }[]} engines
 */
/**
 * @typedef {object} FormatOption As `lmconvert --list-options --json` prints it.
 * @property {string} key
 * @property {string} label
 * @property {string} help
 * @property {string} default
 * @property {string[]} [choices]
 */
/**
 * @typedef {object} Report As `lmconvert --json` prints it.
 * @property {string[]} outputs
 * @property {string} format
 * @property {number} width
 * @property {number} height
 * @property {number} layers
 * @property {number} levels
 * @property {number} bits_per_texel
 * @property {number} texture_bytes
 * @property {number} exposure
 * @property {{ display: number, sampled: number, seam?: number, source_seam?: number }} error
 * @property {{ triangles: number, charts: number, seams: number }} [mesh]
 * @property {{ code: string[], notes: string[] }} [engine]
 * @property {string[]} warnings
 */
/** @typedef {{ report: Report, files: Map<string, Blob>, command: string[] }} Conversion */
/** @typedef {{ width: number, height: number, step: number, texels: Float32Array }} Picture */

const PICTURE_HEADER_WORDS = 3;
/** Of a mesh: x, y, z, u and v. */
export const VERTEX_FLOATS = 5;

/** @type {Map<string, string>} By their flags. */
const lists = new Map();

/** @type {(name: string) => string} */
export const asOperand = (name) => name.startsWith("-") ? `./${name}` : name;

/** @type {(flags: string[], options: RunOptions) => Promise<string>} */
async function list(flags, options) {
  const command = ["lmconvert", "--json", ...flags];
  const text = lists.get(flags.join()) ?? (await run(command, options)).stdout;
  lists.set(flags.join(), text);
  return text;
}

/** @type {(flags: string[], options: RunOptions) => Promise<Catalog>} */
export async function listFormats(flags, options) {
  return JSON.parse(await list(["--list-formats", ...flags], options));
}

/** @type {(flags: string[], options: RunOptions) => Promise<FormatOption[]>} */
export async function listOptions(flags, options) {
  return JSON.parse(await list(["--list-options", ...flags], options));
}

/** @type {(name: string, flags: string[], options: RunOptions) => Promise<Conversion>} */
export async function convert(name, flags, options) {
  const command = ["lmconvert", asOperand(name), "-o", `${OUTPUT_FOLDER}/`, ...flags];
  const { stdout, outputs } = await run([...command, "--json"], options);
  /** @type {Report} */
  const report = JSON.parse(stdout)[0];
  if (!report.error) throw new Error("these flags make no compressed lightmap");
  const files = new Map();
  for (const path of report.outputs) {
    const output = path.slice(OUTPUT_FOLDER.length + 1), bytes = outputs.get(output);
    if (!bytes) throw new Error("the page names the output itself: leave out -o");
    files.set(output, new Blob([bytes], { type: "application/octet-stream" }));
  }
  return { report, files, command };
}

/** @type {(command: string[], options: RunOptions) => Promise<ArrayBuffer>} See wasm/picture.h. */
async function outputOf(command, options) {
  const { outputs } = await run([...command, "-o", `${OUTPUT_FOLDER}/picture`], options);
  return (outputs.get("picture") ?? new Uint8Array()).buffer;
}

/** @type {(name: string, flags: string[], options: RunOptions) => Promise<Float32Array>} */
export async function meshVertices(name, flags, options) {
  const buffer = await outputOf(["mesh-picture", asOperand(name), ...flags], options);
  return new Float32Array(buffer, 4, VERTEX_FLOATS * new Uint32Array(buffer, 0, 1)[0]);
}

/** @type {(command: string[], options: RunOptions) => Promise<Picture>} */
async function picture(command, options) {
  const buffer = await outputOf(command, options);
  const [width, height, step] = new Uint32Array(buffer, 0, PICTURE_HEADER_WORDS);
  const texels = new Float32Array(buffer, 4 * PICTURE_HEADER_WORDS, 4 * width * height);
  return { width, height, step, texels };
}

/** @type {(name: string, flags: string[], options: RunOptions) => Promise<Picture>} */
export function sourcePicture(name, flags, options) {
  return picture(["source-picture", asOperand(name), ...flags], options);
}

/** @type {(conversion: Conversion) => Promise<[string, Map<string, Blob>]>} Its first, and all. */
async function textureFiles({ files }) {
  const [[first, blob]] = files;
  if (!first.endsWith(".glb")) return [asOperand(first), files];
  const { name, image } = await embeddedLightmap(blob);
  return [name, new Map([[name, image]])];
}

/** @type {(conversion: Conversion, signal: AbortSignal) => Promise<Picture>} */
export async function decodedPicture(conversion, signal) {
  const [name, files] = await textureFiles(conversion);
  return picture(["texture-picture", name], { files, signal });
}

/** @type {(conversion: Conversion, language: string, signal: AbortSignal) => Promise<string>} */
export async function shaderOf(conversion, language, signal) {
  const [name, files] = await textureFiles(conversion);
  return (await run(["lmconvert", name, "--shader", language], { files, signal })).stdout;
}
