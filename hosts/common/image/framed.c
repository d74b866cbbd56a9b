#include "image/framed.h"

#include "system/common.h"

typedef struct framed_image {
    image_file base;
    image_file *inner;
    image_part *parts;
    image_box *boxes;
} framed_image;

/* `data` is NULL for a row that the data does not reach. */
static void place_row(const image_file *image, const image_rows *rows, uint32_t y,
                      const float *data)
{
    const image_part *part = &image->parts[rows->part];
    const image_box *box = &image->data_boxes[rows->part];
    float *row = image_row_at(image, rows, y);
    for (uint32_t c = 0; c < part->channel_count; c++) {
        size_t place = (size_t)rows->places[c];
        for (uint32_t x = 0; rows->places[c] >= 0 && x < part->width; x++)
            row[x * rows->texel_floats + place] =
                data && x - box->x < box->width ? data[(x - box->x) * rows->texel_floats + place]
                                                : 0;
    }
}

static bool read_framed(image_file *base, const image_rows *rows, host_error *error)
{
    image_file *inner = ((framed_image *)base)->inner;
    const image_box *box = &base->data_boxes[rows->part];
    uint32_t first = max_u32(rows->y, box->y);
    size_t row_floats = box->width * rows->texel_floats;
    image_rows within = *rows;
    within.y = first - box->y;
    within.count = minus_u32(min_u32(rows->y + rows->count, box->y + box->height), first);
    within.data = allocate_zeroed(within.count * row_floats, sizeof(float), error);
    bool ok = within.data && (!within.count || inner->read(inner, &within, error));
    for (uint32_t y = rows->y; ok && y < rows->y + rows->count; y++)
        place_row(base, rows, y,
                  y - first < within.count ? within.data + (y - first) * row_floats : NULL);
    free(within.data);
    return ok;
}

static void close_framed(image_file *base)
{
    framed_image *image = (framed_image *)base;
    image_close(image->inner);
    free(image->parts);
    free(image->boxes);
    free(image);
}

static bool has_other_size(const image_part *part, const image_frame *frame)
{
    return frame->width != part->width || frame->height != part->height;
}

static bool is_inset(const image_part *part, const image_frame *frame)
{
    return has_other_size(part, frame) && frame->data_x >= 0 && frame->data_y >= 0 &&
           frame->data_x + part->width <= frame->width &&
           frame->data_y + part->height <= frame->height;
}

static bool place_parts(framed_image *image, const image_frame *frames, host_error *error)
{
    for (uint32_t i = 0; i < image->base.part_count; i++) {
        image_part *part = &image->parts[i];
        *part = image->inner->parts[i];
        image->boxes[i] = (image_box){0, 0, part->width, part->height};
        if (!is_inset(part, &frames[i]))
            continue;
        if (!image_check_size(image->base.path, frames[i].width, frames[i].height, error))
            return false;
        image->boxes[i].x = (uint32_t)frames[i].data_x;
        image->boxes[i].y = (uint32_t)frames[i].data_y;
        part->width = (uint32_t)frames[i].width;
        part->height = (uint32_t)frames[i].height;
    }
    return true;
}

static image_file *wrap(image_file *inner, const image_frame *frames, host_error *error)
{
    framed_image *image = allocate_zeroed(1, sizeof *image, error);
    if (!image) {
        image_close(inner);
        return NULL;
    }
    image->inner = inner;
    image->base = *inner;
    image->base.read = read_framed;
    image->base.close = close_framed;
    image->base.parts = image->parts =
        allocate_zeroed(inner->part_count, sizeof(image_part), error);
    image->base.data_boxes = image->boxes =
        allocate_zeroed(inner->part_count, sizeof(image_box), error);
    if (image->parts && image->boxes && place_parts(image, frames, error))
        return &image->base;
    close_framed(&image->base);
    return NULL;
}

image_file *image_framed(image_file *image, const image_frame *frames, host_error *error)
{
    bool any_is_inset = false;
    for (uint32_t i = 0; i < image->part_count; i++) {
        const image_part *part = &image->parts[i];
        if (is_inset(part, &frames[i]))
            any_is_inset = true;
        else if (has_other_size(part, &frames[i]))
            warn_user(&image->tags.warnings,
                      "its data window reaches outside its display window; the data window is "
                      "taken as the lightmap");
    }
    return any_is_inset ? wrap(image, frames, error) : image;
}
