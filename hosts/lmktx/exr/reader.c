#include "exr/reader.h"

#include <stdlib.h>

#include "exr/chunk.h"

typedef struct exr_image {
    image_file image;
    exr_file file;
    image_part *parts;
    const char **channel_names; /* of all the parts */
    float *band;                /* the last row of chunks, or NULL */
    uint32_t band_part, band_row;
} exr_image;

static void drop_band(exr_image *exr)
{
    free(exr->band);
    exr->band = NULL;
}

static bool load_band(exr_image *exr, uint32_t part_index, uint32_t row, host_error *error)
{
    const exr_part *part = &exr->file.parts[part_index];
    if (exr->band_part != part_index)
        drop_band(exr);
    if (exr->band && exr->band_row == row)
        return true;
    if (!exr->band)
        exr->band =
            calloc((size_t)part->width * part->chunk_height, part->channel_count * sizeof(float));
    if (!exr->band)
        return fail_memory(error);
    exr->band_part = part_index;
    exr->band_row = row;
    for (uint32_t column = 0; column < part->chunk_columns; column++) {
        if (!decode_exr_chunk(&exr->file, part_index, column, row, exr->band, error)) {
            drop_band(exr);
            return false;
        }
    }
    return true;
}

static bool read_rows(image_file *image, const image_rows *rows, host_error *error)
{
    exr_image *exr = (exr_image *)image;
    const exr_part *part = &exr->file.parts[rows->part];
    for (uint32_t i = 0; i < rows->count; i++) {
        uint32_t y = rows->y + i;
        if (!load_band(exr, rows->part, y / part->chunk_height, error))
            return false;
        float *texels = rows->data + (size_t)i * part->width * rows->texel_floats;
        for (size_t channel = 0; channel < part->channel_count; channel++) {
            size_t band_row = channel * part->chunk_height + y % part->chunk_height;
            if (rows->places[channel] >= 0)
                image_copy_samples(exr->band + band_row * part->width, LM_TYPE_FLOAT, sizeof(float),
                                   texels + rows->places[channel], rows->texel_floats, part->width);
        }
    }
    return true;
}

static void close_image(image_file *image)
{
    exr_image *exr = (exr_image *)image;
    if (exr->file.stream)
        (void)fclose(exr->file.stream);
    free_exr_headers(&exr->file);
    drop_band(exr);
    free((void *)exr->channel_names);
    free(exr->parts);
    free(exr);
}

static bool describe_parts(exr_image *exr, host_error *error)
{
    const exr_file *file = &exr->file;
    size_t channel_count = 0;
    for (uint32_t i = 0; i < file->part_count; i++)
        channel_count += file->parts[i].channel_count;
    exr->parts = calloc(file->part_count + 1, sizeof *exr->parts);
    exr->channel_names = calloc(channel_count + 1, sizeof *exr->channel_names);
    if (!exr->parts || !exr->channel_names)
        return fail_memory(error);
    const char **names = exr->channel_names;
    for (uint32_t i = 0; i < file->part_count; i++) {
        const exr_part *part = &file->parts[i];
        exr->parts[i] = (image_part){*part->name ? part->name : NULL, part->width, part->height,
                                     part->channel_count, names};
        for (uint32_t channel = 0; channel < part->channel_count; channel++)
            *names++ = part->channels[channel].name;
    }
    exr->image.parts = exr->parts;
    exr->image.part_count = file->part_count;
    return true;
}

/* A cut file lacks one of these chunks, and a wrong data window does not fit one. */
static bool check_corners(const exr_file *file, host_error *error)
{
    for (uint32_t i = 0; i < file->part_count; i++) {
        const exr_part *part = &file->parts[i];
        if (!decode_exr_chunk(file, i, 0, 0, NULL, error) ||
            !decode_exr_chunk(file, i, part->chunk_columns - 1, part->chunk_rows - 1, NULL, error))
            return false;
    }
    return true;
}

static bool start(exr_image *exr, const char *path, host_error *error)
{
    exr->image.path = exr->file.path = path;
    exr->file.stream = file_open(path, &exr->file.bytes, error);
    return exr->file.stream && read_exr_headers(&exr->file, error);
}

image_file *open_exr(const char *path, const char **obstacle, host_error *error)
{
    *obstacle = NULL;
    exr_image *exr = calloc(1, sizeof *exr);
    if (!exr) {
        fail_memory(error);
        return NULL;
    }
    exr->image.read = read_rows;
    exr->image.close = close_image;
    if (start(exr, path, error)) {
        *obstacle = exr->file.obstacle;
        if (!*obstacle && check_corners(&exr->file, error) && describe_parts(exr, error))
            return &exr->image;
    }
    close_image(&exr->image);
    return NULL;
}

static bool is_exr(const char *path)
{
    host_error ignored;
    FILE *stream = file_open(path, NULL, &ignored);
    if (!stream)
        return false;
    bool found = has_exr_signature(stream);
    (void)fclose(stream);
    return found;
}

bool open_with_tinyexr_first(void *user, const char *path, image_file **image, host_error *error)
{
    (void)user;
    if (!is_exr(path))
        return true;
    const char *obstacle;
    *image = open_exr(path, &obstacle, error);
    if (*image)
        *image = image_with_exr_header(*image, error);
    if (!obstacle)
        return *image != NULL;
    *image = image_open(NULL, path, error);
    if (!*image && error->code == CODE_UNSUPPORTED)
        fail(error, error->code, "%s (tinyexr cannot read %s)", error->message, obstacle);
    return *image != NULL;
}
