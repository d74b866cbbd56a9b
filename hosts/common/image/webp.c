/* WebP. OpenImageIO multiplies its colours by alpha, which ruins RGBM. */
#include <string.h>
#include <webp/decode.h>

#include "image/readers.h"
#include "system/common.h"
#include "system/file.h"

typedef struct webp_image {
    image_file base;
    image_part part;
    uint8_t *rgba;
} webp_image;

static bool read_webp(image_file *base, const image_rows *rows, host_error *error)
{
    (void)error;
    const webp_image *image = (webp_image *)base;
    for (uint32_t y = rows->y; y < rows->y + rows->count; y++)
        image_copy_integer_row(base, rows, y, image->rgba + (size_t)y * image->part.width * 4, 1,
                               4);
    return true;
}

static void close_webp(image_file *base)
{
    WebPFree(((webp_image *)base)->rgba);
    free(base);
}

static bool decode_webp(const image_input *input, webp_image *image, host_error *error)
{
    size_t size = (size_t)input->size;
    uint8_t *bytes = allocate_zeroed(size, 1, error);
    bool ok = bytes && file_read_at(input->stream, input->path, 0, bytes, size, error);
    WebPBitstreamFeatures features;
    if (ok && WebPGetFeatures(bytes, size, &features) == VP8_STATUS_OK) {
        uint32_t channels = features.has_alpha ? 4 : 3;
        image->part = (image_part){NULL, (uint32_t)features.width, (uint32_t)features.height,
                                   channels, image_plain_channels(channels)};
        image->rgba = WebPDecodeRGBA(bytes, size, NULL, NULL);
    }
    free(bytes);
    return ok &&
           (image->rgba || fail(error, CODE_INVALID_FILE,
                                "%s: the WebP is truncated, damaged or animated", input->path));
}

bool read_webp_header(const image_input *input, image_file **opened, host_error *error)
{
    if (memcmp(input->head, "RIFF", 4) != 0 || memcmp(input->head + 8, "WEBP", 4) != 0)
        return true;
    webp_image *image = allocate_zeroed(1, sizeof *image, error);
    if (!image || !decode_webp(input, image, error)) {
        free(image);
        return false;
    }
    (void)fclose(input->stream);
    image->base = (image_file){.path = input->path,
                               .parts = &image->part,
                               .part_count = 1,
                               .is_integer = true,
                               .read = read_webp,
                               .close = close_webp};
    *opened = &image->base;
    return true;
}
