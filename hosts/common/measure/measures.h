/* How far a decoded lightmap is from its source. docs/encoders.md defines the measures. */
#ifndef LM_HOST_MEASURE_MEASURES_H
#define LM_HOST_MEASURE_MEASURES_H

#include "settings.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Of level 0, over all layers. For a set they are those of its irradiance. */
typedef struct measures {
    measure_depth depth; /* which of these were taken */
    double display, sampled, rmse, filtered, gutter;
} measures;

/* Measures a compressed file against the files that it was made from, as deep as
 * settings->measure says (all, if nothing). It follows the file's origin, padding and number of
 * pages. */
bool compare_files(const lm_plugin_v1 *api, const convert_settings *settings, const char *texture,
                   const char *const *sources, uint32_t source_count, measures *result,
                   host_error *error);

#ifdef __cplusplus
}
#endif

#endif
