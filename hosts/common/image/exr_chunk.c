#include "image/exr_chunk.h"

#include "image/exr_check.h"
#include "image/exr_zip.h"
#include "system/common.h"

size_t exr_sample_bytes(const exr_attr_chlist_entry_t *channel)
{
    return channel->pixel_type == EXR_PIXEL_HALF ? 2 : 4;
}

size_t exr_channel_bytes(const exr_attr_chlist_entry_t *channel, uint32_t width, uint32_t y)
{
    return y % (uint32_t)channel->y_sampling
               ? 0
               : width / (uint32_t)channel->x_sampling * exr_sample_bytes(channel);
}

size_t exr_row_bytes(const exr_header *header, uint32_t part, uint32_t y)
{
    const exr_attr_chlist_t *channels = exr_channels_of(header, part);
    size_t bytes = 0;
    for (int c = 0; c < channels->num_channels; c++)
        bytes += exr_channel_bytes(&channels->entries[c], header->parts[part].width, y);
    return bytes;
}

static exit_code inflate_chunk(const exr_header *header, int part, const exr_chunk_info_t *info,
                               size_t size, exr_chunk *into)
{
    if (size > into->capacity) {
        free(into->memory);
        into->memory = calloc(3, size);
        into->capacity = into->memory ? size : 0;
    }
    if (!into->memory)
        return CODE_RUNTIME;
    uint8_t *plain = into->memory, *packed = plain + size, *scratch = packed + size;
    bool is_plain = info->packed_size == size;
    into->plain = plain;
    return exr_read_chunk(header->context, part, info, is_plain ? plain : packed) ||
                   (!is_plain &&
                    !exr_unzip(packed, (size_t)info->packed_size, scratch, plain, size))
               ? CODE_INVALID_FILE
               : CODE_OK;
}

static void end_pipeline(const exr_header *header, exr_chunk *buffers)
{
    if (buffers->pipeline.context)
        exr_decoding_destroy(header->context, &buffers->pipeline);
    buffers->pipeline = (exr_decode_pipeline_t)EXR_DECODE_PIPELINE_INITIALIZER;
}

static exit_code check_piz_chunk(const exr_header *header, int part, const exr_chunk_info_t *info)
{
    uint8_t *packed = calloc((size_t)info->packed_size + CHUNK_SLACK_BYTES, 1);
    if (!packed)
        return CODE_RUNTIME;
    bool is_sound = !exr_read_chunk(header->context, part, info, packed) &&
                    piz_unpacks_to(packed, (size_t)info->packed_size, (size_t)info->unpacked_size);
    free(packed);
    return is_sound ? CODE_OK : CODE_INVALID_FILE;
}

static exit_code decode_chunk(const exr_header *header, int part, const exr_chunk_info_t *info,
                              exr_chunk *into)
{
    exit_code verdict =
        info->compression == EXR_COMPRESSION_PIZ ? check_piz_chunk(header, part, info) : CODE_OK;
    if (verdict != CODE_OK)
        return verdict;
    exr_decode_pipeline_t *pipeline = &into->pipeline;
    if (pipeline->part_index != part)
        end_pipeline(header, into);
    exr_result_t result = pipeline->context
                              ? exr_decoding_update(header->context, part, info, pipeline)
                              : exr_decoding_initialize(header->context, part, info, pipeline);
    if (!result)
        result = exr_decoding_choose_default_routines(header->context, part, pipeline);
    pipeline->unpack_and_convert_fn = NULL;
    if (!result)
        result = exr_decoding_run(header->context, part, pipeline);
    into->plain = pipeline->unpacked_buffer;
    /* OpenEXR reports some damage as a lack of memory, so its code says nothing. */
    return result ? CODE_INVALID_FILE : CODE_OK;
}

exit_code exr_chunk_load(const exr_header *header, uint32_t part, uint32_t y, exr_chunk *into)
{
    exr_attr_box2i_t window;
    exr_chunk_info_t info;
    int32_t chunk_rows;
    into->rows = 0;
    if (exr_get_data_window(header->context, (int)part, &window) ||
        exr_get_scanlines_per_chunk(header->context, (int)part, &chunk_rows) ||
        exr_read_scanline_chunk_info(header->context, (int)part, window.min.y + (int32_t)y, &info))
        return CODE_INVALID_FILE;
    uint32_t rows = min_u32((uint32_t)chunk_rows, header->parts[part].height - y);
    size_t size = 0;
    for (uint32_t row = y; row < y + rows; row++)
        size += exr_row_bytes(header, part, row);
    bool is_deflated =
        info.compression == EXR_COMPRESSION_ZIP || info.compression == EXR_COMPRESSION_ZIPS;
    bool needs_library = info.packed_size < size && !is_deflated;
    if (info.packed_size == 0 || info.packed_size > size ||
        (needs_library &&
         (info.unpacked_size != size || info.compression == EXR_COMPRESSION_NONE)) ||
        info.data_offset + info.packed_size > header->input.size)
        return CODE_INVALID_FILE;
    exit_code code = needs_library ? decode_chunk(header, (int)part, &info, into)
                                   : inflate_chunk(header, (int)part, &info, size, into);
    into->part = part;
    into->y = y;
    into->rows = code == CODE_OK ? rows : 0;
    return code;
}

bool exr_chunk_verdict(const image_file *image, const image_rows *rows, exit_code code,
                       host_error *error)
{
    if (code == CODE_RUNTIME)
        return fail_memory(error);
    return code == CODE_OK ||
           fail(error, CODE_INVALID_FILE, "%s: the file is truncated or damaged in rows %u to %u",
                image->path, rows->y, rows->y + rows->count - 1);
}

void exr_chunk_free(const exr_header *header, exr_chunk *buffers)
{
    end_pipeline(header, buffers);
    free(buffers->memory);
}
