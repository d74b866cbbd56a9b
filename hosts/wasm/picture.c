#include "picture.h"

#include <string.h>

#include "image/decoded.h"
#include "pipeline/encode.h"
#include "system/common.h"
#include "system/file.h"

/* Of a larger image every second texel is taken, or every third, and so on. */
enum { MAX_PICTURE_SIDE = 4096, STRIP_ROWS = 64, RGBA = 4 };

typedef struct picture {
    image_file *image;
    uint32_t page_width, page_height, step, width, height;
    int32_t places[MAX_IMAGE_CHANNELS];
    float *strip, *texels;
} picture;

static void keep_row(const picture *out, uint32_t page, uint32_t y, const float *row)
{
    uint32_t upright = out->image->tags.bottom_up ? out->page_height - 1 - y : y;
    uint32_t stacked = page * out->page_height + upright;
    if (stacked % out->step)
        return;
    float *to = out->texels + (size_t)(stacked / out->step) * out->width * RGBA;
    for (size_t x = 0; x < out->width; x++)
        memcpy(to + x * RGBA, row + x * out->step * RGBA, RGBA * sizeof *to);
}

static bool read_page(const picture *out, uint32_t page, host_error *error)
{
    image_rows rows = {page, .places = out->places, .data = out->strip, .texel_floats = RGBA};
    size_t row_floats = (size_t)out->image->parts->width * RGBA;
    for (; rows.y < out->page_height; rows.y += rows.count) {
        rows.count = min_u32(STRIP_ROWS, out->page_height - rows.y);
        if (!out->image->read(out->image, &rows, error))
            return false;
        for (uint32_t i = 0; i < rows.count; i++)
            keep_row(out, page, rows.y + i, out->strip + i * row_floats);
    }
    return true;
}

static bool save(const picture *out, const char *path, host_error *error)
{
    const uint32_t header[] = {out->width, out->height, out->step};
    size_t bytes = (size_t)out->width * out->height * RGBA * sizeof(float);
    output_file *file = output_open(path, error);
    if (file && output_write(file, header, sizeof header, error) &&
        output_write(file, out->texels, bytes, error))
        return output_commit(&file, 1, error);
    output_discard(file);
    return false;
}

/* Closes the image, which may be NULL. Its light is its first three channels. */
static bool write_picture(image_file *image, const char *path, host_error *error)
{
    if (!image)
        return false;
    const image_part *part = image->parts;
    const uint32_t *unpadded = image->tags.source_size;
    picture out = {image, .page_width = unpadded[0] ? unpadded[0] : part->width,
                   .page_height = unpadded[1] ? unpadded[1] : part->height};
    uint32_t stack_height = out.page_height * image->part_count;
    out.step = divide_up(max_u32(out.page_width, stack_height), MAX_PICTURE_SIDE);
    out.width = divide_up(out.page_width, out.step);
    out.height = divide_up(stack_height, out.step);
    for (uint32_t c = 0; c < part->channel_count; c++)
        out.places[c] = c < 3 ? (int32_t)c : strcmp(part->channel_names[c], "A") == 0 ? 3 : -1;
    out.strip = allocate_zeroed((size_t)part->width * STRIP_ROWS, RGBA * sizeof(float), error);
    out.texels = allocate_zeroed((size_t)out.width * out.height, RGBA * sizeof(float), error);
    bool ok = out.strip && out.texels;
    for (uint32_t page = 0; ok && page < image->part_count; page++)
        ok = read_page(&out, page, error);
    ok = ok && save(&out, path, error);
    free(out.strip);
    free(out.texels);
    image_close(image);
    return ok;
}

static bool write_reference_picture(const command *asked, work *job, lightmap *map,
                                    host_error *error)
{
    row_source *rows = lightmap_rows(map);
    convert_settings settings = asked->settings;
    settings.surface = lightmap_mesh(map);
    lm_codec *encoder = settings_open_reference(asked->api, &settings, rows->width, rows->height,
                                                rows->layers, error);
    bool ok = encoder && analyse_source(job, encoder, rows, 1, error) &&
              write_picture(image_from_reference(asked->api, encoder, rows, true, 1, error),
                            asked->output, error);
    asked->api->close(encoder, NULL);
    return ok;
}

bool write_source_picture(const command *asked, host_error *error)
{
    work job;
    if (!work_begin(&job, asked->api, settings_work(&asked->settings), error))
        return false;
    lightmap *map =
        lightmap_open(asked->api, &asked->settings, asked->inputs, asked->input_count, error);
    bool ok = map && lightmap_set_flip(map, lightmap_found(map)->bottom_up, error) &&
              write_reference_picture(asked, &job, map, error);
    lightmap_close(map);
    work_end(&job);
    return ok;
}

bool write_texture_picture(const command *asked, host_error *error)
{
    return write_picture(image_open_texture(asked->api, asked->inputs[0], 1, error), asked->output,
                         error);
}
