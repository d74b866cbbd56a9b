/* The whole of a conversion, as every host does it. It streams, on all cores, and prints nothing.
 *
 *     convert_settings settings = {.format = "rgbm-bc3"};
 *     convert_result result;
 *     if (convert_files(plugin.api, &settings, &input, 1, "hut.ktx2", &result, &error))
 *         convert_result_free(&result);
 */
#ifndef LM_HOST_PIPELINE_CONVERT_H
#define LM_HOST_PIPELINE_CONVERT_H

#include "engine/advice.h"
#include "measure/measures.h"
#include "source/lightmap.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MAX_OUTPUT_FILES = MAX_TEXTURE_PLANES + 1 };

typedef struct convert_result {
    const char *format, *layout; /* the plugin's strings */
    texture_shape shape;
    uint32_t source_width, source_height; /* less than the shape's after padding */
    double bits_per_texel;
    uint64_t texture_bytes; /* in GPU memory */
    uint64_t file_bytes;
    lm_tile_report report; /* of level 0 */
    double exposure;       /* at which the encoder judged the light; 0 if there was none */
    measures error;
    lm_mesh_info mesh;  /* all zero without one */
    bool is_over_limit; /* only inside the pipeline */
    char *parameters;   /* JSON */
    engine_advice advice;
    char *files[MAX_OUTPUT_FILES];
    uint32_t file_count;
    warning_list warnings;
} convert_result;

/* Encodes to the file `output`, or with NULL only measures. No file of the lightmap is ever
 * replaced. After a failure nothing is written, and `result` holds nothing to free. */
bool convert_lightmap(const lm_plugin_v1 *api, const convert_settings *settings, lightmap *map,
                      const char *output, convert_result *result, host_error *error);
/* lightmap_open, but a Godot atlas stays whole if the output cannot hold its pages, a .glb's pages
 * are stacked, and a directional bake that the settings' engine draws is read as one. */
lightmap *open_for_output(const lm_plugin_v1 *api, const convert_settings *settings,
                          const char *const *inputs, uint32_t input_count, const char *output,
                          host_error *error);
/* open_for_output, then convert_lightmap. */
bool convert_files(const lm_plugin_v1 *api, const convert_settings *settings,
                   const char *const *inputs, uint32_t input_count, const char *output,
                   convert_result *result, host_error *error);
/* The same with a ready mip chain: the inputs are settings->levels equal groups, level 0 first. */
bool convert_levels(const lm_plugin_v1 *api, const convert_settings *settings,
                    const char *const *inputs, uint32_t input_count, const char *output,
                    convert_result *result, host_error *error);
/* The same for pixels in memory: see image_from_memory. */
bool convert_pixels(const lm_plugin_v1 *api, const convert_settings *settings, const char *name,
                    const lm_image *pixels, const char *output, convert_result *result,
                    host_error *error);

/* Decodes one level to an EXR of linear light, with the pages of an array stacked. Of `settings`
 * it uses flip, the normals, may_write, threads and progress. */
bool decode_file(const lm_plugin_v1 *api, const convert_settings *settings, const char *input,
                 uint32_t level, const char *output, convert_result *result, host_error *error);

/* Writes to an EXR what the encoder would be asked to store: cleaned linear light, or the fit of a
 * directional set. */
bool write_reference(const lm_plugin_v1 *api, const convert_settings *settings, lightmap *map,
                     const char *output, convert_result *result, host_error *error);

/* Measures a compressed file against the files that it was made from, as deep as
 * settings->measure says (all, if nothing). It follows the file's origin, padding and number of
 * pages. */
bool compare_files(const lm_plugin_v1 *api, const convert_settings *settings, const char *texture,
                   const char *const *sources, uint32_t source_count, measures *result,
                   host_error *error);

/* The failure for an output that is an input. Returns false. */
bool refuse_overwriting(const char *input, host_error *error);

void convert_result_free(convert_result *result);

#ifdef __cplusplus
}
#endif

#endif
