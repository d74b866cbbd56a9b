#include <stdlib.h>
#include <string.h>

#include "container/bytes.h"
#include "container/ktx2.h"
#include "container/supercompression.h"

enum { DFD_VERSION = 2, KEY_COUNT = 4 };

/* Returns its bytes. */
static uint32_t fill_descriptor(const plane_output *plane, uint8_t *dfd)
{
    const lm_storage_info *storage = plane->storage;
    uint32_t count =
        storage->sample_count < DFD_MAX_SAMPLES ? storage->sample_count : DFD_MAX_SAMPLES;
    uint32_t bytes = DFD_BASIC_BYTES + count * DFD_SAMPLE_BYTES;
    uint32_t transfer = storage->flags & LM_STORAGE_SRGB ? DFD_TRANSFER_SRGB : DFD_TRANSFER_LINEAR;
    uint8_t *at = store_u32(dfd, bytes);
    at = store_u32(at, 0); /* Khronos's basic block */
    at = store_u32(at, DFD_VERSION | (bytes - 4) << 16);
    at = store_u32(at, storage->color_model | primaries_dfd_code(&plane->options->primaries) << 8 |
                           transfer << 16);
    at = store_u32(at, (storage->block_width - 1) | (storage->block_height - 1) << 8);
    at = store_u64(at, storage->block_bytes);
    for (const lm_storage_sample *sample = storage->samples; count > 0; sample++, count--) {
        at = store_u64(at, sample->bit_offset | (sample->bit_length - 1u) << 16 |
                               (uint32_t)sample->channel_type << 24);
        at = store_u32(store_u32(at, sample->lower), sample->upper);
    }
    return bytes;
}

uint32_t ktx2_level_alignment(uint32_t scheme, uint32_t block_bytes)
{
    if (scheme != SCHEME_NONE || !block_bytes)
        return 1;
    uint32_t alignment = block_bytes;
    while (alignment % 4)
        alignment += block_bytes;
    return alignment;
}

static bool write_descriptions(const plane_output *plane, ktx2_header *header, output_file *file,
                               host_error *error)
{
    uint8_t dfd[DFD_BASIC_BYTES + DFD_MAX_SAMPLES * DFD_SAMPLE_BYTES];
    header->dfd_offset = (uint32_t)output_size(file);
    header->dfd_bytes = fill_descriptor(plane, dfd);
    if (!output_write(file, dfd, header->dfd_bytes, error))
        return false;

    char zstd_flag[32];
    (void)snprintf(zstd_flag, sizeof zstd_flag, "--zstd %d", plane->options->zstd_level);
    /* The specification wants them sorted by code point. */
    const text_key keys[KEY_COUNT] = {{KTX_ORIENTATION_KEY, plane->shape.bottom_up ? "ru" : "rd"},
                                      {"KTXwriter", plane->options->writer},
                                      {"KTXwriterScParams", header->scheme ? zstd_flag : NULL},
                                      {METADATA_KEY, plane->metadata}};
    header->keys_offset = header->dfd_offset + header->dfd_bytes;
    header->keys_bytes = ktx_keys_bytes(keys, KEY_COUNT);
    return ktx_write_keys(keys, KEY_COUNT, file, error);
}

static bool write_level(const plane_output *plane, uint32_t level, ktx2_header *header,
                        output_file *file, host_error *error)
{
    if (!write_padding(file, ktx2_level_alignment(header->scheme, plane->storage->block_bytes),
                       error))
        return false;
    ktx2_level *entry = &header->index[level];
    uint64_t start = bytes_before_level(plane, level);
    entry->offset = output_size(file);
    entry->unpacked_bytes = bytes_before_level(plane, level + 1) - start;
    bool ok = header->scheme == SCHEME_ZSTD
                  ? pack_zstd(plane, start, entry->unpacked_bytes, file, error)
                  : spool_copy(plane->blocks, start, entry->unpacked_bytes, file, error);
    entry->bytes = output_size(file) - entry->offset;
    return ok;
}

static bool write_header(const ktx2_header *header, output_file *file, host_error *error)
{
    uint8_t bytes[KTX2_HEADER_BYTES + KTX2_MAX_LEVELS * KTX2_LEVEL_ENTRY_BYTES] = KTX2_SIGNATURE;
    const uint32_t words[] = {header->vk_format,  header->type_size, header->width,
                              header->height,     header->depth,     header->layers,
                              header->faces,      header->levels,    header->scheme,
                              header->dfd_offset, header->dfd_bytes, header->keys_offset,
                              header->keys_bytes};
    uint8_t *at = bytes + KTX2_SIGNATURE_BYTES;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++)
        at = store_u32(at, words[i]);
    at = store_u64(store_u64(at, header->global_offset), header->global_bytes);
    for (const ktx2_level *level = header->index; level < header->index + header->levels; level++)
        at =
            store_u64(store_u64(store_u64(at, level->offset), level->bytes), level->unpacked_bytes);
    return output_write(file, bytes, (size_t)(at - bytes), error);
}

bool ktx2_write(const plane_output *plane, output_file *file, host_error *error)
{
    ktx2_header header = {.vk_format = plane->storage->vk_format,
                          .type_size = plane->storage->type_size,
                          .width = plane->shape.width,
                          .height = plane->shape.height,
                          .layers = plane->shape.is_array ? plane->shape.layers : 0,
                          .faces = 1,
                          .levels = plane->shape.levels,
                          .scheme = plane->options->zstd_level ? SCHEME_ZSTD : SCHEME_NONE};
    /* The header is written twice: to keep its place, and again once the offsets are known. */
    if (!write_header(&header, file, error) || !write_descriptions(plane, &header, file, error))
        return false;
    for (uint32_t level = header.levels; level-- > 0;) {
        if (!write_level(plane, level, &header, file, error))
            return false;
    }
    if (!file_seek(output_stream(file), 0))
        return fail_errno(error, plane->path, "write");
    return write_header(&header, file, error);
}
