/* lm_plugin.h: all that a host needs to use the lmcodec lightmap compressor. MIT licence.
 *
 * Load the library, look up LM_PLUGIN_ENTRY_NAME and call it with LM_PLUGIN_VERSION. Then:
 *
 *   to encode   open_encoder -> analyse_tile... -> finish_analysis -> encode_tile...
 *               -> parameters_json (keep it with the blocks) -> close
 *   to decode   open_decoder (with that JSON) -> decode_tile... -> close
 *
 * Rules that hold for every call:
 *
 * Structs    Zero a struct and set its struct_size before you pass it, for input or for output.
 *            Structs grow only at the end. The plugin touches no byte past struct_size, reads
 *            the members that a shorter struct lacks as zero, and ignores those it does not know.
 * Memory     The host owns every buffer, and the plugin keeps no pointer to one after the call.
 *            No buffer needs any alignment. Strings and tables that the plugin returns are
 *            constant and last until the library is unloaded. Text is UTF-8, and numbers in it
 *            have a decimal point under every locale.
 * Errors     A failed call fills `error`, which may be NULL, and leaves the codec usable.
 * Lists      Calls that take an `index` count from 0 and return LM_END past the last entry.
 * Threads    The plugin starts none and has no global state. Any calls may run at once, on one
 *            codec too, except that finish_analysis and close need their codec to themselves.
 * Stack      No call takes more than 64 KB of its thread's stack.
 * Results    Blocks and parameters depend on the texels and the request alone: never on tile
 *            size, tile order, thread count, CPU or the caller's floating-point mode.
 * Geometry   Row 0 is the first row in GPU memory. Mip level n is max(1, side >> n) a side.
 */
#ifndef LM_PLUGIN_H
#define LM_PLUGIN_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LM_PLUGIN_VERSION 1u
#define LM_PLUGIN_ENTRY_NAME "lm_plugin_entry"

#define LM_MAX_SIDE 32768u
#define LM_MAX_LAYERS 2048u

/* ---- Status ------------------------------------------------------------------------------- */

typedef int32_t lm_status;
enum {
    LM_OK = 0,
    LM_END = 1,               /* the index is past the end of a list; `error` is not filled */
    LM_ERROR_ARGUMENT = 2,    /* a fault of the host: NULL, a bad tile, a window too small */
    LM_ERROR_REQUEST = 3,     /* an unknown name, option or value; the message lists what works */
    LM_ERROR_UNSUPPORTED = 4, /* known, but not for this platform, size or version */
    LM_ERROR_PARAMETERS = 5,  /* the parameter JSON is malformed or contradicts itself */
    LM_ERROR_STATE = 6,       /* a call out of order */
    LM_ERROR_MEMORY = 7,
    LM_ERROR_CANCELLED = 8,
    LM_ERROR_CAPACITY = 9 /* the text buffer is too small; `length` says what it takes */
};

typedef struct lm_error {
    uint32_t struct_size;
    lm_status status;
    char message[1016]; /* one line that names the cause, NUL-terminated */
} lm_error;

/* ---- Catalog ------------------------------------------------------------------------------ */

enum { LM_TIER_LOW = 0, LM_TIER_NORMAL = 1, LM_TIER_HIGH = 2 };

enum {
    LM_API_DIRECT3D = 1 << 0,
    LM_API_WEBGL = 1 << 1,
    LM_API_WEBGPU = 1 << 2,
    LM_API_METAL = 1 << 3,
    LM_API_VULKAN = 1 << 4,
    LM_API_OPENGL = 1 << 5 /* OpenGL ES too */
};

typedef struct lm_platform_info {
    uint32_t struct_size;
    uint32_t default_tier;
    const char *id; /* "android" */
    const char *label;
    const char *tier_formats[3]; /* a format id for each LM_TIER_ */
    uint32_t apis;               /* LM_API_: what games draw with there; 0 for a console's own */
    uint32_t reserved;
} lm_platform_info;

