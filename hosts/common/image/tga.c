/* TGA, through stb_image. A build without that leaves it to OpenImageIO. */
#include "image/readers.h"

#ifdef LMCODEC_HAS_STB

#include "container/bytes.h"
#include "system/common.h"
#include "system/file.h"

#define STB_IMAGE_IMPLEMENTATION
#define STB_IMAGE_STATIC
#define STBI_ONLY_TGA
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_NO_FAILURE_STRINGS
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb_image.h>

enum {
    SIZE_AT = 12,
    DESCRIPTOR_AT = 17,
    RIGHT_TO_LEFT = 0x10,
    MAX_TEXELS_PER_BYTE = 64,  /* a run of 128 takes two */
    MAX_TEXELS = (1 << 29) - 1 /* stb_image counts bytes in an int */
};

typedef struct tga_image {
    image_file base;
    image_part part;
    uint8_t *texels;
} tga_image;

/* stb_image takes the bytes that a file lacks for zeros, so the lack is noticed here. */
typedef struct tga_source {
    FILE *stream;
    const char *lookahead; /* the buffer of the first read, which alone may come up short */
    bool is_cut;
} tga_source;

static int read_bytes(void *user, char *data, int wanted)
{
    tga_source *source = user;
    if (!source->lookahead)
        source->lookahead = data;
    int count = (int)fread(data, 1, (size_t)wanted, source->stream);
    source->is_cut |= count < wanted && (count == 0 || data != source->lookahead);
    return count;
}

static void skip_bytes(void *user, int count)
{
    (void)fseek(((tga_source *)user)->stream, count, SEEK_CUR);
}

static int is_at_end(void *user)
{
    return feof(((tga_source *)user)->stream);
}

static bool read_tga(image_file *base, const image_rows *rows, host_error *error)
{
    (void)error;
    const tga_image *image = (tga_image *)base;
    uint32_t channels = image->part.channel_count;
    for (uint32_t y = rows->y; y < rows->y + rows->count; y++)
        image_copy_integer_row(
            base, rows, y, image->texels + (size_t)y * image->part.width * channels, 1, channels);
    return true;
}

static void close_tga(image_file *base)
{
    stbi_image_free(((tga_image *)base)->texels);
    free(base);
}

/* stb_image heeds the order of the rows, but not that of the columns. */
static void mirror(const image_part *part, uint8_t *texels)
{
    size_t channels = part->channel_count, row_bytes = part->width * channels;
    for (uint8_t *row = texels; row < texels + part->height * row_bytes; row += row_bytes) {
        for (size_t i = 0; i < part->width / 2 * channels; i++) {
            uint8_t *other = row + row_bytes - (i / channels + 1) * channels + i % channels;
            uint8_t kept = row[i];
            row[i] = *other;
            *other = kept;
        }
    }
}

static bool decode_tga(const image_input *input, tga_image *image, host_error *error)
{
    static const stbi_io_callbacks callbacks = {read_bytes, skip_bytes, is_at_end};
    uint32_t width = load_u32(input->head + SIZE_AT) & 0xFFFF,
             height = load_u32(input->head + SIZE_AT) >> 16;
    if (!image_check_size(input->path, width, height, error))
        return false;
    bool could_hold = width * height / MAX_TEXELS_PER_BYTE <= input->size;
    if (could_hold && width * height > MAX_TEXELS)
        return fail(error, CODE_UNSUPPORTED, "%s: %ux%u is beyond the limit for a TGA", input->path,
                    width, height);
    tga_source source = {.stream = input->stream};
    int ignored, channels = 0;
    if (could_hold && file_seek(input->stream, 0))
        image->texels =
            stbi_load_from_callbacks(&callbacks, &source, &ignored, &ignored, &channels, 0);
    if (!image->texels || source.is_cut)
        return fail(error, CODE_INVALID_FILE, "%s: the TGA is truncated or damaged", input->path);
    image->part = (image_part){NULL, width, height, (uint32_t)channels,
                               image_plain_channels((uint32_t)channels)};
    if (input->head[DESCRIPTOR_AT] & RIGHT_TO_LEFT)
        mirror(&image->part, image->texels);
    return true;
}

bool read_tga_header(const image_input *input, image_file **opened, host_error *error)
{
    /* TGA has no signature, so this goes by whether the header makes sense. */
    if (!stbi_info_from_memory(input->head, IMAGE_HEAD_BYTES, NULL, NULL, NULL))
        return true;
    tga_image *image = allocate_zeroed(1, sizeof *image, error);
    if (!image)
        return false;
    image->base = (image_file){input->path,        &image->part,     1,
                               .is_integer = true, .read = read_tga, .close = close_tga};
    if (!decode_tga(input, image, error)) {
        close_tga(&image->base);
        return false;
    }
    (void)fclose(input->stream);
    *opened = &image->base;
    return true;
}

#else

bool read_tga_header(const image_input *input, image_file **opened, host_error *error)
{
    (void)input, (void)opened, (void)error;
    return true;
}

#endif
