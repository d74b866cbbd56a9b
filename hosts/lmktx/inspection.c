#include "inspection.h"

#include <string.h>

#include "container/bytes.h"
#include "container/metadata.h"
#include "container/supercompression.h"
#include "descriptor.h"
#include "system/common.h"

static void record(inspection *result, const host_error *finding)
{
    if (result->finding_count < MAX_FINDINGS)
        result->finding_count++;
    result->findings[result->finding_count - 1] = *finding;
    if (result->verdict == CODE_OK)
        result->verdict = finding->code;
}

/* Returns whether the rule holds. */
static bool require(inspection *result, bool holds, const char *fault)
{
    host_error finding;
    if (!holds) {
        fail(&finding, CODE_INVALID_FILE, "%s: %s", result->file.path, fault);
        record(result, &finding);
    }
    return holds;
}

static void check_fields(inspection *result)
{
    const ktx2_header *header = &result->header;
    require(result, header->width > 0, "pixelWidth is 0");
    require(result, header->height > 0 || !header->depth, "a 3D texture has no pixelHeight");
    require(result, header->faces == 1 || header->faces == 6, "faceCount is neither 1 nor 6");
    require(result, header->faces != 6 || (header->width == header->height && !header->depth),
            "a cube map's faces are not flat squares");
    require(result,
            header->levels <= full_level_count(header->width, header->height | header->depth),
            "levelCount is more than its size allows");
    if (!result->storage)
        return;
    require(result, header->type_size == result->storage->type_size,
            "typeSize does not fit the vkFormat");
    require(result, result->storage->block_width == 1 || (header->levels && header->height),
            "a block format has a levelCount or pixelHeight of 0");
}

static void check_level_places(inspection *result, uint64_t start)
{
    const ktx2_header *header = &result->header;
    uint32_t alignment =
        ktx2_level_alignment(header->scheme, result->storage ? result->storage->block_bytes : 4);
    bool in_order = true, aligned = true, lengths_agree = true;
    for (uint32_t i = header->index_count; i-- > 0;) {
        const ktx2_level *level = &header->index[i];
        in_order &= level->offset >= start;
        aligned &= level->offset % alignment == 0;
        lengths_agree &= header->scheme != SCHEME_NONE || level->bytes == level->unpacked_bytes;
        start = level->offset + level->bytes;
    }
    require(result, in_order, "the levels overlap, or the smallest is not first");
    require(result, aligned, "a level is not aligned to its blocks and to 4 bytes");
    require(result, lengths_agree, "a level that is not supercompressed has two lengths");
}

static void check_places(inspection *result)
{
    const ktx2_header *header = &result->header;
    uint64_t end = KTX2_HEADER_BYTES + (uint64_t)header->index_count * KTX2_LEVEL_ENTRY_BYTES;
    require(result, header->dfd_offset == end,
            "the format descriptor does not follow the level index");
    end += header->dfd_bytes;
    require(result, header->keys_offset == (header->keys_bytes ? end : 0),
            "the key/value data does not follow the format descriptor");
    end += header->keys_bytes;
    require(result, header->global_offset == (header->global_bytes ? round_up_to(end, 8) : 0),
            "the global data does not follow the key/value data");
    check_level_places(result, end + header->global_bytes);
}

static bool samples_agree(const basic_descriptor *found, const lm_storage_info *storage)
{
    enum { IS_LINEAR = 0x10 };
    if (found->sample_count != storage->sample_count)
        return false;
    for (uint32_t i = 0; i < found->sample_count; i++) {
        lm_storage_sample sample = descriptor_sample(found, i);
        const lm_storage_sample *wanted = &storage->samples[i];
        if (sample.bit_offset != wanted->bit_offset || sample.bit_length != wanted->bit_length ||
            (sample.channel_type | IS_LINEAR) != (wanted->channel_type | IS_LINEAR))
            return false;
    }
    return true;
}

/* UASTC HDR has the vkFormat of the ASTC that it is a part of, with a descriptor of its own. */
static bool is_uastc_hdr(const basic_descriptor *found, const lm_storage_info *storage)
{
    enum { MODEL_UASTC_HDR_4X4 = 167, VK_ASTC_4X4_SFLOAT = 1000066000 };
    return found->model == MODEL_UASTC_HDR_4X4 && storage->vk_format == VK_ASTC_4X4_SFLOAT &&
           found->sample_count == 1;
}

