#include "pipeline/exr_writer.h"

#include <errno.h>
#include <openexr.h>
#include <string.h>

#include "image/exr_zip.h"
#include "system/common.h"
#include "system/file.h"
#include "system/pool.h"
#include "tiles/rows.h"

enum { CHUNK_ROWS = 16, MAX_STRIP_CHUNKS = 16, STRIP_BYTES = 16 << 20 };

typedef struct exr_output {
    image_file *image;
    const image_part *part;
    const convert_settings *settings;
    const char *path;
    FILE *stream;
    int write_errno;
    exr_context_t context;
    pool *workers;
    int32_t places[MAX_IMAGE_CHANNELS]; /* EXR sorts channels by name */
    size_t row_floats;
    uint32_t strip_rows, rows; /* at most, and now */
    float *texels, *chunks;
    size_t chunk_bytes[MAX_STRIP_CHUNKS];
} exr_output;

static int64_t write_bytes(exr_const_context_t context, void *user, const void *buffer,
                           uint64_t size, uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)context, (void)report;
    exr_output *out = user;
    if (file_seek(out->stream, offset) && fwrite(buffer, 1, (size_t)size, out->stream) == size)
        return (int64_t)size;
    out->write_errno = errno;
    return -1;
}

static void stay_silent(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context, (void)code, (void)message;
}

static bool check(const exr_output *out, exr_result_t result, host_error *error)
{
    errno = out->write_errno;
    if (out->write_errno)
        return fail_errno(error, out->path, "write");
    return result == EXR_ERR_SUCCESS || fail(error, CODE_RUNTIME, "%s: cannot write: %s", out->path,
                                             exr_get_default_error_message(result));
}

static exr_result_t write_header(exr_output *out, uint32_t height)
{
    exr_context_initializer_t access = EXR_DEFAULT_CONTEXT_INITIALIZER;
    access.user_data = out;
    access.write_fn = write_bytes;
    access.error_handler_fn = stay_silent;
    int part = 0;
    exr_result_t result =
        exr_start_write(&out->context, out->path, EXR_WRITE_FILE_DIRECTLY, &access);
    if (!result)
        result = exr_add_part(out->context, NULL, EXR_STORAGE_SCANLINE, &part);
    if (!result)
        result = exr_initialize_required_attr_simple(out->context, part, (int32_t)out->part->width,
                                                     (int32_t)height, EXR_COMPRESSION_ZIP);
    const primaries *tag = &out->image->tags.primaries;
    if (!result && !primaries_are_bt709(tag)) {
        const double *xy = tag->xy;
        exr_attr_chromaticities_t value = {(float)xy[0], (float)xy[1], (float)xy[2], (float)xy[3],
                                           (float)xy[4], (float)xy[5], (float)xy[6], (float)xy[7]};
        result = exr_attr_set_chromaticities(out->context, part, "chromaticities", &value);
    }
    const char *const *names = out->part->channel_names;
    for (uint32_t c = 0; !result && c < out->part->channel_count; c++) {
        result = exr_add_channel(out->context, part, names[c], EXR_PIXEL_FLOAT,
                                 EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
        for (uint32_t other = 0; other < out->part->channel_count; other++)
            out->places[c] += strcmp(names[other], names[c]) < 0;
    }
    return result ? result : exr_write_header(out->context);
}

static void pack_chunk(void *user, uint32_t job, uint32_t worker)
{
    (void)worker;
    exr_output *out = user;
    size_t width = out->part->width, channels = out->part->channel_count;
    size_t start = (size_t)job * CHUNK_ROWS * out->row_floats;
    size_t rows = min_u32(CHUNK_ROWS, out->rows - job * CHUNK_ROWS);
    for (size_t at = start; at < start + rows * out->row_floats; at += out->row_floats) {
        for (size_t c = 0; c < channels; c++)
            image_copy_samples(out->texels + at + c, LM_TYPE_FLOAT,
                               (ptrdiff_t)(channels * sizeof(float)), out->chunks + at + c * width,
                               1, width);
    }
    out->chunk_bytes[job] =
        exr_zip((uint8_t *)(out->chunks + start), rows * out->row_floats * sizeof(float),
                (uint8_t *)(out->texels + start));
}

/* `y` counts through the stack of parts, whose ends a strip may cross. */
static bool read_strip(exr_output *out, uint32_t first_part, uint32_t y, host_error *error)
{
    uint32_t height = out->part->height;
    image_rows rows = {.places = out->places,
                       .texel_floats = out->part->channel_count,
                       .threads = out->settings->threads};
    for (uint32_t done = 0; done < out->rows; done += rows.count) {
        uint32_t row = (y + done) % height;
        rows.part = first_part + (y + done) / height;
        rows.count = min_u32(out->rows - done, height - row);
        rows.y = out->settings->flip ? height - row - rows.count : row;
        rows.data = out->texels + done * out->row_floats;
        if (!out->image->read(out->image, &rows, error))
            return false;
        if (out->settings->flip)
            rows_reverse(rows.data, rows.count, out->row_floats);
    }
    return true;
}

static bool write_strip(exr_output *out, uint32_t y, host_error *error)
{
    uint32_t count = divide_up(out->rows, CHUNK_ROWS);
    pool_run(out->workers, count, pack_chunk, out);
    exr_result_t result = EXR_ERR_SUCCESS;
    for (uint32_t i = 0; !result && i < count; i++)
        result = exr_write_scanline_chunk(out->context, 0, (int)(y + i * CHUNK_ROWS),
                                          out->chunks + (size_t)i * CHUNK_ROWS * out->row_floats,
                                          out->chunk_bytes[i]);
    return check(out, result, error);
}

static bool write_parts(exr_output *out, uint32_t first_part, uint32_t height, host_error *error)
{
    if (!check(out, write_header(out, height), error))
        return false;
    for (uint32_t y = 0; y < height; y += out->rows) {
        out->rows = min_u32(out->strip_rows, height - y);
        if (!read_strip(out, first_part, y, error) || !write_strip(out, y, error) ||
            !tell_progress(settings_work(out->settings), (double)(y + out->rows) / height, error))
            return false;
    }
    return check(out, exr_finish(&out->context), error);
}

static bool allocate_strip(exr_output *out, host_error *error)
{
    out->row_floats = (size_t)out->part->width * out->part->channel_count;
    uint32_t chunks = (uint32_t)(STRIP_BYTES / (CHUNK_ROWS * out->row_floats * sizeof(float)));
    out->strip_rows = CHUNK_ROWS * min_u32(max_u32(chunks, 2), MAX_STRIP_CHUNKS);
    out->texels = allocate_zeroed(out->strip_rows * out->row_floats, sizeof(float), error);
    out->chunks = allocate_zeroed(out->strip_rows * out->row_floats, sizeof(float), error);
    out->workers = pool_create(out->settings->threads);
    return (out->texels && out->chunks && out->workers) || fail_memory(error);
}

bool image_write_exr(image_file *image, uint32_t first_part, uint32_t part_count, const char *path,
                     const convert_settings *settings, host_error *error)
{
    output_file *file = output_open(path, error);
    if (!file)
        return false;
    exr_output out = {.image = image,
                      .part = &image->parts[first_part],
                      .settings = settings,
                      .path = path,
                      .stream = output_stream(file)};
    bool ok = allocate_strip(&out, error) &&
              write_parts(&out, first_part, out.part->height * part_count, error);
    if (out.context)
        exr_finish(&out.context);
    pool_destroy(out.workers);
    free(out.texels);
    free(out.chunks);
    if (ok)
        return output_commit(&file, 1, error);
    output_discard(file);
    return false;
}
