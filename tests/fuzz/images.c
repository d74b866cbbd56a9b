/* The image readers that are ours: lmktx's EXR checks ahead of tinyexr, and the hosts' EXR, DDS,
 * PFM, Radiance and WebP readers, and PNG's colour chunks. The OpenImageIO module is not in this
 * build. */
#include "exr/reader.h"
#include "harness.h"
#include "image/curves.h"
#include "system/file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = file_of(data, size);
    host_error error;
    image_file *image = NULL;
    if (!open_with_tinyexr_first(NULL, path, &image, &error) || image)
        read_image(image, path, &error);
    read_image(image_open(&(image_access){api, 1, size % 2}, path, &error), path, &error);
    if (size > 0 && data[0] == 0x89) {
        image_tags tags = {0};
        FILE *stream = file_open(path, NULL, &error);
        tag_by_png_chunks(&tags, stream);
        (void)fclose(stream);
    }
    return 0;
}
