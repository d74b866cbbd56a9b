/* Writes an EXR file in strips, whole or not at all, without OpenImageIO. */
#ifndef LM_HOST_PIPELINE_EXR_WRITER_H
#define LM_HOST_PIPELINE_EXR_WRITER_H

#include "image/image.h"
#include "settings/settings.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Writes `part_count` parts of one size as floats, stacked from the top down, with the image's
 * primaries. Of `settings` it uses flip, threads and progress. */
bool image_write_exr(image_file *image, uint32_t first_part, uint32_t part_count, const char *path,
                     const convert_settings *settings, host_error *error);

#ifdef __cplusplus
}
#endif

#endif
