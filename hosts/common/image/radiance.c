/* Radiance .hdr. Writers differ in the first line, the line ends, the FORMAT line, the row order
 * and the run-length scheme, and OpenImageIO takes only some of them. */
#include <cjson/cJSON.h>
#include <math.h>
#include <string.h>

#include "image/curves.h"
#include "image/readers.h"
#include "system/common.h"
#include "system/file.h"

enum { MAX_HEADER_LINES = 1 << 14, LINE_BYTES = 256, EXPONENT_BIAS = 128 + 8 };

typedef struct radiance_image {
    image_file base;
    image_part part;
    FILE *stream;
    bool bottom_up, mirrored;
    uint64_t position;
    uint64_t *row_offsets; /* in the file's order; known up to rows_seen */
    uint32_t rows_seen;
    uint8_t (*row)[4];
    float units[256]; /* of a mantissa, by exponent byte */
} radiance_image;

static bool take(radiance_image *image, void *bytes, size_t count)
{
    image->position += count;
    return fread(bytes, 1, count, image->stream) == count;
}

static bool read_channel_runs(radiance_image *image, uint32_t channel)
{
    for (uint32_t x = 0; x < image->part.width;) {
        uint8_t code, values[128];
        if (!take(image, &code, 1))
            return false;
        bool is_run = code > 128;
        uint32_t count = is_run ? code - 128u : code;
        if (count == 0 || count > image->part.width - x || !take(image, values, is_run ? 1 : count))
            return false;
        for (uint32_t i = 0; i < count; i++)
            image->row[x++][channel] = values[is_run ? 0 : i];
    }
    return true;
}

/* Plain texels after the first. In the old scheme (1, 1, 1, n) repeats the one before. */
static bool read_flat_row(radiance_image *image)
{
    uint32_t shift = 0;
    for (uint32_t x = 1; x < image->part.width;) {
        uint8_t *texel = image->row[x];
        if (!take(image, texel, 4))
            return false;
        if (texel[0] != 1 || texel[1] != 1 || texel[2] != 1) {
            x++;
            shift = 0;
            continue;
        }
        uint32_t count = (uint32_t)texel[3] << shift;
        if (shift > 8 || count > image->part.width - x)
            return false;
        for (; count > 0; count--, x++)
            memcpy(image->row[x], image->row[x - 1], 4);
        shift += 8;
    }
    return true;
}

static bool read_next_row(radiance_image *image)
{
    uint8_t *first = image->row[0];
    if (!take(image, first, 4))
        return false;
    uint32_t length = (uint32_t)first[2] << 8 | first[3];
    if (first[0] != 2 || first[1] != 2 || (first[2] >= 128 && length != image->part.width))
        return read_flat_row(image);
    bool ok = length == image->part.width;
    for (uint32_t channel = 0; ok && channel < 4; channel++)
        ok = read_channel_runs(image, channel);
    return ok;
}

static bool read_stored_row(radiance_image *image, uint32_t wanted)
{
    for (uint32_t row = min_u32(wanted, image->rows_seen); row <= wanted; row++) {
        if (image->position != image->row_offsets[row] &&
            !file_seek(image->stream, image->row_offsets[row]))
            return false;
        image->position = image->row_offsets[row];
        if (!read_next_row(image))
            return false;
        image->row_offsets[row + 1] = image->position;
        image->rows_seen = max_u32(image->rows_seen, row + 1);
    }
    return true;
}

static bool read_radiance(image_file *base, const image_rows *rows, host_error *error)
{
    radiance_image *image = (radiance_image *)base;
    uint32_t width = image->part.width;
    for (uint32_t y = rows->y; y < rows->y + rows->count; y++) {
        if (!read_stored_row(image, image->bottom_up ? image->part.height - 1 - y : y))
            return fail(error, CODE_INVALID_FILE, "%s: the file is truncated or damaged at row %u",
                        base->path, image->rows_seen);
        float *out = image_row_at(base, rows, y);
        for (uint32_t x = 0; x < width; x++, out += rows->texel_floats) {
            const uint8_t *texel = image->row[image->mirrored ? width - 1 - x : x];
            for (int c = 0; c < 3; c++) {
                if (rows->places[c] >= 0)
                    out[rows->places[c]] = (float)texel[c] * image->units[texel[3]];
            }
        }
    }
    return true;
}

static void close_radiance(image_file *base)
{
    radiance_image *image = (radiance_image *)base;
    if (image->stream)
        (void)fclose(image->stream);
    free(image->row_offsets);
    free(image->row);
    free(image);
}

/* Keeps the start of a long line. */
static bool read_line(radiance_image *image, char line[LINE_BYTES])
{
    size_t length = 0;
    char letter = 0;
    while (take(image, &letter, 1) && letter != '\n') {
        if (length + 1 < LINE_BYTES)
            line[length++] = letter;
    }
    line[length] = '\0';
    return letter == '\n';
}