/* One sample of a Khronos Data Format descriptor. This struct never grows. */
typedef struct lm_storage_sample {
    uint16_t bit_offset;
    uint8_t bit_length;
    uint8_t channel_type; /* the channel id, with its qualifier bits */
    uint32_t lower, upper;
} lm_storage_sample;

enum {
    LM_STORAGE_SRGB = 1 << 0,   /* the sampler applies the sRGB curve to RGB */
    LM_STORAGE_FLOAT = 1 << 1,  /* samples may exceed 1 */
    LM_STORAGE_BYTES = 1 << 2,  /* one byte a channel in RGBA order, as image files hold them */
    LM_STORAGE_MORTON = 1 << 3, /* GPUs and files do not hold blocks in rows: see block_position */
    LM_STORAGE_SQUARE_ON_APPLE = 1 << 4
};

/* A GPU texture format, with all that a container needs to know of it. Owned by the plugin. */
typedef struct lm_storage_info {
    uint32_t struct_size;
    uint32_t flags;              /* LM_STORAGE_ */
    const char *id;              /* "bc3"; its sRGB and HDR variants share the id */
    const char *vk_name;         /* "BC3_UNORM_BLOCK" */
    uint32_t vk_format;          /* unique to each storage */
    uint32_t dxgi_format;        /* 0 if Direct3D lacks it */
    uint32_t dds_four_cc;        /* the code in a legacy DDS header, or 0 */
    uint32_t gl_internal_format; /* for glCompressedTexImage2D if gl_type is 0 */
    uint32_t gl_format, gl_type;
    uint32_t block_width, block_height; /* 1 x 1 if not compressed */
    uint32_t block_bytes;
    uint32_t min_blocks; /* a level holds at least this many blocks a side */
    uint32_t channels;
    uint32_t type_size;   /* KTX2's typeSize */
    uint32_t color_model; /* Khronos Data Format */
    uint32_t sample_count;
    const lm_storage_sample *samples;
} lm_storage_info;

enum {
    LM_FORMAT_FILTERABLE = 1 << 0,   /* hardware filtering gives valid light */
    LM_FORMAT_POWER_OF_TWO = 1 << 1, /* each side must be one */
    LM_FORMAT_APRON_WRAPS = 1 << 2,  /* aprons continue on the opposite edge: see lm_image */
    LM_FORMAT_LOSSY_OK = 1 << 3,     /* its bytes degrade gracefully in JPEG or lossy WebP */
    /* Only from format_info with a platform: many of its GPUs do not sample this format. */
    LM_FORMAT_RARE = 1 << 4,
    /* Only from codec_info: the planes share a storage, and the shader takes them as one array
     * texture, in which plane p of layer k is the layer k * plane_count + p. */
    LM_FORMAT_ONE_ARRAY = 1 << 5,
    /* Made for a lossy image codec of 10 bits or more. In each plane of light, alpha is what the
     * texel's squared error weighs, and decoding ignores it. */
    LM_FORMAT_WEIGHTED = 1 << 6
};

/* A lightmap format with its default options. codec_info and plane_info describe an open one. */
typedef struct lm_format_info {
    uint32_t struct_size;
    uint32_t flags;       /* LM_FORMAT_ */
    const char *id;       /* "rgbm-bc3" */
    const char *encoding; /* "rgbm" */
    const char *help;
    const lm_storage_info *storage; /* of the first plane */
    uint32_t plane_count;
    float bits_per_texel;                    /* over all planes */
    uint32_t tile_width, tile_height, apron; /* see lm_codec_info */
    uint32_t min_side;
} lm_format_info;

/* What a set of textures stores: one plain lightmap, or a directional set. */
typedef struct lm_layout_info {
    uint32_t struct_size;
    uint32_t source_count;
    const char *id; /* "plain", "ahd-luma" */
    const char *help;
    const char *const *sources; /* the kinds of input it is made from: "light", "sh", ... */
} lm_layout_info;

/* ---- Opening a codec ---------------------------------------------------------------------- */

typedef struct lm_codec lm_codec;

