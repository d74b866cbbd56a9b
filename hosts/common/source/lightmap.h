/* Binds image files to a codec's inputs: picks layers, finds companion files, undoes the input's
 * encoding, cuts stacks into pages and flips. */
#ifndef LM_HOST_SOURCE_LIGHTMAP_H
#define LM_HOST_SOURCE_LIGHTMAP_H

#include "settings.h"
#include "source/rows.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct lightmap lightmap;

/* With settings->array each path is a page. Otherwise one path has all the inputs as its layers,
 * or several paths are the inputs in order. A compressed lightmap is decoded. The settings are
 * copied, and their strings and `paths` must outlive the lightmap. It then serves any settings with
 * the same source, inputs and flip, so one can be encoded to many formats. */
lightmap *lightmap_open(const lm_plugin_v1 *api, const convert_settings *settings,
                        const char *const *paths, uint32_t count, host_error *error);
/* The same for one open image, which it closes in the end, or at once on failure. */
lightmap *lightmap_from_image(const lm_plugin_v1 *api, const convert_settings *settings,
                              image_file *image, host_error *error);
/* NULL is allowed. */
void lightmap_close(lightmap *map);

/* The lightmap owns these rows. It keeps a small image in memory once it has been read. */
row_source *lightmap_rows(lightmap *map);
/* Whether it was asked for as an array, even of one page. */
bool lightmap_is_array(const lightmap *map);
/* Whether writing to `path` would replace one of its files. */
bool lightmap_reads(const lightmap *map, const char *path);

/* The names that settings->layer can take for this image: a list that ends in NULL, in one
 * allocation for the caller to free. Channels outside any layer are the layer "RGB". */
char **image_colour_layers(const image_file *image, host_error *error);

#ifdef __cplusplus
}
#endif

#endif
