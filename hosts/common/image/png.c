/* PNG of any depth, through libpng, a row at a time. Only an interlaced file is held whole. */
#include <png.h>

#include "container/container.h"
#include "image/curves.h"
#include "image/readers.h"
#include "system/common.h"
#include "system/file.h"

/* Deflate can do no better. */
enum { MAX_PACKING_RATIO = 1032 };

typedef struct png_file {
    image_file base;
    image_part part;
    FILE *stream;
    uint64_t file_bytes;
    png_structp png; /* NULL until the next read starts from the top */
    png_infop info;
    uint8_t *rows;
    size_t row_bytes;
    uint32_t next_y, sample_bytes;
    int passes;
    host_error *error; /* of the call in progress */
} png_file;

static void refuse(png_structp png, png_const_charp message)
{
    const png_file *file = png_get_error_ptr(png);
    fail(file->error, CODE_INVALID_FILE, "%s: the PNG is truncated or damaged: %s", file->base.path,
         message);
    png_longjmp(png, 1);
}

static void ignore(png_structp png, png_const_charp message)
{
    (void)png, (void)message;
}

/* Not png_init_io: on Windows libpng may have another C library than ours. */
static void read_bytes(png_structp png, png_bytep data, size_t bytes)
{
    if (fread(data, 1, bytes, png_get_io_ptr(png)) != bytes)
        png_error(png, "it is cut short");
}

static bool take_header(png_file *file)
{
    png_structp png = file->png;
    png_set_read_fn(png, file->stream, read_bytes);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* image_check_size has ours */
    /* All but the palette's. tag_by_png_chunks reads those that describe colours. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, file->info);
    uint32_t width = png_get_image_width(png, file->info),
             height = png_get_image_height(png, file->info);
    if (!image_check_size(file->base.path, width, height, file->error))
        return false;
    if ((uint64_t)png_get_rowbytes(png, file->info) * height / MAX_PACKING_RATIO > file->file_bytes)
        png_error(png, "it is too short for its size");
    png_set_expand(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, file->info);
    uint32_t channels = png_get_channels(png, file->info);
    if (file->rows && (width != file->part.width || height != file->part.height ||
                       channels != file->part.channel_count || passes != file->passes ||
                       png_get_rowbytes(png, file->info) != file->row_bytes))
        png_error(png, "the file has changed");
    file->part = (image_part){NULL, width, height, channels, image_plain_channels(channels)};
    file->passes = passes;
    file->sample_bytes = png_get_bit_depth(png, file->info) / 8u;
    file->row_bytes = png_get_rowbytes(png, file->info);
    if (!file->rows)
        file->rows = allocate_zeroed(file->passes > 1 ? height : 1, file->row_bytes, file->error);
    return file->rows != NULL;
}

static const uint8_t *load_row(png_file *file, uint32_t y)
{
    if (file->passes == 1) {
        for (; file->next_y <= y; file->next_y++)
            png_read_row(file->png, file->rows, NULL);
        return file->rows;
    }
    for (int pass = 0; file->next_y == 0 && pass < file->passes; pass++) {
        for (size_t row = 0; row < file->part.height; row++)
            png_read_row(file->png, file->rows + row * file->row_bytes, NULL);
    }
    file->next_y = file->part.height;
    return file->rows + y * file->row_bytes;
}

static void stop(png_file *file)
{
    png_destroy_read_struct(&file->png, &file->info, NULL);
    file->next_y = 0;
}

static bool start(png_file *file)
{
    if (!file_seek(file->stream, 0))
        return fail_errno(file->error, file->base.path, "read");
    file->png = png_create_read_struct(PNG_LIBPNG_VER_STRING, file, refuse, ignore);
    file->info = file->png ? png_create_info_struct(file->png) : NULL;
    if (!file->info)
        return fail_memory(file->error);
    if (setjmp(png_jmpbuf(file->png)))
        return false;
    return take_header(file);
}

static bool deliver(png_file *file, const image_rows *rows)
{
    if (setjmp(png_jmpbuf(file->png)))
        return false;
    for (uint32_t y = rows->y; y < rows->y + rows->count; y++)
        image_copy_integer_row(&file->base, rows, y, load_row(file, y), file->sample_bytes,
                               file->part.channel_count);
    return true;
}

static bool read_png(image_file *base, const image_rows *rows, host_error *error)
{
    png_file *file = (png_file *)base;
    file->error = error;
    if (file->passes == 1 && rows->y + 1 < file->next_y)
        stop(file);
    bool ok = (file->png || start(file)) && deliver(file, rows);
    if (!ok)
        stop(file);
    return ok;
}

static void free_png(png_file *file)
{
    stop(file);
    free(file->rows);
    free(file);
}

static void close_png(image_file *base)
{
    (void)fclose(((png_file *)base)->stream);
    free_png((png_file *)base);
}

bool read_png_header(const image_input *input, image_file **opened, host_error *error)
{
    if (container_of_signature(input->head, IMAGE_HEAD_BYTES) != CONTAINER_PNG)
        return true;
    png_file *file = allocate_zeroed(1, sizeof *file, error);
    if (!file)
        return false;
    *file = (png_file){.base = {input->path, &file->part, 1, .is_integer = true, .read = read_png,
                                .close = close_png},
                       .stream = input->stream,
                       .file_bytes = input->size,
                       .error = error};
    tag_by_png_chunks(&file->base.tags, input->stream);
    if (!start(file)) {
        free_png(file);
        return false;
    }
    file->base.is_sequential = file->passes == 1;
    *opened = &file->base;
    return true;
}
