#include "scene/glb/draft.h"

#include <math.h>
#include <string.h>

#include "container/bytes.h"
#include "system/common.h"

struct binary_piece {
    binary_piece *next;
    byte_span bytes;
    uint64_t offset;
    bool is_owned;
};

/* ---- JSON --------------------------------------------------------------------------------- */

static cJSON *kept(glb_draft *draft, cJSON *item, bool was_added)
{
    if (was_added)
        return item;
    cJSON_Delete(item);
    draft->has_failed = true;
    return NULL;
}

cJSON *draft_set(glb_draft *draft, cJSON *object, const char *key, cJSON *item)
{
    while (gltf_member(object, key))
        cJSON_DeleteItemFromObjectCaseSensitive(object, key);
    return kept(draft, item, cJSON_IsObject(object) && cJSON_AddItemToObject(object, key, item));
}

cJSON *draft_append(glb_draft *draft, cJSON *array, cJSON *item)
{
    return kept(draft, item, cJSON_AddItemToArray(array, item));
}

void draft_set_number(glb_draft *draft, cJSON *object, const char *key, double number)
{
    draft_set(draft, object, key, cJSON_CreateNumber(number));
}

void draft_set_text(glb_draft *draft, cJSON *object, const char *key, const char *text)
{
    draft_set(draft, object, key, cJSON_CreateString(text));
}

cJSON *draft_object(glb_draft *draft, cJSON *object, const char *key)
{
    cJSON *member = gltf_member(object, key);
    return cJSON_IsObject(member) ? member : draft_set(draft, object, key, cJSON_CreateObject());
}

cJSON *draft_array(glb_draft *draft, cJSON *object, const char *key)
{
    cJSON *member = gltf_member(object, key);
    return cJSON_IsArray(member) ? member : draft_set(draft, object, key, cJSON_CreateArray());
}

void draft_declare(glb_draft *draft, const char *list, const char *extension)
{
    cJSON *entry, *names = draft_array(draft, draft->json, list);
    cJSON_ArrayForEach(entry, names)
    {
        if (cJSON_IsString(entry) && strcmp(entry->valuestring, extension) == 0)
            return;
    }
    draft_append(draft, names, cJSON_CreateString(extension));
}

void *draft_allocate(glb_draft *draft, size_t count, size_t size)
{
    void *memory = allocate_zeroed(count, size, &(host_error){0});
    draft->has_failed |= !memory;
    return memory;
}

json_list list_open(glb_draft *draft, const char *key)
{
    cJSON *item, *array = gltf_member(draft->json, key);
    json_list list = {key, .array = cJSON_IsArray(array) ? array : NULL};
    list.total = (uint32_t)cJSON_GetArraySize(list.array);
    list.items = draft_allocate(draft, list.total, sizeof *list.items);
    cJSON_ArrayForEach(item, list.array)
    {
        if (list.items)
            list.items[list.count++] = item;
    }
    return list;
}

cJSON *list_at(const json_list *list, int32_t index)
{
    return (uint32_t)index < list->count ? list->items[index] : NULL;
}

/* glTF allows no empty array, so one is made only for its first item. */
uint32_t list_add(glb_draft *draft, json_list *list, cJSON *item)
{
    if (!list->array)
        list->array = draft_array(draft, draft->json, list->key);
    draft_append(draft, list->array, item);
    return list->total++;
}

/* ---- The buffer --------------------------------------------------------------------------- */

uint64_t draft_add_bytes(glb_draft *draft, byte_span bytes, uint32_t misalignment, bool is_owned)
{
    binary_piece *piece = draft_allocate(draft, 1, sizeof *piece);
    if (!piece) {
        free(is_owned ? (void *)bytes.data : NULL);
        return 0;
    }
    *piece =
        (binary_piece){NULL, bytes, round_up_to(draft->binary_bytes, 4) + misalignment, is_owned};
    *(draft->last_piece ? &draft->last_piece->next : &draft->first_piece) = piece;
    draft->last_piece = piece;
    draft->binary_bytes = piece->offset + bytes.size;
    return piece->offset;
}

cJSON *draft_view_of(glb_draft *draft, byte_span bytes, bool is_owned)
{
    cJSON *view = cJSON_CreateObject();
    draft_set_number(draft, view, "buffer", 0);
    draft_set_number(draft, view, "byteOffset", (double)draft_add_bytes(draft, bytes, 0, is_owned));
    draft_set_number(draft, view, "byteLength", (double)bytes.size);
    return view;
}