/* Called from any thread that calls the plugin. The plugin aligns blocks itself. */
typedef struct lm_allocator {
    uint32_t struct_size;
    uint32_t reserved;
    void *user;
    void *(*allocate)(void *user, uint64_t bytes); /* NULL on failure */
    void (*release)(void *user, void *memory);
} lm_allocator;

/* This struct never grows. */
typedef struct lm_option {
    const char *key, *value;
} lm_option;

typedef struct lm_encoder_request {
    uint32_t struct_size;
    uint32_t width, height; /* of level 0; both 0 for a codec that only describes itself */
    uint32_t layers;        /* of an array, which share their parameters; 0 means 1 */
    const char *format;     /* NULL: the platform's default tier, or else "hdr-bc6h" */
    const char *platform;   /* NULL: any. Restricts the format, and picks a set's other planes */
    const char *layout;     /* NULL: that of the source's name, or the first that takes it */
    const char *source;     /* NULL: the layout's first source, or else "light" */
    /* NULL, or JSON from parameters_json to use in place of analysis. It also supplies a format,
     * platform or layout that is NULL above. */
    const char *parameters;
    const lm_allocator *allocator; /* NULL: malloc. Copied; `user` must outlive the codec */
    const lm_option *options;      /* see option_info; a later one overrides an earlier one */
    uint32_t option_count;
    uint32_t reserved;
} lm_encoder_request;

typedef struct lm_decoder_request {
    uint32_t struct_size;
    uint32_t width, height; /* as for an encoder */
    uint32_t vk_format;     /* of the first plane; may be 0 if the JSON has a "format" member */
    const char *parameters; /* JSON; NULL for a foreign texture, whose samples count as light */
    const lm_allocator *allocator;
    uint32_t flags; /* LM_DECODE_ */
    uint32_t reserved;
} lm_decoder_request;

enum {
    LM_DECODE_LIGHT_ONLY = 1 << 0 /* decode a set's first texture alone, as a plain lightmap */
};

/* ---- What an open codec says of itself ---------------------------------------------------- */

/* What analysis made of the first input's alpha under `coverage=auto`. Hosts warn of both. */
enum {
    /* It is not coverage (a shadow mask or occlusion, say), so every texel counts as covered. */
    LM_FOUND_ALPHA_IGNORED = 1 << 0,
    /* It may not be coverage, so every texel counts as covered and keeps its light. */
    LM_FOUND_ALPHA_DOUBTFUL = 1 << 1
};

typedef struct lm_codec_info {
    uint32_t struct_size;
    uint32_t flags; /* LM_FORMAT_, over all planes */
    const char *format, *layout, *source;
    const char *cpu; /* the kernels in use; the variable LMCODEC_CPU caps them at opening */
    uint32_t input_count, plane_count, output_count;
    /* A tile starts at multiples of these, and ends at one or at the edge of its level. */
    uint32_t tile_width, tile_height;
    uint32_t apron; /* texels that analysis and encoding read on each side of a tile */
    /* 0 once more analysis would change nothing: the host may go straight to finish_analysis. */
    uint32_t wants_analysis;
    float bits_per_texel;
    float max_light; /* brighter light is scaled down; 0 until analysis has chosen it */
    uint32_t reserved;
    /* Light is multiplied by this before any error is judged, never before it is stored. It is 1
     * for a map in the usual range, and until finish_analysis has chosen another. */
    float exposure;
    uint32_t findings; /* LM_FOUND_, after finish_analysis */
    /* Filtering this encoding is about the same as blending light^(1 / blend_gamma). */
    float blend_gamma;
    uint32_t reserved_too;
} lm_codec_info;

enum {
    LM_IMAGE_OPTIONAL = 1 << 0, /* its entry in the tile may be NULL */
    LM_IMAGE_LIGHT = 1 << 1,    /* linear light; without this, data that no colour curve touches */
    LM_IMAGE_VECTOR = 1 << 2,   /* from -1 to 1; integer image files hold it as 0 to 1 */
    LM_IMAGE_COVERAGE = 1 << 3, /* a mask; it overrides alpha and the `coverage` option */
    LM_IMAGE_SIGNED = 1 << 4,   /* negative values are meaningful */
    LM_IMAGE_SLICE = 1 << 5     /* its baker stacks it below the image before it, in one file */
};

