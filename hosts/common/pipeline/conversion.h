/* One source to one format: sizes, the encoder, the files and the result. */
#ifndef LM_HOST_PIPELINE_CONVERSION_H
#define LM_HOST_PIPELINE_CONVERSION_H

#include "pipeline/convert.h"
#include "tiles/work.h"

typedef struct conversion_request {
    const convert_settings *settings;
    row_source *source;
    lightmap *map;                 /* that the source comes from; NULL in a trial */
    const char *output;            /* NULL only measures */
    double share;                  /* of what is left of the progress bar */
    lightmap *const *given_levels; /* one for each level; NULL has them filtered from the source */
    uint32_t patch_size[2];        /* of a mosaic, whose joins are not measured; or zeros */
    /* If the `display` error is above this, nothing is written, and the result has only `error` and
     * `is_over_limit`. 0 sets no limit. */
    double max_error;
} conversion_request;

bool run_conversion(work *job, const conversion_request *request, convert_result *result,
                    host_error *error);

/* The same for AUTO_FORMAT. The request's settings are a plan's. */
bool run_automatic_conversion(work *job, const conversion_request *request, convert_result *result,
                              host_error *error);

/* Refuses an output that is one of the map's files (`map` may be NULL), or that the settings' own
 * guard refuses; otherwise lists it in the result. */
bool claim_output(const convert_settings *settings, const lightmap *map, const char *path,
                  convert_result *result, host_error *error);
/* Fills in what the codec and the shape say. */
void describe_texture(const codec_description *codec, const texture_shape *shape,
                      convert_result *result);

#endif
