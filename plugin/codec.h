/* An open encoder or decoder. Once analysis is over, tile calls only read it. */
#ifndef LM_CODEC_H
#define LM_CODEC_H

#include "layout/layout.h"

enum { MAX_INPUTS = 12, MAX_OUTPUTS = 4, MAX_PLANES = 8, MAX_DATA_PLANES = 3 };

typedef struct codec_plane {
    const char *name;
    uint32_t size_shift;
    storage_job *job;
} codec_plane;

struct lm_codec {
    lm_allocator allocator;
    cpu_tier cpu;
    atomic_bool cancelled;
    bool is_encoder, is_analysed;
    uint32_t width, height, layers;

    const char *format_id;
    const layout *layout;
    const char *source;
    /* Picks a set's data storages, so a set's JSON names it. NULL: whatever suits the format. */
    const platform *platform;
    uint32_t options, parameters; /* TAKES() */

    light_coder light; /* it has the settings */
    storage_job data_jobs[MAX_DATA_PLANES];
    int data_job_count, open_jobs;

    lm_image_info inputs[MAX_INPUTS], outputs[MAX_OUTPUTS];
    codec_plane planes[MAX_PLANES];
    uint32_t input_count, output_count, plane_count;

    uint32_t flags; /* LM_FORMAT_ */
    int tile_width, tile_height, margin;
    bool alpha_is_empty; /* analysis saw nothing but zeros in it */
    workspace_pool workspaces;
    struct survey *survey; /* while analysis lasts */
};

/* For layout.describe. `flags` is LM_IMAGE_; decoding finds its normals by the name "normals". */
void add_input(lm_codec *codec, const char *name, const char *channel_names, uint32_t flags);
void add_output(lm_codec *codec, const char *name, const char *channel_names, uint32_t flags);
/* Another image for encode_light and resolve_light, with the first light's format and parameters.
 * `second_name` serves a format of two planes. */
void add_light_planes(lm_codec *codec, const char *name, const char *second_name);
/* A plane of values from 0 to 1. Returns its job, for encode_storage. */
storage_job *add_data_plane(lm_codec *codec, const char *name, const storage *data_storage,
                            alpha_use alpha);

#endif