/* An input or an output. The first input's fourth channel, if it has one, is its alpha. */
typedef struct lm_image_info {
    uint32_t struct_size;
    uint32_t flags;            /* LM_IMAGE_ */
    const char *name;          /* "light", "sh0", "direction": its layer in an EXR file */
    const char *channel_names; /* a letter for each channel that it needs: "RGB", "XYZ" */
} lm_image_info;

/* One GPU texture of the result. */
typedef struct lm_plane_info {
    uint32_t struct_size;
    uint32_t size_shift; /* each level is max(1, side >> size_shift) of the first plane's */
    const char *name;    /* "light", "chroma", "direction": fit for a file name */
    const lm_storage_info *storage;
    uint32_t block_apron; /* blocks that decoding reads on each side of a tile */
    uint32_t reserved;
    const char *alpha_name; /* what the encoding calls alpha: "M", "weight" or "alpha" */
} lm_plane_info;

enum { LM_VALUE_NUMBER = 0, LM_VALUE_CHOICE = 1 };

typedef struct lm_option_info {
    uint32_t struct_size;
    uint32_t type; /* LM_VALUE_; a host shows a type that it does not know as a text field */
    const char *key, *label, *help;
    const char *default_value;  /* a number that also takes "auto" has that as its default */
    const char *const *choices; /* of a choice */
    uint32_t choice_count;
    uint32_t reserved;
    double minimum, maximum; /* of a number */
} lm_option_info;

/* A member of the parameter JSON. */
typedef struct lm_parameter {
    uint32_t struct_size;
    uint32_t type; /* LM_VALUE_ */
    const char *key;
    const char *choice;
    double number;
} lm_parameter;

enum {
    /* Declare per-map parameters as uniforms. Always so before finish_analysis. */
    LM_SHADER_UNIFORMS = 1 << 0
};

/* ---- Tiles -------------------------------------------------------------------------------- */

enum { LM_TYPE_FLOAT = 0, LM_TYPE_HALF = 1 };

/* A window of texels, placed in its level's coordinates. The whole level always serves.
 *
 * An output must contain the tile. An input must contain the tile and its apron as far as they
 * lie inside the level. With LM_FORMAT_APRON_WRAPS the apron goes on past the edges, so along each
 * axis the window either spans the level, or itself reaches past the edge (x or y may be
 * negative) and holds the opposite side's texels there.
 *
 * In light, NaN and negative samples count as 0, and anything above 65504 as 65504.
 * Subnormal floats count as 0, and any other sample nearer to 0 than 2^-40 as that far from it. */
typedef struct lm_image {
    uint32_t struct_size;
    uint32_t type;                    /* LM_TYPE_ */
    void *data;                       /* the texel at (x, y); an input is never written */
    int64_t pixel_stride, row_stride; /* in bytes, of either sign; 0 means tightly packed */
    int32_t x, y;
    uint32_t width, height;
    uint32_t channels; /* 1 to 4, adjacent in memory */
    uint32_t reserved;
} lm_image;

/* A window of one plane's blocks, always in rows. It follows lm_image's rules, counted in blocks.
 * A plane has max(min_blocks, ceil(side / block side)) blocks a side, and the tiles at its right
 * and bottom edges own all that remain. */
typedef struct lm_blocks {
    uint32_t struct_size;
    uint32_t reserved;
    void *data;         /* the block at (column, row) */
    int64_t row_stride; /* in bytes, of either sign; 0 means tightly packed */
    int32_t column, row;
    uint32_t columns, rows;
} lm_blocks;

/* What encode_tile found inside one tile; the host sums these. */
typedef struct lm_tile_report {
    uint32_t struct_size;
    uint32_t reserved;
    uint64_t nan_samples, negative_samples, overflowed_samples;
    uint64_t covered_texels;
    /* Covered, and brighter than max_light; or a highlight that its block has over 25% off. */
    uint64_t clipped_texels;
} lm_tile_report;

