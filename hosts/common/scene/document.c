#include "scene/document.h"

#include <math.h>
#include <string.h>

#include "container/bytes.h"
#include "container/container.h"
#include "system/common.h"

#define JSON_BLANKS " \t\r\n"

struct held_bytes {
    held_bytes *next;
    void *data;
};

cJSON *gltf_member(const cJSON *object, const char *key)
{
    return cJSON_IsObject(object) ? cJSON_GetObjectItemCaseSensitive(object, key) : NULL;
}

int32_t gltf_index(const cJSON *object, const char *key, int32_t absent)
{
    const cJSON *member = gltf_member(object, key);
    double value = cJSON_GetNumberValue(member);
    return !member                                                     ? absent
           : value >= 0 && value <= INT32_MAX && value == floor(value) ? (int32_t)value
                                                                       : -1;
}

unsigned long json_line_of(const char *text, const char *stop)
{
    unsigned long line = 1;
    for (const char *at = text; at < stop; at++)
        line += *at == '\n';
    return line;
}

static bool refuse(const gltf_document *document, const char *cause, host_error *error)
{
    return fail(error, CODE_INVALID_FILE, "%s: %s", document->path, cause);
}

/* ---- URIs --------------------------------------------------------------------------------- */

/* Takes over `data`, which may be NULL. */
static bool hold(gltf_document *document, void *data, host_error *error)
{
    held_bytes *held = data ? malloc(sizeof *held) : NULL;
    if (!held) {
        free(data);
        return fail_memory(error);
    }
    *held = (held_bytes){document->held, data};
    document->held = held;
    return true;
}

static bool is_data_uri(const char *uri)
{
    return strncmp(uri, "data:", 5) == 0;
}

static bool read_data_uri(gltf_document *document, const char *uri, byte_span *bytes,
                          host_error *error)
{
    const char *mark = strstr(uri, ";base64,");
    uint8_t *data = malloc(strlen(uri));
    if (!hold(document, data, error))
        return false;
    *bytes =
        (byte_span){data, mark ? document->shim->decode_base64(strchr(mark, ',') + 1, data) : 0};
    return bytes->size || refuse(document, "one of its data URIs is empty, or not base64", error);
}

static int hex_digit(char letter)
{
    static const char digits[] = "0123456789abcdef";
    const char *found = letter ? strchr(digits, lower_case(letter)) : NULL;
    return found ? (int)(found - digits) : -1;
}

/* In place. Some exporters escape nothing, so a stray percent sign stays. */
static void decode_uri(char *text)
{
    char *to = text;
    for (const char *from = text; *from; to++) {
        int high = *from == '%' ? hex_digit(from[1]) : -1, low = high < 0 ? -1 : hex_digit(from[2]);
        bool is_escape = low >= 0 && high + low > 0;
        *to = is_escape ? (char)(high * 16 + low) : *from;
        *to = *to == '\\' ? '/' : *to;
        from += is_escape ? 3 : 1;
    }
    *to = '\0';
}

/* For the caller to free. `*name` is the part after the document's folder. */
static char *path_of_uri(const gltf_document *document, const char *uri, const char **name)
{
    int folder = (int)(path_name(document->path) - document->path);
    char *path = text_printf("%s%.*s%s", folder ? "" : "./", folder, document->path, uri);
    if (path) {
        *name = path + (folder ? folder : 2);
        decode_uri(path + (*name - path));
    }
    return path;
}

static bool read_named_file(gltf_document *document, const char *path, const char *name,
                            byte_span *bytes, host_error *error)
{
    if (path_is_stream(document->path) || !file_stays_in_folder(path, (size_t)(name - path)))
        return fail(error, CODE_INVALID_FILE,
                    "%s: it names '%.200s', which is outside its folder; move that file in, or "
                    "export a .glb",
                    document->path, name);
    if (!file_is_regular(path))
        return fail(error, CODE_IO, "%s: it names '%.200s', but there is no such file beside it",
                    document->path, name);
    char *data = file_read_all(path, MAX_SCENE_BYTES - document->bytes_read, &bytes->size, error);
    if (!data || !hold(document, data, error))
        return blame(error, document->path);
    bytes->data = (const uint8_t *)data;
    document->bytes_read += bytes->size;
    return check_has_content(path, data, bytes->size, error) || blame(error, document->path);
}