static bool starts_with_axis(const char *text)
{
    return (text[0] == '-' || text[0] == '+') && (text[1] == 'X' || text[1] == 'Y');
}

static bool parse_size(radiance_image *image, char *line, host_error *error)
{
    const char *path = image->base.path;
    char *second;
    int64_t height = strtoll(line + 2, &second, 10);
    second += strspn(second, " \t");
    if (!starts_with_axis(second) || second[1] == line[1])
        return fail(error, CODE_INVALID_FILE, "%s: its size line is malformed", path);
    if (line[1] != 'Y')
        return fail(error, CODE_UNSUPPORTED, "%s: it is stored by columns; save it by rows", path);
    int64_t width = strtoll(second + 2, NULL, 10);
    image->bottom_up = line[0] == '+';
    image->mirrored = second[0] == '-';
    image->part = (image_part){NULL, (uint32_t)width, (uint32_t)height, 3, image_plain_channels(3)};
    return image_check_size(path, width, height, error);
}

/* With a decimal point under any locale. What is no number is NaN. */
static void parse_numbers(const char *text, double *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        cJSON *number = text ? cJSON_ParseWithOpts(text, &text, false) : NULL;
        numbers[i] = cJSON_GetNumberValue(number);
        cJSON_Delete(number);
    }
}

/* NULL if the line sets another variable. */
static const char *value_of(const char *line, const char *name)
{
    size_t length = strlen(name);
    return strncmp(line, name, length) == 0 && strchr("= \t", line[length])
               ? line + length + strspn(line + length, "= \t")
               : NULL;
}

static void warn_of_factors(image_tags *tags, const char *line, const char *name, size_t count)
{
    const char *value = value_of(line, name);
    double factors[3] = {1, 1, 1};
    parse_numbers(value, factors, value ? count : 0);
    if (factors[0] != 1 || factors[1] != 1 || factors[2] != 1)
        warn_user(&tags->warnings,
                  "its %s=%.*s is not undone: the stored values count as light, and are the baked "
                  "ones times that",
                  name, (int)strcspn(value, "\r"), value);
}

static void take_variable(image_tags *tags, const char *line)
{
    warn_of_factors(tags, line, "EXPOSURE", 1);
    warn_of_factors(tags, line, "COLORCORR", 3);
    if (value_of(line, "FORMAT") && strstr(line, "xyze"))
        (void)primaries_of_name("XYZ", &tags->primaries);
    if (value_of(line, "PRIMARIES") && primaries_are_bt709(&tags->primaries)) {
        double xy[CHROMATICITY_COUNT];
        parse_numbers(value_of(line, "PRIMARIES"), xy, CHROMATICITY_COUNT);
        /* Photoshop writes zeros there. */
        if (xy[0] != 0)
            tag_by_xy(tags, xy);
    }
}

static bool parse_header(radiance_image *image, host_error *error)
{
    char line[LINE_BYTES];
    for (int i = 0; i < MAX_HEADER_LINES && read_line(image, line); i++) {
        if (starts_with_axis(line))
            return parse_size(image, line, error);
        take_variable(&image->base.tags, line + strspn(line, " \t"));
    }
    return fail(error, CODE_INVALID_FILE, "%s: its Radiance header is truncated or has no size",
                image->base.path);
}

static bool prepare_rows(radiance_image *image, uint64_t file_size, host_error *error)
{
    if (image->position + (uint64_t)image->part.height * 4 > file_size)
        return fail(error, CODE_INVALID_FILE, "%s: the file is truncated", image->base.path);
    image->row = allocate_zeroed(image->part.width, 4, error);
    image->row_offsets = allocate_zeroed(image->part.height + 1, sizeof(uint64_t), error);
    if (!image->row || !image->row_offsets)
        return false;
    image->row_offsets[0] = image->position;
    for (int exponent = 1; exponent < 256; exponent++)
        image->units[exponent] = ldexpf(1, exponent - EXPONENT_BIAS);
    return true;
}

bool read_radiance_header(const image_input *input, image_file **opened, host_error *error)
{
    if (memcmp(input->head, "#?", 2) != 0)
        return true;
    radiance_image *image = allocate_zeroed(1, sizeof *image, error);
    if (!image)
        return false;
    image->base = (image_file){.path = input->path,
                               .parts = &image->part,
                               .part_count = 1,
                               .read = read_radiance,
                               .close = close_radiance};
    image->stream = input->stream;
    if ((file_seek(image->stream, 0) || fail_errno(error, input->path, "read")) &&
        parse_header(image, error) && prepare_rows(image, input->size, error)) {
        *opened = &image->base;
        return true;
    }
    image->stream = NULL;
    close_radiance(&image->base);
    return false;
}
