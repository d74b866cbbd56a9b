#include "read_rgba.h"

#include <algorithm>
#include <cstdlib>

#include <OpenImageIO/imageio.h>

float *read_rgba(const char *path, int *width, int *height)
{
    OIIO::ImageSpec hints;
    hints["oiio:UnassociatedAlpha"] = 1;
    auto input = OIIO::ImageInput::open(path, &hints);
    if (!input)
        return nullptr;
    const OIIO::ImageSpec &spec = input->spec();
    *width = spec.width;
    *height = spec.height;
    size_t count = 4 * spec.image_pixels();
    auto *texels = static_cast<float *>(std::malloc(count * sizeof(float)));
    if (!texels)
        return nullptr;
    std::fill_n(texels, count, 1.0f);
    if (input->read_image(0, 0, 0, std::min(spec.nchannels, 4), OIIO::TypeFloat, texels,
                          4 * sizeof(float)))
        return texels;
    std::free(texels);
    return nullptr;
}