/* Each tile call says which lists it reads and writes, and ignores the others. Lists are in the
 * order of input_info, plane_info and output_info; a short list ends in NULLs. Any output may be
 * NULL. The plugin writes only what lies inside the tile. */
typedef struct lm_tile {
    uint32_t struct_size;
    uint32_t level, layer;
    uint32_t x, y, width, height;
    uint32_t input_count, plane_count, output_count;
    const lm_image *const *inputs;
    const lm_blocks *const *planes;
    const lm_image *const *outputs;
    lm_tile_report *report; /* may be NULL */
} lm_tile;

/* ---- The table ---------------------------------------------------------------------------- */

typedef struct lm_plugin_v1 {
    uint32_t struct_size;
    uint32_t version;    /* LM_PLUGIN_VERSION */
    const char *release; /* "1.1.0" */

    /* Later features are tables with versioned names. LM_ERROR_UNSUPPORTED if there is none. */
    lm_status (*get_extension)(const char *name, const void **table, lm_error *error);

    lm_status (*platform_info)(uint32_t index, lm_platform_info *info, lm_error *error);
    /* The formats that any of a platform's GPUs sample, or all if `platform` is NULL. */
    lm_status (*format_info)(const char *platform, uint32_t index, lm_format_info *info,
                             lm_error *error);
    lm_status (*layout_info)(uint32_t index, lm_layout_info *info, lm_error *error);
    /* Every storage that the plugin decodes. */
    lm_status (*storage_info)(uint32_t index, const lm_storage_info **info, lm_error *error);

    /* The smallest size, no less than the request's, that its format allows and that graphics
     * APIs with stricter rules (WebGL, WebGPU) accept too. */
    lm_status (*padded_size)(const lm_encoder_request *request, uint32_t *width, uint32_t *height,
                             lm_error *error);

    /* Opening is cheap. On failure *codec is NULL. */
    lm_status (*open_encoder)(const lm_encoder_request *request, lm_codec **codec, lm_error *error);
    lm_status (*open_decoder)(const lm_decoder_request *request, lm_codec **codec, lm_error *error);
    /* Running and later tile calls on this codec return LM_ERROR_CANCELLED. It is final. */
    lm_status (*cancel)(lm_codec *codec, lm_error *error);
    /* NULL is allowed. */
    lm_status (*close)(lm_codec *codec, lm_error *error);

    lm_status (*codec_info)(const lm_codec *codec, lm_codec_info *info, lm_error *error);
    lm_status (*input_info)(const lm_codec *codec, uint32_t index, lm_image_info *info,
                            lm_error *error);
    lm_status (*plane_info)(const lm_codec *codec, uint32_t index, lm_plane_info *info,
                            lm_error *error);
    lm_status (*output_info)(const lm_codec *codec, uint32_t index, lm_image_info *info,
                             lm_error *error);
    /* The options that this encoder's format, layout and source take: all that an export dialog
     * needs. Every encoder has "quality". */
    lm_status (*option_info)(const lm_codec *codec, uint32_t index, lm_option_info *info,
                             lm_error *error);
    /* Where a block stands, counted in blocks, in its level as GPUs and files hold it. */
    lm_status (*block_position)(const lm_codec *codec, uint32_t plane, uint32_t level,
                                uint32_t column, uint32_t row, uint64_t *position, lm_error *error);

    /* Reads inputs. Feed every texel of level 0 of each layer once, in any order. */
    lm_status (*analyse_tile)(lm_codec *codec, const lm_tile *tile, lm_error *error);
    /* Chooses the parameters. Call it once, even if no tile was fed. With no tile it fails, unless
     * the format has nothing to choose or the request gave it all; `coverage=auto` then trusts
     * any alpha, and `exposure=auto` is 1. A decoder is opened in the state that this call leaves.
     */
    lm_status (*finish_analysis)(lm_codec *codec, lm_error *error);

    /* The decode parameters, after finish_analysis. */
    lm_status (*parameter_info)(const lm_codec *codec, uint32_t index, lm_parameter *parameter,
                                lm_error *error);
    /* Text calls set *length, which leaves out the NUL, even if the text does not fit. `text` may
     * be NULL if `capacity` is 0. A host may add members of its own to the JSON. */
    lm_status (*parameters_json)(const lm_codec *codec, char *text, uint32_t capacity,
                                 uint32_t *length, lm_error *error);
    /* Source of a function that turns sampled values into light. `language` is "glsl", "glsl-es"
     * or "hlsl"; `flags` is LM_SHADER_. Works in any state. */
    lm_status (*shader_text)(const lm_codec *codec, const char *language, uint32_t flags,
                             char *text, uint32_t capacity, uint32_t *length, lm_error *error);

    /* The calls below come after finish_analysis. An encoder can make all of them. */

    /* Reads inputs; writes planes and the report. After a failure the tile's blocks are void. */
    lm_status (*encode_tile)(lm_codec *codec, const lm_tile *tile, lm_error *error);
    /* Reads inputs; writes outputs as a lossless format would decode them: cleaned light, or the
     * fit of a directional set. The first output's fourth channel is the coverage in use. Needs
     * no apron and no alignment. Encoders only. */
    lm_status (*reference_tile)(lm_codec *codec, const lm_tile *tile, lm_error *error);
    /* Reads planes; writes outputs, at texel centres. Channels that an output lacks are 1. A set
     * in world space also reads its "normals" input, if that is given. */
    lm_status (*decode_tile)(lm_codec *codec, const lm_tile *tile, lm_error *error);
    /* The GPU's half of decode_tile. Reads planes; writes an output for each plane: the RGBA that
     * a sampler returns, in that plane's own coordinates. Needs no planes but those asked for. */
    lm_status (*sample_tile)(lm_codec *codec, const lm_tile *tile, lm_error *error);
    /* The shader's half. Its inputs are an RGBA image for each plane, all of one size and filtered
     * as the host likes, then the normals of a set in world space, if any; it writes outputs. The
     * tile is any rectangle inside those windows: the codec's size plays no part. */
    lm_status (*resolve_tile)(lm_codec *codec, const lm_tile *tile, lm_error *error);
} lm_plugin_v1;

