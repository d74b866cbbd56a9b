/* Files that are a header and plain rows of halves or floats: DDS and PFM. */
#include <ctype.h>
#include <string.h>

#include "common.h"
#include "file.h"
#include "image/readers.h"

typedef struct raw_layout {
    int64_t width, height;
    uint32_t channels, type;
    uint64_t offset;
    bool bottom_up, big_endian;
} raw_layout;

typedef struct raw_image {
    image_file base;
    image_part part;
    raw_layout layout;
    FILE *stream;
    size_t row_bytes;
    uint8_t row[];
} raw_image;

static void swap_floats(uint8_t *bytes, size_t size)
{
    for (size_t at = 0; at < size; at += 4) {
        uint32_t word;
        memcpy(&word, bytes + at, 4);
        word = __builtin_bswap32(word);
        memcpy(bytes + at, &word, 4);
    }
}

static bool read_raw(image_file *base, const image_rows *rows, host_error *error)
{
    raw_image *image = (raw_image *)base;
    const raw_layout *layout = &image->layout;
    for (uint32_t y = rows->y; y < rows->y + rows->count; y++) {
        uint64_t stored = layout->bottom_up ? image->part.height - 1 - y : y;
        if (!file_read_at(image->stream, base->path, layout->offset + stored * image->row_bytes,
                          image->row, image->row_bytes, error))
            return false;
        if (layout->big_endian)
            swap_floats(image->row, image->row_bytes);
        image_copy_row(base, rows, y, image->row, layout->type,
                       (ptrdiff_t)(image->row_bytes / image->part.width));
    }
    return true;
}

static void close_raw(image_file *base)
{
    (void)fclose(((raw_image *)base)->stream);
    free(base);
}

static bool open_raw(const image_input *input, const raw_layout *layout, image_file **opened,
                     host_error *error)
{
    if (!image_check_size(input->path, layout->width, layout->height, error))
        return false;
    uint32_t width = (uint32_t)layout->width, height = (uint32_t)layout->height;
    size_t row_bytes = (size_t)width * layout->channels * (layout->type == LM_TYPE_HALF ? 2 : 4);
    if (layout->offset + (uint64_t)row_bytes * height > input->size)
        return fail(error, CODE_INVALID_FILE,
                    "%s: the file is truncated: too short for %ux%u texels", input->path, width,
                    height);
    raw_image *image = allocate_zeroed(1, sizeof *image + row_bytes, error);
    if (!image)
        return false;
    image->base = (image_file){.path = input->path,
                               .parts = &image->part,
                               .part_count = 1,
                               .read = read_raw,
                               .close = close_raw};
    image->part =
        (image_part){NULL, width, height, layout->channels, image_plain_channels(layout->channels)};
    image->layout = *layout;
    image->stream = input->stream;
    image->row_bytes = row_bytes;
    *opened = &image->base;
    return true;
}

/* ---- DDS ---------------------------------------------------------------------------------- */

enum {
    DDS_HEIGHT = 12,
    DDS_WIDTH = 16,
    DDS_FOUR_CC = 84,
    DDS_CAPS_2 = 112,
    DDS_HEADER_BYTES = 128,
    DDS_DXGI_FORMAT = 128,
    DDS_MISC_FLAGS = 136,
    DDS_ARRAY_SIZE = 140,
    DDS_DX10_HEADER_BYTES = 148,
    DDS_CUBE_OR_VOLUME = 0x200200,
    DDS_MISC_CUBE = 4
};

static const struct dds_format {
    uint32_t d3d9, dxgi, channels, type;
} DDS_FORMATS[] = {
    {111, 54, 1, LM_TYPE_HALF},        {113, 10, 4, LM_TYPE_HALF}, {114, 41, 1, LM_TYPE_FLOAT},
    {UINT32_MAX, 6, 3, LM_TYPE_FLOAT}, {116, 2, 4, LM_TYPE_FLOAT},
};

static uint32_t word_at(const image_input *input, size_t offset)
{
    uint32_t word;
    memcpy(&word, input->head + offset, sizeof word);
    return word;
}

bool read_dds_header(const image_input *input, image_file **image, host_error *error)
{
    if (memcmp(input->head, "DDS ", 4) != 0)
        return true;
    bool dx10 = memcmp(input->head + DDS_FOUR_CC, "DX10", 4) == 0;
    if ((word_at(input, DDS_CAPS_2) & DDS_CUBE_OR_VOLUME) ||
        (dx10 &&
         ((word_at(input, DDS_MISC_FLAGS) & DDS_MISC_CUBE) || word_at(input, DDS_ARRAY_SIZE) > 1)))
        return fail(error, CODE_UNSUPPORTED,
                    "%s: a DDS input must be one 2D image, not a cube, volume or array",
                    input->path);
    for (size_t i = 0; i < COUNT_OF(DDS_FORMATS); i++) {
        const struct dds_format *format = &DDS_FORMATS[i];
        if (dx10 ? word_at(input, DDS_DXGI_FORMAT) != format->dxgi
                 : word_at(input, DDS_FOUR_CC) != format->d3d9)
            continue;
        raw_layout layout = {.width = word_at(input, DDS_WIDTH),
                             .height = word_at(input, DDS_HEIGHT),
                             .channels = format->channels,
                             .type = format->type,
                             .offset = dx10 ? DDS_DX10_HEADER_BYTES : DDS_HEADER_BYTES};
        return open_raw(input, &layout, image, error);
    }
    return true;
}

/* ---- PFM ---------------------------------------------------------------------------------- */

static char *skip_blanks_and_comments(char *at)
{
    while (isspace((unsigned char)*at) || *at == '#')
        at += *at == '#' ? strcspn(at, "\n") : 1;
    return at;
}

bool read_pfm_header(const image_input *input, image_file **image, host_error *error)
{
    char *head = (char *)input->head;
    if (head[0] != 'P' || (head[1] != 'F' && head[1] != 'f') || !isspace(input->head[2]))
        return true;
    raw_layout layout = {
        .channels = head[1] == 'F' ? 3 : 1, .type = LM_TYPE_FLOAT, .bottom_up = true};
    char *at = head + 2;
    layout.width = strtoll(skip_blanks_and_comments(at), &at, 10);
    layout.height = strtoll(skip_blanks_and_comments(at), &at, 10);
    /* The scale's sign is the byte order. Its size only names the unit, and is not applied. */
    at = skip_blanks_and_comments(at);
    layout.big_endian = *at != '-';
    size_t digits = strspn(at, "+-.,0123456789eE");
    if (digits == 0 || !isspace((unsigned char)at[digits]))
        return fail(error, CODE_INVALID_FILE, "%s: its PFM header is malformed", input->path);
    at += digits;
    at += at[0] == '\r' && at[1] == '\n' ? 2 : 1;
    layout.offset = (uint64_t)(at - head);
    return open_raw(input, &layout, image, error);
}
