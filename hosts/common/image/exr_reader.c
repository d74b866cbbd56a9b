/* The EXR files that bakers write most: scan lines of halves or floats, plain, ZIP or PIZ.
 * OpenEXR's C library parses them, and chunks are unpacked in parallel. */
#include <openexr.h>
#include <stdatomic.h>
#include <string.h>

#include "common.h"
#include "file.h"
#include "image/exr_check.h"
#include "image/exr_zip.h"
#include "image/readers.h"
#include "system/pool.h"
#include "system/thread.h"

/* Unpacking more chunks than this at once gains little, and takes memory. */
enum { MAX_READ_THREADS = 8 };

typedef struct chunk {
    const uint8_t *plain; /* row after row, and in each row channel after channel */
    uint8_t *memory;
    size_t capacity;
    exr_decode_pipeline_t pipeline;
    uint32_t part, y, rows; /* of `plain`; no rows if it holds nothing */
} chunk;

typedef struct exr_image {
    image_file base;
    image_part *parts;
    image_input input;
    monitor *stream_lock;
    exr_context_t context;
    pool *workers;
    chunk chunks[MAX_READ_THREADS];
    /* A strip often ends inside a chunk, which is kept for the next one. */
    chunk kept;
} exr_image;

typedef struct chunk_jobs {
    exr_image *image;
    const image_rows *rows;
    uint32_t first_y, chunk_rows, count;
    int32_t top;
    atomic_uint failure; /* an exit_code */
} chunk_jobs;

static int64_t read_bytes(exr_const_context_t context, void *user, void *buffer, uint64_t size,
                          uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)context, (void)report;
    exr_image *image = user;
    FILE *stream = image->input.stream;
    monitor_enter(image->stream_lock);
    int64_t count = file_seek(stream, offset) ? (int64_t)fread(buffer, 1, size, stream) : -1;
    monitor_leave(image->stream_lock);
    return count;
}

static int64_t file_size(exr_const_context_t context, void *user)
{
    (void)context;
    return (int64_t)((exr_image *)user)->input.size;
}

static void stay_silent(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context, (void)code, (void)message;
}

static const exr_attr_chlist_t *channels_of(const exr_image *image, uint32_t part)
{
    const exr_attr_chlist_t *channels = NULL;
    return exr_get_channels(image->context, (int)part, &channels) == EXR_ERR_SUCCESS ? channels
                                                                                     : NULL;
}

static size_t sample_bytes(const exr_attr_chlist_entry_t *channel)
{
    return channel->pixel_type == EXR_PIXEL_HALF ? 2 : 4;
}

static size_t row_bytes_of(const exr_image *image, uint32_t part)
{
    const exr_attr_chlist_t *channels = channels_of(image, part);
    size_t bytes = 0;
    for (int c = 0; c < channels->num_channels; c++)
        bytes += sample_bytes(&channels->entries[c]);
    return bytes * image->parts[part].width;
}

static exit_code inflate_chunk(const exr_image *image, int part, const exr_chunk_info_t *info,
                               size_t size, chunk *into)
{
    if (size > into->capacity) {
        free(into->memory);
        into->memory = malloc(3 * size);
        into->capacity = into->memory ? size : 0;
    }
    if (!into->memory)
        return CODE_RUNTIME;
    uint8_t *plain = into->memory, *packed = plain + size, *scratch = packed + size;
    bool is_plain = info->packed_size == size;
    into->plain = plain;
    return exr_read_chunk(image->context, part, info, is_plain ? plain : packed) ||
                   (!is_plain && !exr_unzip(packed, info->packed_size, scratch, plain, size))
               ? CODE_INVALID_FILE
               : CODE_OK;
}

static void end_pipeline(const exr_image *image, chunk *buffers)
{
    if (buffers->pipeline.context)
        exr_decoding_destroy(image->context, &buffers->pipeline);
    buffers->pipeline = (exr_decode_pipeline_t)EXR_DECODE_PIPELINE_INITIALIZER;
}

static exit_code check_piz_chunk(const exr_image *image, int part, const exr_chunk_info_t *info)
{
    uint8_t *packed = calloc(info->packed_size + CHUNK_SLACK_BYTES, 1);
    if (!packed)
        return CODE_RUNTIME;
    bool is_sound = !exr_read_chunk(image->context, part, info, packed) &&
                    piz_unpacks_to(packed, info->packed_size, info->unpacked_size);
    free(packed);
    return is_sound ? CODE_OK : CODE_INVALID_FILE;
}