/* ---- Extensions --------------------------------------------------------------------------- */

typedef void lm_task(void *context, uint32_t index);

/* The host's threads. `run` calls task(context, index) once for each index below `count`, in any
 * order and as many at once as it likes, and returns when all have ended. */
typedef struct lm_workers {
    uint32_t struct_size;
    uint32_t reserved;
    void *user;
    void (*run)(void *user, uint32_t count, lm_task *task, void *context);
} lm_workers;

#define LM_PARALLEL_EXTENSION "parallel/1"
typedef struct lm_parallel_v1 {
    uint32_t struct_size;
    uint32_t reserved;
    /* The table's finish_analysis, with its trial encodings shared out. The result is the same.
     * `workers` may be NULL. */
    lm_status (*finish_analysis)(lm_codec *codec, const lm_workers *workers, lm_error *error);
} lm_parallel_v1;

#define LM_SHADING_EXTENSION "shading/1"
typedef struct lm_shading_v1 {
    uint32_t struct_size;
    uint32_t reserved;
    /* The light of one texel for a normal, as the shader's lm_shade gives it. outputs[n] is the
     * texel's four floats in output n. `normal` is of unit length, in the set's own space. A plain
     * lightmap, which has one output, gives its light for every normal. Works in any state. */
    lm_status (*shade)(const lm_codec *codec, const float *const *outputs, const float normal[3],
                       float light[3], lm_error *error);
    /* The same by the baker's own formula, before any fit. inputs[n] is the texel's channels in
     * input n, or NULL for an optional one. Encoders only. */
    lm_status (*shade_source)(const lm_codec *codec, const float *const *inputs,
                              const float normal[3], float light[3], lm_error *error);
} lm_shading_v1;

