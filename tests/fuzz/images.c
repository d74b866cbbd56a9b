/* The image readers that are ours: lmktx's EXR checks ahead of tinyexr, and the hosts' EXR, DDS,
 * PFM, Radiance and WebP readers. The OpenImageIO module is not in this build. */
#include "exr/reader.h"
#include "harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = file_of(data, size);
    host_error error;
    read_image(open_with_tinyexr_first(NULL, path, &error), path, &error);
    if (size > 0 && data[0] == 'v') /* An EXR has two readers. */
        read_image(image_open(path, &error), path, &error);
    return 0;
}