/* ---- The file ----------------------------------------------------------------------------- */

/* The first buffer keeps its name and extras. */
static void describe_buffer(glb_draft *draft)
{
    cJSON *buffers = draft_array(draft, draft->json, "buffers");
    cJSON *first = cJSON_DetachItemFromArray(buffers, 0);
    cJSON *only = draft_append(draft, draft_set(draft, draft->json, "buffers", cJSON_CreateArray()),
                               first ? first : cJSON_CreateObject());
    cJSON_DeleteItemFromObjectCaseSensitive(only, "uri");
    draft_set_number(draft, only, "byteLength", (double)draft->binary_bytes);
}

/* cJSON settles for digits that are a bit off, so fractions are given to it as text. */
static void spell_fractions(glb_draft *draft, cJSON *item)
{
    for (cJSON *child = item->child; child; child = child->next)
        spell_fractions(draft, child);
    if (!cJSON_IsNumber(item) || !isfinite(item->valuedouble) ||
        item->valuedouble == item->valueint)
        return;
    decimal spelt;
    bool is_exact = false;
    for (int digits = 15; !is_exact && digits <= 17; digits++) {
        spelt = decimal_of(item->valuedouble, digits);
        cJSON *parsed = cJSON_Parse(spelt.text);
        is_exact = cJSON_GetNumberValue(parsed) == item->valuedouble;
        cJSON_Delete(parsed);
    }
    item->valuestring = cJSON_malloc(sizeof spelt.text);
    item->type = cJSON_Raw;
    if (item->valuestring)
        memcpy(item->valuestring, spelt.text, sizeof spelt.text);
    else
        draft->has_failed = true;
}

static bool write_words(output_file *file, uint64_t first, uint32_t second, host_error *error)
{
    uint8_t bytes[8];
    store_u32(store_u32(bytes, (uint32_t)first), second);
    return output_write(file, bytes, sizeof bytes, error);
}

static bool write_binary(const glb_draft *draft, uint64_t padded, output_file *file,
                         host_error *error)
{
    static const uint8_t zeros[8];
    uint64_t written = 0;
    bool ok = write_words(file, padded, four_cc("BIN"), error);
    for (const binary_piece *piece = draft->first_piece; ok && piece; piece = piece->next) {
        ok =
            output_write(file, zeros, (size_t)(piece->offset - written), error) &&
            (!piece->bytes.size || output_write(file, piece->bytes.data, piece->bytes.size, error));
        written = piece->offset + piece->bytes.size;
    }
    return ok && output_write(file, zeros, (size_t)(padded - written), error);
}

bool draft_write(glb_draft *draft, output_file *file, host_error *error)
{
    describe_buffer(draft);
    spell_fractions(draft, draft->json);
    char *json = draft->has_failed ? NULL : cJSON_PrintUnformatted(draft->json);
    if (!json)
        return fail(error, CODE_RUNTIME, "%s: it is not valid glTF, or memory ran out",
                    draft->source->path);
    (void)text_repair_utf8(json);
    size_t length = strlen(json);
    uint64_t json_bytes = round_up_to(length, 4),
             binary_bytes = round_up_to(draft->binary_bytes, 4);
    uint64_t total = GLB_HEADER_BYTES + 2 * GLB_CHUNK_HEADER_BYTES + json_bytes + binary_bytes;
    bool ok = (total <= UINT32_MAX || fail(error, CODE_UNSUPPORTED,
                                           "%s: with its lightmap it is beyond GLB's limit of 4 GB",
                                           draft->source->path)) &&
              output_write(file, "glTF", 4, error) &&
              write_words(file, GLB_VERSION, (uint32_t)total, error) &&
              write_words(file, json_bytes, four_cc("JSON"), error) &&
              output_write(file, json, length, error) &&
              output_write(file, "   ", (size_t)json_bytes - length, error) &&
              write_binary(draft, binary_bytes, file, error);
    cJSON_free(json);
    return ok;
}

void draft_free(glb_draft *draft)
{
    while (draft->first_piece) {
        binary_piece *piece = draft->first_piece;
        draft->first_piece = piece->next;
        free(piece->is_owned ? (void *)piece->bytes.data : NULL);
        free(piece);
    }
    cJSON_Delete(draft->json);
}