/* A mesh says which texels are seen, how large they are, and which of them meet on a surface.
 *
 *   open_mesh -> add_triangles... -> finish_mesh -> use_mesh on any codecs -> close_mesh
 *
 * Results also depend on the triangles and their order, but never on how they were batched.
 * add_triangles, finish_mesh and close_mesh need their mesh to themselves, but for cancel_mesh;
 * use_mesh needs its codec to itself. With a mesh, a codec's calls change as follows.
 *
 * Coverage   At every level it comes from the mesh: the square root of surface_tile's weight, up
 *            to 1. Alpha, a mask and the `coverage` option are ignored.
 * Analysis   wants_analysis stays 1. With `seams=stitch`, feed all of level 0 even if the
 *            request gave `parameters`: finish_analysis fails if it lacks a seam's texels.
 * Stitching  With `seams=stitch`, level 0 is changed along the seams and in charts that the baker
 *            missed. reference_tile gives that light: measure against it, and filter mips from it.
 * Normals    The "normals" input is optional. Where it is NULL, the mesh's take its place, but not
 *            in resolve_tile, whose tile has no place in the map. */
typedef struct lm_mesh lm_mesh;

typedef struct lm_mesh_request {
    uint32_t struct_size;
    uint32_t reserved;
    /* NULL: malloc. Copied; `user` must outlive the mesh and the codecs that use it. */
    const lm_allocator *allocator;
} lm_mesh_request;

/* Triangles in world space, in any unit. Corners at one place are joined, across batches too, so
 * a soup serves as well as indices. An edge is smooth where two triangles run along it in opposite
 * directions and their normals at both ends are within 20 degrees. */
typedef struct lm_triangles {
    uint32_t struct_size;
    uint32_t triangle_count, vertex_count;
    uint32_t index_bytes;  /* 2 or 4 */
    const void *indices;   /* three unsigned for each triangle; NULL: the vertices in order */
    const void *positions; /* three floats for each vertex */
    const void *uvs;       /* two floats: see lm_mesh_placement */
    const void *normals;   /* three floats, of any length; NULL: flat, facing counter-clockwise */
    int64_t position_stride, uv_stride, normal_stride; /* as lm_image's */
    const void *pages; /* a uint32_t for each triangle: its layer; NULL: all are in `page` */
    uint32_t page;
    uint32_t reserved;
} lm_triangles;

typedef struct lm_mesh_info {
    uint32_t struct_size;
    uint32_t triangles;            /* in use. Those of the next two counts are left out */
    uint32_t degenerate_triangles; /* with no area in the world */
    uint32_t invalid_triangles;    /* with NaN or infinity in a position or a UV */
    uint32_t outside_triangles;    /* in use, but with a UV well outside 0 to 1 */
    uint32_t pages;                /* one more than the highest */
    uint32_t charts;
    uint32_t seams, borders; /* edges: see edge_info */
    uint32_t reserved;
    double area, seam_length; /* in the world */
} lm_mesh_info;

/* A seam is a smooth edge that the atlas cuts, so it has two sides. A border is any other edge of
 * a chart, and its second side repeats the first. */
typedef struct lm_mesh_edge {
    uint32_t struct_size;
    uint32_t is_seam;
    uint32_t page[2];
    float uv[2][2][2]; /* [side][end][u, v]. An end is the same place in the world on both sides */
    float length;      /* in the world */
    uint32_t reserved;
} lm_mesh_edge;

enum {
    LM_MESH_FLIP_V = 1 << 0 /* V is 1, not 0, at the start of row 0 */
};

/* UVs from 0 to 1 span so many texels of level 0, from its first on. Less than the codec's size
 * means that the map was padded, and 0 means the codec's size. */
typedef struct lm_mesh_placement {
    uint32_t struct_size;
    uint32_t flags; /* LM_MESH_ */
    uint32_t width, height;
} lm_mesh_placement;