static exit_code decode_piz_chunk(const exr_image *image, int part, const exr_chunk_info_t *info,
                                  chunk *into)
{
    exit_code verdict = check_piz_chunk(image, part, info);
    if (verdict != CODE_OK)
        return verdict;
    exr_decode_pipeline_t *pipeline = &into->pipeline;
    if (pipeline->part_index != part)
        end_pipeline(image, into);
    exr_result_t result = pipeline->context
                              ? exr_decoding_update(image->context, part, info, pipeline)
                              : exr_decoding_initialize(image->context, part, info, pipeline);
    if (!result)
        result = exr_decoding_choose_default_routines(image->context, part, pipeline);
    pipeline->unpack_and_convert_fn = NULL;
    if (!result)
        result = exr_decoding_run(image->context, part, pipeline);
    into->plain = pipeline->unpacked_buffer;
    /* OpenEXR reports some damage as a lack of memory, so its code says nothing. */
    return result ? CODE_INVALID_FILE : CODE_OK;
}

static exit_code unpack(const chunk_jobs *jobs, uint32_t y, chunk *into)
{
    const exr_image *image = jobs->image;
    uint32_t part = jobs->rows->part;
    uint32_t rows = min_u32(jobs->chunk_rows, image->parts[part].height - y);
    size_t size = rows * row_bytes_of(image, part);
    exr_chunk_info_t info;
    into->rows = 0;
    if (exr_read_scanline_chunk_info(image->context, (int)part, jobs->top + (int32_t)y, &info) ||
        info.packed_size == 0 || info.packed_size > size || info.unpacked_size != size ||
        info.data_offset + info.packed_size > image->input.size)
        return CODE_INVALID_FILE;
    exit_code code = info.compression == EXR_COMPRESSION_PIZ && info.packed_size < size
                         ? decode_piz_chunk(image, (int)part, &info, into)
                         : inflate_chunk(image, (int)part, &info, size, into);
    into->part = part;
    into->y = y;
    into->rows = code == CODE_OK ? rows : 0;
    return code;
}

static void deliver(const exr_image *image, const chunk *from, const image_rows *rows)
{
    const exr_attr_chlist_t *channels = channels_of(image, rows->part);
    size_t width = image->parts[rows->part].width, row_bytes = row_bytes_of(image, rows->part);
    uint32_t end = min_u32(from->y + from->rows, rows->y + rows->count);
    for (uint32_t y = max_u32(from->y, rows->y); y < end; y++) {
        const uint8_t *samples = from->plain + (y - from->y) * row_bytes;
        for (int c = 0; c < channels->num_channels; c++) {
            size_t bytes = sample_bytes(&channels->entries[c]);
            if (rows->places[c] >= 0)
                image_copy_samples(samples, bytes == 2 ? LM_TYPE_HALF : LM_TYPE_FLOAT,
                                   (ptrdiff_t)bytes,
                                   image_row_at(&image->base, rows, y) + rows->places[c],
                                   rows->texel_floats, width);
            samples += width * bytes;
        }
    }
}

static void read_chunk(void *user, uint32_t job, uint32_t worker)
{
    chunk_jobs *jobs = user;
    chunk *buffers = job + 1 == jobs->count ? &jobs->image->kept : &jobs->image->chunks[worker];
    exit_code code = unpack(jobs, jobs->first_y + job * jobs->chunk_rows, buffers);
    if (code == CODE_OK)
        deliver(jobs->image, buffers, jobs->rows);
    else
        jobs->failure = code;
}

static bool read_exr(image_file *base, const image_rows *rows, host_error *error)
{
    exr_image *image = (exr_image *)base;
    if (!image->workers)
        image->workers = pool_create(
            min_u32(rows->threads ? rows->threads : thread_core_count(), MAX_READ_THREADS));
    if (!image->workers)
        return fail_memory(error);
    exr_attr_box2i_t window;
    int32_t chunk_rows = 1;
    exr_get_data_window(image->context, (int)rows->part, &window);
    exr_get_scanlines_per_chunk(image->context, (int)rows->part, &chunk_rows);
    chunk_jobs jobs = {image, rows, .chunk_rows = (uint32_t)chunk_rows, .top = window.min.y};
    jobs.first_y = rows->y - rows->y % jobs.chunk_rows;
    if (image->kept.rows && image->kept.part == rows->part && image->kept.y == jobs.first_y) {
        deliver(image, &image->kept, rows);
        jobs.first_y += jobs.chunk_rows;
    }
    jobs.count = divide_up(minus_u32(rows->y + rows->count, jobs.first_y), jobs.chunk_rows);
    pool_run(image->workers, jobs.count, read_chunk, &jobs);
    if (jobs.failure == CODE_RUNTIME)
        return fail_memory(error);
    return jobs.failure == CODE_OK ||
           fail(error, CODE_INVALID_FILE, "%s: the file is truncated or damaged in rows %u to %u",
                base->path, rows->y, rows->y + rows->count - 1);
}

static void free_chunk(const exr_image *image, chunk *buffers)
{
    end_pipeline(image, buffers);
    free(buffers->memory);
}

