// What the package shares with hosts/web. build.js makes viewer.js from that folder's scripts.

/** A file's decode parameters. */
export interface DecodeParameters {
  version: number;
  encoding?: string;
  format?: string;
  layout?: string;
  space?: string;
  origin?: string;
  uv_scale?: [number, number];
  set?: { id: string; plane?: string; files?: Record<string, string> };
  [key: string]: unknown;
}

/** The plugin's `lm_decode` for one encoding. */
export interface Decoder {
  encoding: string;
  choices: Record<string, string>;
  /** Whether the sampler must apply the sRGB curve. */
  srgb: boolean;
  /** Whether the sampler may blend texels before they are decoded. */
  filterable: boolean;
  /** The parameters that are uniforms, each named `lm_KEY`. */
  numbers: string[];
  /** The textures whose samples `lm_decode` takes. */
  planes: string[];
  /** The number, or the parameter's key, if decoding only multiplies the sample by it. */
  factor: number | string | null;
  glsl: string;
}

/** The plugin's `lm_shade` for one layout and one packing of its directions. */
export interface Shading {
  layout: string;
  space: string | null;
  /** All the textures of the set. */
  planes: string[];
  /** The names of `lm_shade`'s parameters. */
  inputs: string[];
  /** The storages of the direction that call for it, if the light is in floats and if it is not. */
  withFloats: string[];
  withOthers: string[];
  glsl: string;
}

export const DECODERS: Decoder[];
export const SHADINGS: Shading[];
export function latin1(bytes: Uint8Array, at: number, length: number): string;
export function viewOf(bytes: Uint8Array): DataView;
export function embeddedJson(bytes: Uint8Array): Uint8Array | null;
export function decodeImage(blob: Blob): Promise<ImageBitmap>;
export function parseParameters(bytes: Uint8Array): DecodeParameters;
export function findDecoder(parameters: DecodeParameters): Decoder;