/* Why a mesh may not belong to a map. The plugin uses it all the same, and hosts warn or refuse. */
enum {
    LM_MISFIT_OVERLAP = 1 << 0,    /* charts lie over one another, as a material's UVs do */
    LM_MISFIT_OUTSIDE = 1 << 1,    /* UVs leave the map */
    LM_MISFIT_FLIPPED = 1 << 2,    /* the light fits far better with V the other way up */
    LM_MISFIT_OTHER_BAKE = 1 << 3, /* the light fits neither way up */
    LM_MISFIT_NO_AREA = 1 << 4     /* the UVs span no area of the map: they may all be 0 */
};

/* Shares are from 0 to 1. */
typedef struct lm_mesh_fit {
    uint32_t struct_size;
    uint32_t misfits;    /* LM_MISFIT_ */
    float covered_share; /* of the map, under the mesh */
    float overlap_share; /* of that, under more than one triangle */
    float outside_share; /* of the surface, with UVs outside the map */
    /* The rest, and the misfits that need the light, are 0 until all of level 0 has been fed and
     * finish_analysis has run. */
    uint32_t has_seen_light;
    float unlit_share, flipped_unlit_share; /* of the charts, on black texels */
    float missed_share;                     /* of the lit texels, far from any chart */
    uint32_t stitched_seams, filled_charts; /* 0 with `seams=keep` */
    uint32_t reserved;
} lm_mesh_fit;

#define LM_MESH_EXTENSION "mesh/1"
typedef struct lm_mesh_v1 {
    uint32_t struct_size;
    uint32_t max_triangles; /* in one mesh; more are LM_ERROR_UNSUPPORTED */

    /* `request` may be NULL. On failure *mesh is NULL. */
    lm_status (*open_mesh)(const lm_mesh_request *request, lm_mesh **mesh, lm_error *error);
    /* Copies them. A batch that fails adds nothing. */
    lm_status (*add_triangles)(lm_mesh *mesh, const lm_triangles *triangles, lm_error *error);
    /* Finds the charts and the seams. Call it once; the mesh is constant from then on. */
    lm_status (*finish_mesh)(lm_mesh *mesh, lm_error *error);
    /* Running and later calls of the two above return LM_ERROR_CANCELLED. It is final. */
    lm_status (*cancel_mesh)(lm_mesh *mesh, lm_error *error);
    /* NULL is allowed. Codecs that use the mesh keep what they need of it. */
    lm_status (*close_mesh)(lm_mesh *mesh, lm_error *error);

    /* These need a finished mesh. The list has the seams first, and then the borders. */
    lm_status (*mesh_info)(const lm_mesh *mesh, lm_mesh_info *info, lm_error *error);
    lm_status (*edge_info)(const lm_mesh *mesh, uint32_t index, lm_mesh_edge *edge,
                           lm_error *error);
    /* Once for a codec: for an encoder before its first analyse_tile, for a decoder at any time.
     * `placement` may be NULL. A mesh with no triangle in use, or with more pages than the encoder
     * has layers, is LM_ERROR_REQUEST. The codec's `cancel` stops it. */
    lm_status (*use_mesh)(lm_codec *codec, lm_mesh *mesh, const lm_mesh_placement *placement,
                          lm_error *error);

    /* These need a codec that has a mesh, in any state; without one they are LM_ERROR_STATE. */
    lm_status (*fit_info)(const lm_codec *codec, lm_mesh_fit *fit, lm_error *error);
    /* Reads nothing, at any level, and needs no alignment. Writes two outputs. The first channel
     * of the first is the texel's weight: the world-space area that a bilinear sampler shows of
     * it, over that of a usual texel inside a chart. The second is the surface's unit normal. Both
     * are 0 where nothing is seen. */
    lm_status (*surface_tile)(lm_codec *codec, const lm_tile *tile, lm_error *error);
} lm_mesh_v1;

/* The one exported symbol. Returns the lm_plugin_v1 for version 1, and NULL for a version that the
 * library does not have. */
typedef const void *(*lm_plugin_entry_fn)(uint32_t version);
const void *lm_plugin_entry(uint32_t version);

#ifdef __cplusplus
}
#endif

#endif