bool gltf_read_uri(gltf_document *document, const char *uri, byte_span *bytes, host_error *error)
{
    if (is_data_uri(uri))
        return read_data_uri(document, uri, bytes, error);
    const char *name;
    char *path = path_of_uri(document, uri, &name);
    bool ok = path ? read_named_file(document, path, name, bytes, error) : fail_memory(error);
    free(path);
    return ok;
}

static bool list_files(gltf_document *document, const char *list, host_error *error)
{
    const cJSON *entry;
    cJSON_ArrayForEach(entry, gltf_member(document->json, list))
    {
        const char *name, *uri = cJSON_GetStringValue(gltf_member(entry, "uri"));
        if (!uri || is_data_uri(uri))
            continue;
        char *path = path_of_uri(document, uri, &name);
        bool ok = path ? path_list_add(&document->files, path, error) : fail_memory(error);
        free(path);
        if (!ok)
            return false;
    }
    return true;
}

/* ---- The file ----------------------------------------------------------------------------- */

static bool is_glb(byte_span file)
{
    return file.size >= 4 && memcmp(file.data, "glTF", 4) == 0;
}

bool looks_like_gltf(byte_span file)
{
    const char *text = (const char *)file.data;
    return is_glb(file) || text[strspn(text, JSON_BLANKS)] == '{';
}

/* Moves `rest` past it. It stays empty if the chunk is of another kind. */
static bool take_chunk(byte_span *rest, const char *kind, byte_span *chunk)
{
    if (rest->size < GLB_CHUNK_HEADER_BYTES ||
        !range_fits(GLB_CHUNK_HEADER_BYTES, load_u32(rest->data), rest->size))
        return false;
    byte_span found = {rest->data + GLB_CHUNK_HEADER_BYTES, load_u32(rest->data)};
    if (load_u32(rest->data + 4) == four_cc(kind))
        *chunk = found;
    *rest = (byte_span){found.data + found.size, rest->size - GLB_CHUNK_HEADER_BYTES - found.size};
    return true;
}

static bool split_glb(const gltf_document *document, byte_span file, byte_span *json,
                      byte_span *binary, host_error *error)
{
    size_t length = file.size < GLB_HEADER_BYTES ? 0 : load_u32(file.data + 8);
    if (length && load_u32(file.data + 4) != GLB_VERSION)
        return fail(error, CODE_UNSUPPORTED, "%s: only version 2 of GLB is read", document->path);
    byte_span rest = {0};
    if (length >= GLB_HEADER_BYTES && length <= file.size)
        rest = (byte_span){file.data + GLB_HEADER_BYTES, length - GLB_HEADER_BYTES};
    *json = (byte_span){0};
    return (take_chunk(&rest, "JSON", json) && json->size &&
            (!rest.size || take_chunk(&rest, "BIN", binary))) ||
           refuse(document, "the GLB is truncated or damaged", error);
}

static bool parse(gltf_document *document, byte_span json, host_error *error)
{
    const char *text = (const char *)json.data, *end = text;
    document->json = cJSON_ParseWithLengthOpts(text, json.size, &end, false);
    if (!document->json)
        return fail(error, CODE_INVALID_FILE, "%s: its JSON is truncated or damaged at line %lu",
                    document->path, json_line_of(text, end));
    const char *version =
        cJSON_GetStringValue(gltf_member(gltf_member(document->json, "asset"), "version"));
    if (!version)
        return refuse(document, "it is JSON, but not glTF: it has no asset.version", error);
    return strncmp(version, "2.", 2) == 0 ||
           fail(error, CODE_UNSUPPORTED, "%s: it is glTF %.20s, and only 2.0 is read",
                document->path, version);
}

/* True, with the refusal, if the list names a compression of meshes. */
static bool is_compressed(const gltf_document *document, const char *list, host_error *error)
{
    const cJSON *entry;
    cJSON_ArrayForEach(entry, gltf_member(document->json, list))
    {
        const char *name = cJSON_GetStringValue(entry);
        if (name &&
            (strstr(name, "_draco_mesh_compression") || strstr(name, "_meshopt_compression")))
            return !fail(error, CODE_UNSUPPORTED,
                         "%s: its meshes are compressed (%.60s); export it without Draco or "
                         "meshopt, and compress it after the lightmap is in",
                         document->path, name);
    }
    return false;
}

