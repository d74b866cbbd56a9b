/* An encoding says how the values that a sampler returns become light. */
#ifndef LM_ENCODING_ENCODING_H
#define LM_ENCODING_ENCODING_H

#include "encoding/statistics.h"
#include "option/options.h"
#include "storage/storage.h"

enum { MAX_LIGHT_PLANES = 2 };

/* A format with its settings: all that it takes to code a light image. */
typedef struct light_coder {
    const struct encoding *encoding;
    settings settings;
    int plane_count;
    storage_job planes[MAX_LIGHT_PLANES];
    float max_light;
} light_coder;

/* `light` is clean and no brighter than max_light. blocks[n] belongs to plane n. */
typedef lm_status encoding_encode_fn(const light_coder *coder, const patch *light,
                                     const block_window *blocks, workspace *space);
/* sampled[n] is plane n's RGBA as a shader gets it: filtered to the size of `light`, and after the
 * sRGB curve. Writes channels 0 to 2. */
typedef void encoding_resolve_fn(const light_coder *coder, const patch *sampled,
                                 const patch *light);

typedef struct encoding {
    const char *id, *help;
    uint32_t flags;      /* LM_FORMAT_ */
    uint32_t options;    /* TAKES(): besides those of every format, and its parameters */
    uint32_t parameters; /* TAKES(): the options that go into the JSON */
    /* A second plane, if the format has one. The first is "light", at full size. */
    const char *second_plane;
    uint32_t second_size_shift;
    float blend_gamma; /* see lm_codec_info; 0 stands for the `gamma` parameter, or else 1 */
    int margin;        /* source texels that `encode` reads past the patch */

    /* LM_STORAGE_SRGB, LM_STORAGE_FLOAT or 0: which variant of its storage it takes. NULL is 0. */
    uint32_t (*variant)(const settings *chosen);
    /* Sets the automatic parameters. If NULL, scale and threshold are chosen by trial encoding. */
    void (*choose)(const light_statistics *statistics, settings *chosen);
    /* Sets max_light, and the transfer of each plane, which starts as that of plain data. */
    void (*prepare)(light_coder *coder);

    /* If NULL, the storage encodes light under the first plane's transfer. */
    encoding_encode_fn *encode[CPU_TIER_COUNT];
    /* If NULL, the first plane's transfer decodes. */
    encoding_resolve_fn *resolve[CPU_TIER_COUNT];

    /* The GLSL statements of `vec3 lm_decode(vec4 texel)`, with `vec4 texel2` for a second plane.
     * A number parameter is `lm_` and its key. */
    const char *(*shader)(const settings *chosen);
} encoding;

extern const encoding hdr_encoding, rgbm_encoding, scaled_encoding;
extern const encoding unity_rgbm_encoding, dldr_encoding;
extern const encoding log_encoding, tone_encoding, rgbe_encoding;
extern const encoding logluv_encoding;
extern const encoding ycocg_encoding, lumachroma_encoding;

/* Call it whenever the settings have changed. */
void prepare_light_coder(light_coder *coder);
/* Scales light into the coder's range, in place, and encodes it. */
lm_status encode_light(const light_coder *coder, const patch *light, const block_window *blocks,
                       workspace *space);
void resolve_light(const light_coder *coder, const patch *sampled, const patch *light);

#endif
