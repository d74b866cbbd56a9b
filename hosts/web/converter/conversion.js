// What the page asks of lmconvert, and what comes back.
import { OUTPUT_FOLDER, run } from "./program.js";

/** @import { RunOptions } from "./program.js" */

/**
 * @typedef {object} Catalog As `lmconvert --list-formats --json` prints it.
 * @property {{ id: string, help: string, bits_per_texel: number, containers: string[] }[]} formats
 * @property {{ id: string, label: string }[]} platforms
 * @property {{ id: string, label: string }[]} engines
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
 * @property {{ display: number, sampled: number }} error
 * @property {{ code: string[], notes: string[] }} [engine]
 * @property {string[]} warnings
 */
/** @typedef {{ report: Report, files: Map<string, Blob>, command: string[] }} Conversion */
/** @typedef {{ width: number, height: number, step: number, texels: Float32Array }} Picture */

const PICTURE_HEADER_WORDS = 3;

/** @type {Map<string, Catalog>} By their flags. */
const catalogs = new Map();

/** @type {(name: string) => string} */
const asOperand = (name) => name.startsWith("-") ? `./${name}` : name;

/** @type {(flags: string[], options: RunOptions) => Promise<Catalog>} */
export async function listFormats(flags, options) {
  const command = ["lmconvert", "--list-formats", "--json", ...flags];
  const catalog = catalogs.get(flags.join()) ?? JSON.parse((await run(command, options)).stdout);
  catalogs.set(flags.join(), catalog);
  return catalog;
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

/** @type {(command: string[], options: RunOptions) => Promise<Picture>} See wasm/picture.h. */
async function picture(command, options) {
  const { outputs } = await run([...command, "-o", `${OUTPUT_FOLDER}/picture`], options);
  const { buffer } = outputs.get("picture") ?? new Uint8Array();
  const [width, height, step] = new Uint32Array(buffer, 0, PICTURE_HEADER_WORDS);
  const texels = new Float32Array(buffer, 4 * PICTURE_HEADER_WORDS, 4 * width * height);
  return { width, height, step, texels };
}

/** @type {(name: string, flags: string[], options: RunOptions) => Promise<Picture>} */
export function sourcePicture(name, flags, options) {
  return picture(["source-picture", asOperand(name), ...flags], options);
}

/** @type {(conversion: Conversion) => string} */
const mainFile = ({ files }) => asOperand([...files.keys()][0]);

/** @type {(conversion: Conversion, signal: AbortSignal) => Promise<Picture>} */
export function decodedPicture(conversion, signal) {
  return picture(["texture-picture", mainFile(conversion)], { files: conversion.files, signal });
}

/** @type {(conversion: Conversion, language: string, signal: AbortSignal) => Promise<string>} */
export async function shaderOf(conversion, language, signal) {
  const command = ["lmconvert", mainFile(conversion), "--shader", language];
  return (await run(command, { files: conversion.files, signal })).stdout;
}