static bool read_buffers(gltf_document *document, byte_span binary, host_error *error)
{
    const cJSON *entry, *list = gltf_member(document->json, "buffers");
    document->buffers = allocate_zeroed((size_t)cJSON_GetArraySize(list), sizeof(byte_span), error);
    if (!document->buffers)
        return false;
    cJSON_ArrayForEach(entry, list)
    {
        uint32_t index = document->buffer_count++;
        byte_span *buffer = &document->buffers[index];
        const char *uri = cJSON_GetStringValue(gltf_member(entry, "uri"));
        if (index == 0)
            *buffer = binary;
        if (uri && !gltf_read_uri(document, uri, buffer, error))
            return false;
        int32_t length = gltf_index(entry, "byteLength", -1);
        if (length < 0 || (size_t)length > buffer->size)
            return fail(error, CODE_INVALID_FILE,
                        "%s: buffer %u is truncated, or its byteLength is wrong", document->path,
                        index);
        buffer->size = (size_t)length;
    }
    return true;
}

/* tinygltf would take a malformed offset for 0. */
static bool check_ranges(const gltf_document *document, host_error *error)
{
    const cJSON *entry;
    uint32_t index = 0;
    cJSON_ArrayForEach(entry, gltf_member(document->json, "bufferViews"))
    {
        int32_t buffer = gltf_index(entry, "buffer", -1),
                bytes = gltf_index(entry, "byteLength", -1);
        int32_t offset = gltf_index(entry, "byteOffset", 0);
        if ((uint32_t)buffer >= document->buffer_count || offset < 0 || bytes < 0 ||
            gltf_index(entry, "byteStride", 0) < 0 ||
            !range_fits((uint64_t)offset, (uint64_t)bytes, document->buffers[buffer].size))
            return fail(error, CODE_INVALID_FILE,
                        "%s: buffer view %u does not lie inside its buffer", document->path, index);
        index++;
    }
    cJSON_ArrayForEach(entry, gltf_member(document->json, "accessors"))
    {
        if (gltf_index(entry, "byteOffset", 0) < 0 || gltf_index(entry, "bufferView", 0) < 0)
            return refuse(document, "an accessor has a malformed bufferView or byteOffset", error);
    }
    return true;
}

/* The library is given only what places triangles, so that it reads no file and no image. */
static bool open_model(gltf_document *document, scene_model *model, host_error *error)
{
    static const char *const wanted[] = {"asset",       "scene",     "scenes",
                                         "nodes",       "meshes",    "accessors",
                                         "bufferViews", "materials", "textures"};
    cJSON *geometry = cJSON_CreateObject();
    bool ok = geometry != NULL;
    for (size_t i = 0; ok && i < COUNT_OF(wanted); i++) {
        cJSON *member = gltf_member(document->json, wanted[i]);
        ok = !member || cJSON_AddItemReferenceToObject(geometry, wanted[i], member);
    }
    char *text = ok ? cJSON_PrintUnformatted(geometry) : NULL;
    cJSON_Delete(geometry);
    if (!text)
        return fail_memory(error);
    (void)text_repair_utf8(text);
    ok = document->shim->open_gltf(text, document->buffers, document->buffer_count, model, error);
    cJSON_free(text);
    return ok || blame(error, document->path);
}

bool gltf_open(gltf_document *document, const char *path, byte_span file, const mesh_shim *shim,
               scene_model *model, host_error *error)
{
    *document = (gltf_document){path, shim, .bytes_read = file.size};
    byte_span json = file, binary = {0};
    if ((is_glb(file) && !split_glb(document, file, &json, &binary, error)) ||
        !parse(document, json, error) || is_compressed(document, "extensionsRequired", error) ||
        !list_files(document, "buffers", error) || !list_files(document, "images", error))
        return false;
    if (read_buffers(document, binary, error) && check_ranges(document, error) &&
        open_model(document, model, error))
        return true;
    /* A file may call its compression optional, and still hold nothing else. */
    (void)is_compressed(document, "extensionsUsed", error);
    return false;
}

void gltf_close(gltf_document *document)
{
    while (document->held) {
        held_bytes *held = document->held;
        document->held = held->next;
        free(held->data);
        free(held);
    }
    path_list_free(&document->files);
    free(document->buffers);
    cJSON_Delete(document->json);
}
