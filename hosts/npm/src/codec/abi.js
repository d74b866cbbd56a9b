// abi/lm_plugin.h as wasm32 lays it out. Structs grow only at the end, so each is declared as far
// as it is used.

/**
 * @typedef {"u32" | "f32" | "u64" | "text"} Kind Pointers and signed numbers are "u32" too.
 * @typedef {Record<string, Kind>} Members Those after `struct_size`, in order.
 */
/**
 * @template {Members} M
 * @typedef {{ -readonly [K in keyof M]: M[K] extends "text" ? string : number }} Values
 */

export const VERSION = 1;
export const OK = 0, END = 1, ERROR_UNSUPPORTED = 4, ERROR_PARAMETERS = 5, ERROR_MEMORY = 7;
export const TYPE_FLOAT = 0, TYPE_HALF = 1;
export const FORMAT_FILTERABLE = 1, FORMAT_APRON_WRAPS = 4, FORMAT_RARE = 16;
export const STORAGE_MORTON = 8;
export const DECODE_LIGHT_ONLY = 1;
export const ERROR_BYTES = 1024, ERROR_MESSAGE_AT = 8;

/** The functions of lm_plugin_v1, which start at this byte. */
export const CALLS_AT = 12;
export const CALLS = /** @type {const} */ ([
  "get_extension", "platform_info", "format_info", "layout_info", "storage_info", "padded_size",
  "open_encoder", "open_decoder", "cancel", "close", "codec_info", "input_info", "plane_info",
  "output_info", "option_info", "block_position", "analyse_tile", "finish_analysis",
  "parameter_info", "parameters_json", "shader_text", "encode_tile", "reference_tile",
  "decode_tile", "sample_tile", "resolve_tile",
]);
/** @typedef {typeof CALLS[number] | typeof MESH_CALLS[number]} Call */

export const MESH_EXTENSION = "mesh/1";
export const MESH_CALLS_AT = 8;
export const MESH_CALLS = /** @type {const} */ ([
  "open_mesh", "add_triangles", "finish_mesh", "cancel_mesh", "close_mesh", "mesh_info",
  "edge_info", "use_mesh", "fit_info",
]);
export const MESH_FLIP_V = 1;
/** By their bits, from the lowest. */
export const MISFITS = /** @type {const} */ (
  ["overlap", "outside", "flipped", "other-bake", "no-area"]);

export const STORAGE_INFO = /** @type {const} */ ({
  flags: "u32", id: "text", vkName: "text", vkFormat: "u32", dxgiFormat: "u32", fourCc: "u32",
  glInternalFormat: "u32", glFormat: "u32", glType: "u32", blockWidth: "u32", blockHeight: "u32",
  blockBytes: "u32", minBlocks: "u32",
});
export const FORMAT_INFO = /** @type {const} */ ({
  flags: "u32", id: "text", encoding: "text", help: "text", storage: "u32", planeCount: "u32",
  bitsPerTexel: "f32", tileWidth: "u32", tileHeight: "u32", apron: "u32", minSide: "u32",
});
export const ENCODER_REQUEST = /** @type {const} */ ({
  width: "u32", height: "u32", layers: "u32", format: "text", platform: "text", layout: "text",
  source: "text", parameters: "text", allocator: "u32", options: "u32", optionCount: "u32",
  reserved: "u32",
});
export const DECODER_REQUEST = /** @type {const} */ ({
  width: "u32", height: "u32", vkFormat: "u32", parameters: "text", allocator: "u32", flags: "u32",
  reserved: "u32",
});
export const CODEC_INFO = /** @type {const} */ ({
  flags: "u32", format: "text", layout: "text", source: "text", cpu: "text", inputCount: "u32",
  planeCount: "u32", outputCount: "u32", tileWidth: "u32", tileHeight: "u32", apron: "u32",
  wantsAnalysis: "u32", bitsPerTexel: "f32", maxLight: "f32", reserved: "u32",
});
export const IMAGE_INFO = /** @type {const} */ ({
  flags: "u32", name: "text", channelNames: "text",
});
export const PLANE_INFO = /** @type {const} */ ({
  sizeShift: "u32", name: "text", storage: "u32", blockApron: "u32", reserved: "u32",
});
export const IMAGE = /** @type {const} */ ({
  type: "u32", data: "u32", pixelStride: "u64", rowStride: "u64", x: "u32", y: "u32", width: "u32",
  height: "u32", channels: "u32", reserved: "u32",
});
export const BLOCKS = /** @type {const} */ ({
  reserved: "u32", data: "u32", rowStride: "u64", column: "u32", row: "u32", columns: "u32",
  rows: "u32",
});
export const TILE_REPORT = /** @type {const} */ ({
  reserved: "u32", nanSamples: "u64", negativeSamples: "u64", overflowedSamples: "u64",
  coveredTexels: "u64", clippedTexels: "u64",
});
export const TILE = /** @type {const} */ ({
  level: "u32", layer: "u32", x: "u32", y: "u32", width: "u32", height: "u32", inputCount: "u32",
  planeCount: "u32", outputCount: "u32", inputs: "u32", planes: "u32", outputs: "u32",
  report: "u32",
});
export const TRIANGLES = /** @type {const} */ ({
  triangleCount: "u32", vertexCount: "u32", indexBytes: "u32", indices: "u32", positions: "u32",
  uvs: "u32", normals: "u32", positionStride: "u64", uvStride: "u64", normalStride: "u64",
  pages: "u32", page: "u32", reserved: "u32",
});
export const MESH_PLACEMENT = /** @type {const} */ ({ flags: "u32", width: "u32", height: "u32" });
export const MESH_FIT = /** @type {const} */ ({
  misfits: "u32", coveredShare: "f32", overlapShare: "f32", outsideShare: "f32",
  hasSeenLight: "u32", unlitShare: "f32", flippedUnlitShare: "f32", missedShare: "f32",
  stitchedSeams: "u32", filledCharts: "u32", reserved: "u32",
});

/**
 * @param {Members} members
 * @returns {{ fields: { name: string, kind: Kind, at: number }[], size: number }}
 */
export function layoutOf(members) {
  let size = 4;
  const fields = Object.entries(members).map(([name, kind]) => {
    const bytes = kind === "u64" ? 8 : 4;
    const at = Math.ceil(size / bytes) * bytes;
    size = at + bytes;
    return { name, kind, at };
  });
  return { fields, size };
}
