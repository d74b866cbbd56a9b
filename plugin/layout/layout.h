/* A layout says which textures make up a lightmap, and what they hold. Its first planes and its
 * first output are always ordinary light, which the core analyses, encodes and decodes. */
#ifndef LM_LAYOUT_LAYOUT_H
#define LM_LAYOUT_LAYOUT_H

#include "encoding/encoding.h"

/* Opening a codec that needs more fails. */
enum { MAX_INPUTS = 12, MAX_OUTPUTS = 4, MAX_PLANES = 8 };

/* A texture of values from 0 to 1, or of any in a float storage, as a layout asks for it. */
typedef struct data_plane {
    const char *name;
    const char *storage;  /* NULL: that of the light */
    const char *channels; /* the layout's letter for what each of RGBA holds, or '-' */
} data_plane;

typedef struct texture_plane {
    const char *name;
    uint32_t size_shift;
    const storage_job *job;
    const char *channels; /* of a data plane */
} texture_plane;

/* A layout, opened: the planes of each light that it stores, and then its data planes. */
typedef struct texture_set {
    const struct layout *layout;
    const struct layout_source *source;
    light_coder light; /* it has the settings, and serves every light */
    texture_plane planes[MAX_PLANES];
    uint32_t plane_count, first_data_plane;
} texture_set;

/* The GPU_ kinds from which a set may take its data planes. */
typedef struct gpu_choice {
    uint32_t usual;     /* what nearly all of the platform's GPUs sample */
    uint32_t preferred; /* the compressed kind that goes with light that is not compressed */
} gpu_choice;

/* inputs[n] is the source's input n, and the normals follow in world space. NaN, overflow and
 * (unless it is signed or a vector) negative samples are cleaned. One that the host left out has
 * NULL channels. Writes every output; the core then cleans the first and gives it weights. */
typedef void layout_derive_fn(const texture_set *set, const patch *inputs, const patch *outputs);

/* Encodes the planes after the first light's, or with `encodes_light` all. blocks[n] belongs to
 * plane n. outputs[0] has its weights, and is not yet scaled into range. The other outputs may be
 * overwritten. */
typedef lm_status layout_encode_fn(const texture_set *set, const patch *outputs,
                                   const block_window *blocks, workspace *space);

/* sampled[n] is plane n as a shader gets it, and the outputs that are stored as light are already
 * resolved. Completes the outputs. `normals` may be NULL. */
typedef void layout_resolve_fn(const texture_set *set, const patch *sampled, const patch *normals,
                               const patch *outputs);

/* See lm_shading_v1. `light` comes in as the first image's. */
typedef void layout_shade_fn(const texture_set *set, const float *const *images,
                             const float normal[3], float light[3]);

/* A list of inputs or outputs ends with a zeroed entry. */
#define IMAGE(name, channels, flags)                 \
    {                                                \
        sizeof(lm_image_info), flags, name, channels \
    }

/* A kind of input that a layout is made from. */
typedef struct layout_source {
    const lm_image_info *inputs;
    uint32_t options;                         /* TAKES() */
    layout_derive_fn *derive[CPU_TIER_COUNT]; /* NULL if the one input is the one output */
    layout_shade_fn *shade;                   /* from the inputs; NULL for plain light */
    const struct sh_convention *convention;   /* of spherical harmonics */
    bool is_in_world_space;                   /* unless the host says otherwise */
} layout_source;

typedef struct layout {
    lm_layout_info info;
    const layout_source *sources; /* one for each of info.sources; a decoder has the first */
    uint32_t parameters;          /* TAKES(): options that go into the JSON */
    const lm_image_info *outputs;
    /* After the first, this many outputs are stored as light too, in planes of these names. */
    int further_lights;
    const char *const (*further_light_planes)[MAX_LIGHT_PLANES];

    bool needs_normals; /* in world space */
    bool is_one_array;  /* see LM_FORMAT_ONE_ARRAY */
    bool encodes_light;

    /* All NULL for a plain lightmap. The list of data planes is NULL past its end. */
    const data_plane *(*data_plane_at)(const texture_set *set, gpu_choice gpus, int index);
    layout_encode_fn *encode[CPU_TIER_COUNT];
    layout_resolve_fn *resolve[CPU_TIER_COUNT];
    layout_shade_fn *shade;
    /* GLSL functions that follow lm_decode and shade a normal. */
    void (*shader)(const texture_set *set, text *out);
} layout;

extern const layout plain_layout;

static inline bool is_directional(const texture_set *set)
{
    return set->layout->shade != NULL;
}

static inline bool is_world_space(const texture_set *set)
{
    return choice_of(&set->light.settings, OPTION_SPACE) == SPACE_WORLD;
}

/* The planes hold negative values. */
static inline bool is_signed_set(const texture_set *set, uint32_t parameters)
{
    return (parameters & TAKES(FORM)) &&
           choice_of(&set->light.settings, OPTION_FORM) == FORM_SIGNED;
}

#endif
