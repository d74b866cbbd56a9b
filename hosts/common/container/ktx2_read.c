#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "container/bytes.h"
#include "container/ktx2.h"
#include "container/supercompression.h"

/* The densest zstd block spends 4 bytes on 128 KiB; zlib cannot come near that. */
enum { MAX_PACKING_RATIO = 1 << 15 };

static bool read_fields(const plane_input *file, ktx2_header *header, host_error *error)
{
    uint8_t bytes[KTX2_HEADER_BYTES];
    if (!file_read_at(file->stream, file->path, 0, bytes, sizeof bytes, error))
        return false;
    uint32_t *const words[] = {&header->vk_format,  &header->type_size, &header->width,
                               &header->height,     &header->depth,     &header->layers,
                               &header->faces,      &header->levels,    &header->scheme,
                               &header->dfd_offset, &header->dfd_bytes, &header->keys_offset,
                               &header->keys_bytes};
    const uint8_t *at = bytes + KTX2_SIGNATURE_BYTES;
    for (size_t i = 0; i < sizeof words / sizeof *words; i++, at += 4)
        *words[i] = load_u32(at);
    header->global_offset = load_u64(at);
    header->global_bytes = load_u64(at + 8);
    header->index_count = header->levels ? header->levels : 1;
    return header->levels <= KTX2_MAX_LEVELS ||
           fail(error, CODE_INVALID_FILE, "%s: claims %u mip levels", file->path, header->levels);
}

static bool read_index(const plane_input *file, ktx2_header *header, host_error *error)
{
    for (uint32_t i = 0; i < header->index_count; i++) {
        uint8_t entry[KTX2_LEVEL_ENTRY_BYTES];
        if (!file_read_at(file->stream, file->path, KTX2_HEADER_BYTES + i * sizeof entry, entry,
                          sizeof entry, error))
            return false;
        ktx2_level *level = &header->index[i];
        *level = (ktx2_level){load_u64(entry), load_u64(entry + 8), load_u64(entry + 16)};
        if (!ktx_check_inside(file, "a mip level", level->offset, level->bytes, error))
            return false;
    }
    return true;
}

bool ktx2_next_key(const ktx2_header *header, ktx_key *key)
{
    return ktx_next_key(&(ktx_keys){header->keys, header->keys_bytes, false}, key);
}

bool ktx2_read_header(const plane_input *file, ktx2_header *header, host_error *error)
{
    *header = (ktx2_header){0};
    if (file->kind != CONTAINER_KTX2)
        return fail(error, CODE_INVALID_FILE, "%s: is not a KTX2 file", file->path);
    return read_fields(file, header, error) && read_index(file, header, error) &&
           ktx_check_inside(file, "the global data", header->global_offset, header->global_bytes,
                            error) &&
           ktx_read_part(file, "the format descriptor", header->dfd_offset, header->dfd_bytes,
                         &header->dfd, error) &&
           ktx_read_part(file, "the key/value data", header->keys_offset, header->keys_bytes,
                         &header->keys, error) &&
           ktx_check_keys(&(ktx_keys){header->keys, header->keys_bytes, false}, file->path, error);
}

void ktx2_free_header(ktx2_header *header)
{
    free(header->dfd);
    free(header->keys);
    *header = (ktx2_header){0};
}

static void take_colour_space(const ktx2_header *header, plane_input *file)
{
    enum { AT_PRIMARIES = 13, AT_TRANSFER, AT_FLAGS, IS_PREMULTIPLIED = 1 };
    if (header->dfd_bytes <= AT_FLAGS)
        return;
    const uint8_t *dfd = header->dfd;
    if (dfd[AT_PRIMARIES] && !primaries_of_dfd_code(dfd[AT_PRIMARIES], &file->primaries))
        warn_user(&file->warnings, "its primaries (%u) are unknown, and were taken for BT.709",
                  dfd[AT_PRIMARIES]);
    if (dfd[AT_TRANSFER] > DFD_TRANSFER_LINEAR && !(file->storage->flags & LM_STORAGE_SRGB))
        warn_user(&file->warnings,
                  "its transfer function (%u) is not linear, but a GPU samples %s as linear, and "
                  "so it is "
                  "read unless --input-encoding says otherwise",
                  dfd[AT_TRANSFER], file->storage->vk_name);
    if (dfd[AT_FLAGS] & IS_PREMULTIPLIED)
        warn_of_premultiplied(file);
}

static bool take_storage(const lm_plugin_v1 *plugin, const ktx2_header *header, plane_input *file,
                         host_error *error)
{
    if (header->vk_format == 0)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: has no VkFormat; transcode a Basis Universal file first", file->path);
    file->storage = storage_of_vk_format(plugin, header->vk_format);
    if (!file->storage &&
        !plane_input_set_format(plugin, file, name_of_vk_format(header->vk_format).text, error))
        return false;
    take_colour_space(header, file);
    if (header->scheme == SCHEME_ZSTD)
        file->unpack = unpack_zstd;
    else if (header->scheme == SCHEME_ZLIB)
        file->unpack = unpack_zlib;
    else if (header->scheme != SCHEME_NONE)
        return fail(error, CODE_UNSUPPORTED, "%s: supercompression scheme %u is not zstd or zlib",
                    file->path, header->scheme);
    return true;
}

static bool take_level(const ktx2_level *entry, uint32_t level, plane_input *file,
                       host_error *error)
{
    uint64_t stride = layer_bytes(file->storage, &file->shape, level);
    uint64_t wanted = stride * file->shape.layers;
    uint64_t stated = file->unpack ? entry->unpacked_bytes : entry->bytes;
    if (stated != wanted)
        return fail(error, CODE_INVALID_FILE,
                    "%s: level %u has %" PRIu64 " bytes, but its size and format need %" PRIu64,
                    file->path, level, stated, wanted);
    if (file->unpack && wanted > MAX_ZSTD_OUTPUT_BYTES)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: level %u unpacks to %" PRIu64 " bytes; the limit is %" PRIu64, file->path,
                    level, wanted, MAX_ZSTD_OUTPUT_BYTES);
    if (wanted / MAX_PACKING_RATIO > entry->bytes)
        return fail(error, CODE_INVALID_FILE,
                    "%s: level %u cannot unpack from %" PRIu64 " bytes to %" PRIu64, file->path,
                    level, entry->bytes, wanted);
    file->levels[level] = (stored_level){entry->offset, stride, entry->bytes, NULL};
    return true;
}

static bool read_ktx2(const lm_plugin_v1 *plugin, plane_input *file, host_error *error)
{
    ktx2_header header;
    bool ok = ktx2_read_header(file, &header, error) &&
              ktx_take_shape(&(ktx_counts){header.width, header.height, header.depth, header.layers,
                                           header.faces, header.levels},
                             file, error) &&
              ktx_take_keys(&(ktx_keys){header.keys, header.keys_bytes, false}, file, error) &&
              take_storage(plugin, &header, file, error);
    for (uint32_t level = 0; ok && level < file->shape.levels; level++)
        ok = take_level(&header.index[level], level, file, error);
    ktx2_free_header(&header);
    return ok;
}

static uint32_t vk_format_of(const lm_storage_info *storage)
{
    return storage->vk_format;
}

const container_type ktx2_container = {.name = "KTX2",
                                       .extensions = {".ktx2"},
                                       .signature = KTX2_SIGNATURE,
                                       .max_side = LM_MAX_SIDE,
                                       .takes_zstd = true,
                                       .code_of = vk_format_of,
                                       .write = ktx2_write,
                                       .read_header = read_ktx2};
