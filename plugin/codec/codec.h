/* An open encoder or decoder. Once analysis is over, tile calls only read it. */
#ifndef LM_CODEC_CODEC_H
#define LM_CODEC_CODEC_H

#include "catalog/catalog.h"

struct lm_codec {
    lm_allocator allocator;
    cpu_tier cpu;
    atomic_bool cancelled;
    bool is_encoder, is_analysed;
    uint32_t width, height, layers;

    const char *format_id, *source_id;
    /* Picks a set's data storages, so a set's JSON names it. NULL: whatever suits the format. */
    const platform *platform;
    uint32_t options, parameters; /* TAKES() */

    texture_set set;
    storage_job data_jobs[MAX_PLANES]; /* by plane */
    int open_jobs;

    lm_image_info inputs[MAX_INPUTS], outputs[MAX_OUTPUTS];
    uint32_t input_count, output_count;
    uint32_t normals_input; /* MAX_INPUTS if there is none */

    uint32_t flags;              /* LM_FORMAT_ */
    int tile_width, tile_height; /* whole blocks of every plane */
    int cell_width, cell_height; /* multiples of those, which encoding needs whole */
    int margin;
    uint32_t findings;  /* LM_FOUND_ */
    bool ignores_alpha; /* analysis found it empty, or not to be coverage */
    workspace_pool workspaces;
    struct survey *survey;   /* while analysis lasts */
    struct surface *surface; /* NULL without a mesh */
};

/* See lm_codec_info. */
static inline float blend_gamma(const lm_codec *codec)
{
    const light_coder *light = &codec->set.light;
    if (codec->parameters & TAKES(GAMMA))
        return light->settings.value[OPTION_GAMMA];
    return light->encoding->blend_gamma > 0 ? light->encoding->blend_gamma : 1;
}

#endif
