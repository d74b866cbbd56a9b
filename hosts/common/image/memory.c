#include "image/image.h"
#include "system/common.h"

typedef struct memory_image {
    image_file base;
    image_part part;
    lm_image pixels;
} memory_image;

static bool read_memory(image_file *image, const image_rows *rows, host_error *error)
{
    (void)error;
    const lm_image *pixels = &((memory_image *)image)->pixels;
    for (uint32_t y = rows->y; y < rows->y + rows->count; y++)
        image_copy_row(image, rows, y, (const char *)pixels->data + y * pixels->row_stride,
                       pixels->type, (ptrdiff_t)pixels->pixel_stride);
    return true;
}

static void close_memory(image_file *image)
{
    free(image);
}

image_file *image_from_memory(const char *name, const lm_image *pixels, host_error *error)
{
    if (!image_check_size(name, pixels->width, pixels->height, error))
        return NULL;
    if (!pixels->data || pixels->channels < 1 || pixels->channels > 4 ||
        pixels->type > LM_TYPE_HALF) {
        fail(error, CODE_USAGE, "%s: pixels must be one to four floats or halves", name);
        return NULL;
    }
    memory_image *image = allocate_zeroed(1, sizeof *image, error);
    if (!image)
        return NULL;
    image->pixels = *pixels;
    if (!pixels->pixel_stride)
        image->pixels.pixel_stride =
            (int64_t)pixels->channels * (pixels->type == LM_TYPE_HALF ? 2 : 4);
    if (!pixels->row_stride)
        image->pixels.row_stride = llabs(image->pixels.pixel_stride) * pixels->width;
    image->part = (image_part){NULL, pixels->width, pixels->height, pixels->channels,
                               image_plain_channels(pixels->channels)};
    image->base = (image_file){.path = name,
                               .parts = &image->part,
                               .part_count = 1,
                               .read = read_memory,
                               .close = close_memory};
    return &image->base;
}
