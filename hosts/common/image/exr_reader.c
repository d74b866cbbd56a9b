/* The EXR files that bakers write most: scan lines of halves or floats, plain, ZIP or PIZ.
 * OpenEXR's C library parses them, and chunks are unpacked in parallel. */
#include <stdatomic.h>

#include "image/exr_chunk.h"
#include "system/common.h"
#include "system/pool.h"

/* Unpacking more chunks than this at once gains little, and takes memory. */
enum { MAX_READ_THREADS = 8 };

typedef struct exr_image {
    image_file base;
    exr_header *header;
    pool *workers;
    exr_chunk chunks[MAX_READ_THREADS];
    /* A strip often ends inside a chunk, which is kept for the next one. */
    exr_chunk kept;
} exr_image;

typedef struct chunk_jobs {
    exr_image *image;
    const image_rows *rows;
    uint32_t first_y, chunk_rows, count;
    atomic_uint failure; /* an exit_code */
} chunk_jobs;

static void deliver(const exr_image *image, const exr_chunk *from, const image_rows *rows)
{
    const exr_attr_chlist_t *channels = exr_channels_of(image->header, rows->part);
    size_t width = image->base.parts[rows->part].width,
           row_bytes = exr_row_bytes(image->header, rows->part, 0);
    uint32_t end = min_u32(from->y + from->rows, rows->y + rows->count);
    for (uint32_t y = max_u32(from->y, rows->y); y < end; y++) {
        const uint8_t *samples = from->plain + (y - from->y) * row_bytes;
        for (int c = 0; c < channels->num_channels; c++) {
            size_t bytes = exr_sample_bytes(&channels->entries[c]);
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
    exr_chunk *buffers = job + 1 == jobs->count ? &jobs->image->kept : &jobs->image->chunks[worker];
    exit_code code = exr_chunk_load(jobs->image->header, jobs->rows->part,
                                    jobs->first_y + job * jobs->chunk_rows, buffers);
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
    int32_t chunk_rows = 1;
    exr_get_scanlines_per_chunk(image->header->context, (int)rows->part, &chunk_rows);
    chunk_jobs jobs = {image, rows, .chunk_rows = (uint32_t)chunk_rows};
    jobs.first_y = rows->y - rows->y % jobs.chunk_rows;
    if (image->kept.rows && image->kept.part == rows->part && image->kept.y == jobs.first_y) {
        deliver(image, &image->kept, rows);
        jobs.first_y += jobs.chunk_rows;
    }
    jobs.count = divide_up(minus_u32(rows->y + rows->count, jobs.first_y), jobs.chunk_rows);
    pool_run(image->workers, jobs.count, read_chunk, &jobs);
    return exr_chunk_verdict(base, rows, jobs.failure, error);
}

static void close_exr(image_file *base)
{
    exr_image *image = (exr_image *)base;
    for (int i = 0; i < MAX_READ_THREADS; i++)
        exr_chunk_free(image->header, &image->chunks[i]);
    exr_chunk_free(image->header, &image->kept);
    pool_destroy(image->workers);
    exr_header_close(image->header);
    free(image);
}

static bool is_common_part(const exr_header *header, uint32_t part)
{
    exr_storage_t storage;
    exr_compression_t compression;
    int32_t chunk_rows = 0;
    const exr_attr_chlist_t *channels = exr_channels_of(header, part);
    if (exr_get_scanlines_per_chunk(header->context, (int)part, &chunk_rows) || chunk_rows < 1 ||
        exr_get_storage(header->context, (int)part, &storage) || storage != EXR_STORAGE_SCANLINE ||
        exr_get_compression(header->context, (int)part, &compression) ||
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

bool exr_is_common(const exr_header *header)
{
    bool is_common = true;
    for (uint32_t i = 0; is_common && i < header->part_count; i++)
        is_common = is_common_part(header, i);
    return is_common;
}

image_file *exr_open_common(exr_header *header, host_error *error)
{
    exr_image *image = allocate_zeroed(1, sizeof *image, error);
    if (!image)
        return NULL;
    image->base = (image_file){header->input.path, header->parts, header->part_count,
                               .read = read_exr, .close = close_exr};
    image->header = header;
    return &image->base;
}