static void check_descriptor(inspection *result)
{
    const lm_storage_info *storage = result->storage;
    basic_descriptor found;
    if (!require(result, read_descriptor(&result->header, &found),
                 "the format descriptor is damaged, or does not start with a basic block") ||
        !storage)
        return;
    /* Supercompressed files were once meant to have 0 here. */
    bool bytes_agree = found.plane_bytes[0] == storage->block_bytes ||
                       (!found.plane_bytes[0] && result->header.scheme != SCHEME_NONE);
    bool model_agrees = is_uastc_hdr(&found, storage) ||
                        (found.model == storage->color_model && samples_agree(&found, storage));
    require(result,
            model_agrees && bytes_agree && found.block_sides[0] == storage->block_width &&
                found.block_sides[1] == storage->block_height,
            "the format descriptor does not describe the vkFormat");
    require(result, !(storage->flags & LM_STORAGE_SRGB) || found.transfer == DFD_TRANSFER_SRGB,
            "an sRGB vkFormat has another transfer function");
}

static bool is_orientation(const ktx2_header *header, const ktx_key *key)
{
    static const char *const letters[] = {"rl", "du", "oi"};
    size_t dimensions = 1u + (header->height > 0) + (header->depth > 0);
    if (key->value_bytes != dimensions + 1 || key->value[dimensions])
        return false;
    for (size_t i = 0; i < dimensions; i++) {
        if (!memchr(letters[i], key->value[i], 2))
            return false;
    }
    return true;
}

static void check_keys(inspection *result)
{
    const char *previous = "";
    bool sorted = true;
    for (ktx_key key = {0}; ktx2_next_key(&result->header, &key); previous = key.name) {
        sorted &= strcmp(previous, key.name) < 0;
        if (strcmp(key.name, "KTXorientation") == 0)
            require(result, is_orientation(&result->header, &key), "KTXorientation is malformed");
    }
    require(result, sorted, "the keys are not sorted, or one is empty or comes twice");
}

static bool is_decodable(const inspection *result)
{
    uint32_t scheme = result->header.scheme;
    return result->storage && result->header.depth <= 1 &&
           (scheme == SCHEME_NONE || scheme == SCHEME_ZSTD || scheme == SCHEME_ZLIB);
}

static bool is_sibling(const plane_input *file)
{
    cJSON *metadata = file->metadata ? cJSON_Parse(file->metadata) : NULL;
    bool found = metadata_set_member(metadata, "plane") != NULL;
    cJSON_Delete(metadata);
    return found;
}

static bool check_contents(inspection *result, host_error *finding)
{
    plane_input *file = &result->file;
    if (!is_decodable(result))
        return fail(finding, CODE_OK,
                    "%s: lmcodec does not decode this kind of texture, so its levels are unchecked",
                    file->path);
    if (!ktx2_container.read_header(result->api, file, finding))
        return false;
    for (uint32_t level = 0; file->unpack && level < file->shape.levels; level++) {
        if (!file->unpack(file, level, NULL, finding))
            return false;
    }
    if (is_sibling(file))
        return true;
    result->reader = texture_reader_open(result->api, file->path, 0, finding);
    if (!result->reader && finding->code == CODE_IO)
        finding->code = CODE_INVALID_FILE; /* The file itself was read, so a sibling is missing. */
    return result->reader != NULL;
}

bool inspect(const lm_plugin_v1 *api, const char *path, inspection *result, host_error *error)
{
    *result = (inspection){.api = api};
    result->has_header = plane_input_open(&result->file, path, error) &&
                         ktx2_read_header(&result->file, &result->header, error);
    if (!result->has_header) {
        record(result, error);
        return error->code == CODE_INVALID_FILE || error->code == CODE_UNSUPPORTED;
    }
    result->storage = storage_of_vk_format(api, result->header.vk_format);
    check_fields(result);
    check_places(result);
    check_descriptor(result);
    check_keys(result);
    host_error finding;
    if (result->verdict == CODE_OK && !check_contents(result, &finding))
        record(result, &finding);
    return true;
}

void inspection_free(inspection *result)
{
    texture_reader_close(result->reader);
    ktx2_free_header(&result->header);
    plane_input_close(&result->file);
}