static void free_image(exr_image *image)
{
    for (uint32_t i = 0; i < image->base.part_count; i++)
        free((void *)image->parts[i].channel_names);
    for (int i = 0; i < MAX_READ_THREADS; i++)
        free_chunk(image, &image->chunks[i]);
    free_chunk(image, &image->kept);
    free(image->parts);
    pool_destroy(image->workers);
    if (image->context)
        exr_finish(&image->context);
    monitor_destroy(image->stream_lock);
    free(image);
}

static void close_exr(image_file *base)
{
    FILE *stream = ((exr_image *)base)->input.stream;
    free_image((exr_image *)base);
    (void)fclose(stream);
}

static bool is_common_part(const exr_image *image, uint32_t part)
{
    exr_storage_t storage;
    exr_compression_t compression;
    int32_t chunk_rows = 0;
    const exr_attr_chlist_t *channels = channels_of(image, part);
    if (exr_get_scanlines_per_chunk(image->context, (int)part, &chunk_rows) || chunk_rows < 1 ||
        exr_get_storage(image->context, (int)part, &storage) || storage != EXR_STORAGE_SCANLINE ||
        exr_get_compression(image->context, (int)part, &compression) ||
        (compression != EXR_COMPRESSION_NONE && compression != EXR_COMPRESSION_ZIPS &&
         compression != EXR_COMPRESSION_ZIP && compression != EXR_COMPRESSION_PIZ))
        return false;
    for (int c = 0; c < channels->num_channels; c++) {
        const exr_attr_chlist_entry_t *channel = &channels->entries[c];
        if (channel->pixel_type == EXR_PIXEL_UINT || channel->x_sampling != 1 ||
            channel->y_sampling != 1)
            return false;
    }
    return true;
}

static bool describe_part(exr_image *image, uint32_t index, host_error *error)
{
    const char *path = image->base.path;
    const exr_attr_chlist_t *channels = channels_of(image, index);
    exr_attr_box2i_t window;
    if (!channels || channels->num_channels < 1 ||
        exr_get_data_window(image->context, (int)index, &window))
        return fail(error, CODE_INVALID_FILE, "%s: its header lacks channels or a size", path);
    int64_t width = (int64_t)window.max.x - window.min.x + 1;
    int64_t height = (int64_t)window.max.y - window.min.y + 1;
    if (!image_check_size(path, width, height, error))
        return false;
    if (channels->num_channels > MAX_IMAGE_CHANNELS)
        return fail(error, CODE_UNSUPPORTED, "%s: %d channels are beyond the limit of %d", path,
                    channels->num_channels, MAX_IMAGE_CHANNELS);
    const char **names = allocate_zeroed((size_t)channels->num_channels, sizeof *names, error);
    if (!names)
        return false;
    for (int c = 0; c < channels->num_channels; c++)
        names[c] = channels->entries[c].name.str;
    image_part *part = &image->parts[image->base.part_count++];
    *part = (image_part){NULL, (uint32_t)width, (uint32_t)height, (uint32_t)channels->num_channels,
                         names};
    if (exr_get_name(image->context, (int)index, &part->name))
        part->name = NULL;
    return true;
}

static bool parse_header(exr_image *image, host_error *error)
{
    const char *path = image->base.path;
    exr_context_initializer_t access = EXR_DEFAULT_CONTEXT_INITIALIZER;
    access.user_data = image;
    access.read_fn = read_bytes;
    access.size_fn = file_size;
    access.error_handler_fn = stay_silent;
    int count = 0;
    if (exr_start_read(&image->context, path, &access) || exr_get_count(image->context, &count))
        return fail(error, CODE_INVALID_FILE, "%s: its EXR header is truncated or damaged", path);
    if (count > MAX_IMAGE_PARTS)
        return fail(error, CODE_UNSUPPORTED, "%s: %d parts are beyond the limit of %d", path, count,
                    MAX_IMAGE_PARTS);
    image->base.parts = image->parts = allocate_zeroed((size_t)count, sizeof(image_part), error);
    bool ok = image->parts != NULL;
    for (uint32_t i = 0; ok && i < (uint32_t)count; i++)
        ok = describe_part(image, i, error);
    return ok;
}

bool read_exr_header(const image_input *input, image_file **opened, host_error *error)
{
    if (memcmp(input->head, "\x76\x2F\x31\x01", 4) != 0)
        return true;
    exr_image *image = allocate_zeroed(1, sizeof *image, error);
    if (!image)
        return false;
    image->base = (image_file){.path = input->path, .read = read_exr, .close = close_exr};
    image->input = *input;
    image->stream_lock = monitor_create();
    bool ok = (image->stream_lock || fail_memory(error)) && parse_header(image, error);
    bool is_common = ok;
    for (uint32_t i = 0; is_common && i < image->base.part_count; i++)
        is_common = is_common_part(image, i);
    if (is_common)
        *opened = &image->base;
    else
        free_image(image);
    return ok;
}
