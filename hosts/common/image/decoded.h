/* A compressed lightmap as an image of linear light. */
#ifndef LM_HOST_IMAGE_DECODED_H
#define LM_HOST_IMAGE_DECODED_H

#include "container/reader.h"
#include "image/image.h"
#include "tiles/rows.h"

#ifdef __cplusplus
extern "C" {
#endif

/* One level of the texture, with a part for each array layer. A plain lightmap has the channels R,
 * G and B; a set has "irradiance.R" and so on, unless it is one array, whose layers stay
 * parts of their own. The reader must outlive the image. `normals` is
 * NULL, or for a set in world space an image of this level's size, which must outlive it too. */
image_file *image_from_texture(const lm_plugin_v1 *api, texture_reader *reader, uint32_t level,
                               uint32_t threads, image_file *normals, host_error *error);

/* Makes such an image convert any other primaries, with a warning. Call it before reading. */
void image_decode_to_bt709(image_file *decoded);
/* codec_describe for its decoder, or the like for a storage that the plugin lacks. */
bool texture_describe(const lm_plugin_v1 *api, const texture_info *info, codec_description *codec,
                      host_error *error);

/* Level 0 as a source: another tool's texture has its alpha too, and an AVIF's set in world space
 * the layer "normals" of stand_in_normals.h. The first takes over the reader, which may be NULL,
 * and closes it at once on failure. */
image_file *image_owning_texture(const lm_plugin_v1 *api, texture_reader *reader, uint32_t threads,
                                 host_error *error);
image_file *image_open_texture(const lm_plugin_v1 *api, const char *path, uint32_t threads,
                               host_error *error);

/* What a lossless format would decode `source` to. With `has_alpha` its coverage is the channel A.
 * The encoder must be past its analysis, and both must outlive the image. */
image_file *image_from_reference(const lm_plugin_v1 *api, lm_codec *encoder, row_source *source,
                                 bool has_alpha, uint32_t threads, host_error *error);

#ifdef __cplusplus
}
#endif

#endif
