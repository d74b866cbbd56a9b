/* The image readers that are ours: lmktx's EXR checks ahead of tinyexr, and the hosts' EXR, DDS,
 * PFM, Radiance, PNG, TGA and WebP readers. The OpenImageIO and OpenEXR modules are not in this
 * build. */
#include "exr/reader.h"
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = file_of(data, size);
    host_error error;
    image_file *image = NULL;
    if (!open_with_tinyexr_first(NULL, path, &image, &error) || image)
        read_image(image, path, &error);
    read_image(image_open(&(image_access){api, 1, size % 2}, path, &error), path, &error);
    return 0;
}
