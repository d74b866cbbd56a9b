// What the page and the worker say to each other.
import type { EncodedPlane } from "../codec/index.js";
import type { Sheet } from "../containers/avif.js";
import type { ErrorCode } from "../error.js";
import type { DecodeParameters } from "../viewer.js";

export interface Tools {
  plugin: WebAssembly.Module;
  /** Without it, the worker tries the browser's own decoder. */
  libavif?: WebAssembly.Module;
  /** How many cells libavif may decode at once. */
  threads: number;
}

export interface Job {
  /** Each plane of a set by its name, or the light alone. */
  sheets: Record<string, Sheet>;
  parameters: DecodeParameters;
  page: number;
  format: string;
  quality: "fast" | "default" | "best";
  mips: boolean;
}

export interface Blocks {
  parameters: DecodeParameters;
  /** The planes of each level. They may be larger than the file's, to make whole blocks. */
  levels: EncodedPlane[][];
}

/** There are no blocks if the job needs libavif. */
export type Answer = { blocks: Blocks | null } | { code: ErrorCode; message: string };
