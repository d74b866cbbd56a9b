/* PFM: a header, and plain rows of floats from the bottom up. */
#include <ctype.h>
#include <string.h>

#include "container/bytes.h"
#include "image/readers.h"
#include "system/common.h"
#include "system/file.h"

typedef struct raw_layout {
    int64_t width, height;
    uint32_t channels;
    uint64_t offset;
    bool big_endian;
} raw_layout;

typedef struct raw_image {
    image_file base;
    image_part part;
    raw_layout layout;
    FILE *stream;
    size_t row_bytes;
    uint8_t row[];
} raw_image;

static bool read_raw(image_file *base, const image_rows *rows, host_error *error)
{
    raw_image *image = (raw_image *)base;
    const raw_layout *layout = &image->layout;
    for (uint32_t y = rows->y; y < rows->y + rows->count; y++) {
        uint64_t stored = image->part.height - 1 - y;
        if (!file_read_at(image->stream, base->path, layout->offset + stored * image->row_bytes,
                          image->row, image->row_bytes, error))
            return false;
        if (layout->big_endian)
            reverse_words(image->row, image->row_bytes, sizeof(float));
        image_copy_row(base, rows, y, image->row, LM_TYPE_FLOAT,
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
    size_t row_bytes = (size_t)width * layout->channels * sizeof(float);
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
    raw_layout layout = {.channels = head[1] == 'F' ? 3 : 1};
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
