/* A layout says which textures make up a lightmap, and what they hold. Its first planes and its
 * first output are always ordinary light, which the core analyses, encodes and decodes. */
#ifndef LM_LAYOUT_LAYOUT_H
#define LM_LAYOUT_LAYOUT_H

#include "encoding/encoding.h"

/* inputs[n] is the codec's input n, with NaN, overflow and (unless it is signed or a vector)
 * negative samples cleaned, or has NULL channels if the host left it out. Writes every output; the
 * core then cleans the first and gives it weights. */
typedef void layout_derive_fn(const lm_codec *codec, const patch *inputs, const patch *outputs);

/* Encodes the planes after the first light's. blocks[n] belongs to the codec's plane n. outputs[0]
 * has its weights, and is not yet scaled into range. The other outputs may be overwritten. */
typedef lm_status layout_encode_fn(const lm_codec *codec, const patch *outputs,
                                   const block_window *blocks, workspace *space);

/* sampled[n] is plane n as a shader gets it, and outputs[0] is already resolved. Writes the other
 * outputs. `normals` may be NULL. */
typedef void layout_resolve_fn(const lm_codec *codec, const patch *sampled, const patch *normals,
                               const patch *outputs);

/* See lm_shading_v1. `light` comes in as the first output's. */
typedef void layout_shade_fn(const float *const *outputs, const float normal[3], float light[3]);

typedef struct layout {
    const char *id, *help;
    const char *const *sources;
    uint32_t source_count;

    /* The options that it takes from this source, and those that go into the JSON: TAKES(). */
    uint32_t (*options)(const char *source);
    uint32_t parameters;

    /* Adds the codec's inputs, outputs and further planes; the first light's planes are there
     * already, and the core adds the coverage mask. A decoder's source is the layout's first. */
    lm_status (*describe)(lm_codec *codec, lm_error *error);

    /* All NULL for a plain lightmap, whose input is its output. */
    layout_derive_fn *derive[CPU_TIER_COUNT];
    layout_encode_fn *encode[CPU_TIER_COUNT];
    layout_resolve_fn *resolve[CPU_TIER_COUNT];
    layout_shade_fn *shade;
    /* GLSL functions that follow lm_decode and shade a normal. */
    void (*shader)(const lm_codec *codec, text *out);
} layout;

extern const layout plain_layout;

const layout *layout_at(uint32_t index);

#endif
