#include "container/ktx.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "container/bytes.h"

static uint32_t entry_bytes(const text_key *key)
{
    return (uint32_t)(strlen(key->name) + 1 + strlen(key->value) + 1);
}

uint32_t ktx_keys_bytes(const text_key *keys, size_t count)
{
    uint32_t bytes = 0;
    for (const text_key *key = keys; key < keys + count; key++)
        bytes += key->value ? 4 + (uint32_t)round_up_to(entry_bytes(key), 4) : 0;
    return bytes;
}

static bool write_key(const text_key *key, output_file *file, host_error *error)
{
    return write_words(&(uint32_t){entry_bytes(key)}, 1, file, error) &&
           output_write(file, key->name, strlen(key->name) + 1, error) &&
           output_write(file, key->value, strlen(key->value) + 1, error) &&
           write_padding(file, 4, error);
}

bool ktx_write_keys(const text_key *keys, size_t count, output_file *file, host_error *error)
{
    for (const text_key *key = keys; key < keys + count; key++) {
        if (key->value && !write_key(key, file, error))
            return false;
    }
    return true;
}

bool ktx_check_inside(const plane_input *file, const char *part, uint64_t offset, uint64_t bytes,
                      host_error *error)
{
    return range_fits(offset, bytes, file->file_bytes) ||
           fail(error, CODE_INVALID_FILE,
                "%s: the file is cut short or damaged: it has %" PRIu64 " bytes, but %s is %" PRIu64
                " bytes at %" PRIu64,
                file->path, file->file_bytes, part, bytes, offset);
}

bool ktx_read_part(const plane_input *file, const char *part, uint32_t offset, uint32_t bytes,
                   uint8_t **data, host_error *error)
{
    if (!ktx_check_inside(file, part, offset, bytes, error))
        return false;
    if (bytes > MAX_METADATA_BYTES)
        return fail(error, CODE_UNSUPPORTED, "%s: %s has %u bytes; the limit for metadata is %d",
                    file->path, part, bytes, MAX_METADATA_BYTES);
    *data = calloc((size_t)bytes + 1, 1);
    return *data ? file_read_at(file->stream, file->path, offset, *data, bytes, error)
                 : fail_memory(error);
}

bool ktx_next_key(const ktx_keys *keys, ktx_key *key)
{
    if (!range_fits(key->next, 4, keys->bytes))
        return false;
    const uint8_t *entry = keys->data + key->next + 4;
    uint32_t bytes = keys->is_big_endian ? load_big_u32(entry - 4) : load_u32(entry - 4);
    const uint8_t *name_end =
        range_fits(key->next + 4, bytes, keys->bytes) ? memchr(entry, 0, bytes) : NULL;
    if (!name_end)
        return false;
    key->name = (const char *)entry;
    key->value = name_end + 1;
    key->value_bytes = (size_t)(entry + bytes - key->value);
    key->next += 4 + (size_t)round_up_to(bytes, 4);
    return true;
}

bool ktx_check_keys(const ktx_keys *keys, const char *path, host_error *error)
{
    ktx_key key = {0};
    while (key.next < keys->bytes) {
        if (!ktx_next_key(keys, &key))
            return fail(error, CODE_INVALID_FILE, "%s: the key/value data is damaged", path);
    }
    return true;
}

static bool take_metadata(const ktx_key *key, plane_input *file, host_error *error)
{
    free(file->metadata);
    file->metadata = text_printf("%.*s", (int)key->value_bytes, (const char *)key->value);
    return file->metadata || fail_memory(error);
}

static bool take_swizzle(const ktx_key *key, plane_input *file, host_error *error)
{
    (void)snprintf(file->swizzle, sizeof file->swizzle, "%.*s", (int)key->value_bytes,
                   (const char *)key->value);
    return strspn(file->swizzle, "rgba01") == 4 ||
           fail(error, CODE_INVALID_FILE, "%s: KTXswizzle is malformed", file->path);
}

bool ktx_take_keys(const ktx_keys *keys, plane_input *file, host_error *error)
{
    for (ktx_key key = {0}; ktx_next_key(keys, &key);) {
        /* "ru" in version 2, and "S=r,T=u" in version 1. */
        if (strcmp(key.name, KTX_ORIENTATION_KEY) == 0)
            file->shape.bottom_up = memchr(key.value, 'u', key.value_bytes) != NULL;
        if (strcmp(key.name, KTX_ORIENTATION_KEY) == 0 && memchr(key.value, 'l', key.value_bytes))
            warn_user(&file->warnings, "its rows run from right to left, and were left so");
        if (strcmp(key.name, "KTXswizzle") == 0 && !take_swizzle(&key, file, error))
            return false;
        if (strcmp(key.name, METADATA_KEY) == 0 && !take_metadata(&key, file, error))
            return false;
    }
    return true;
}

bool ktx_take_shape(const ktx_counts *counts, plane_input *file, host_error *error)
{
    if (counts->faces != 1 && counts->faces != 6)
        return fail(error, CODE_INVALID_FILE, "%s: claims %u faces", file->path, counts->faces);
    if (counts->depth > 1)
        return fail(error, CODE_UNSUPPORTED, "%s: is a 3D texture, not a 2D one or an array",
                    file->path);
    uint32_t layers = counts->layers ? counts->layers : 1;
    file->shape =
        (texture_shape){.width = counts->width,
                        .height = counts->height ? counts->height : 1,
                        .layers = layers > LM_MAX_LAYERS ? layers : layers * counts->faces,
                        .levels = counts->levels ? counts->levels : 1,
                        .is_array = counts->layers > 0 || counts->faces > 1};
    return check_shape(&file->shape, file->path, error);
}
