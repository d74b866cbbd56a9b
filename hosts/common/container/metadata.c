#include "container/metadata.h"

#include <stdlib.h>
#include <string.h>

#include "file.h"

#define BOTTOM_LEFT "bottom-left"

char *sibling_path(const char *path, const char *plane)
{
    const char *extension = path_extension(path);
    return text_printf("%.*s.%s%s", (int)(extension - path), path, plane, extension);
}

char *sidecar_path(const char *path)
{
    return text_printf("%s.json", path);
}

/* Drops the byte-order mark that Windows' editors add. Of UTF-16, only the ASCII comes out right.
 */
static void keep_plain_text(char *text, size_t size, bool is_utf16)
{
    size_t kept = 0, mark = is_utf16 ? 2 : strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    for (size_t at = mark; at < size; at++)
        if (text[at] || !is_utf16)
            text[kept++] = text[at];
    text[kept] = 0;
}

static char *read_text(const char *path, bool *is_utf16, host_error *error)
{
    size_t size;
    char *text = file_read_all(path, MAX_METADATA_BYTES, &size, error);
    if (!text)
        return NULL;
    *is_utf16 = strncmp(text, "\xFF\xFE", 2) == 0 || strncmp(text, "\xFE\xFF", 2) == 0;
    keep_plain_text(text, size, *is_utf16);
    return text;
}

/* A JSON file of another program may have the sidecar's name. */
bool has_sidecar(const char *path)
{
    host_error ignored;
    bool is_utf16;
    char *name = sidecar_path(path);
    char *text = name && file_is_regular(name) ? read_text(name, &is_utf16, &ignored) : NULL;
    bool found = text && strstr(text, "\"encoding\"");
    free(text);
    free(name);
    return found;
}

char *sidecar_read(const char *name, host_error *error)
{
    bool is_utf16;
    char *text = read_text(name, &is_utf16, error);
    if (!text || !is_utf16)
        return text;
    free(text);
    fail(error, CODE_INVALID_FILE, "%s: is in UTF-16; save it as UTF-8", name);
    return NULL;
}

static bool add_set(cJSON *members, const file_set *set)
{
    cJSON *entry = cJSON_AddObjectToObject(members, "set");
    bool ok = cJSON_AddStringToObject(entry, "id", set->id) != NULL;
    cJSON *files = cJSON_AddObjectToObject(entry, "files");
    for (uint32_t i = 1; ok && i < set->count; i++)
        ok = cJSON_AddStringToObject(files, set->planes[i], path_name(set->paths[i])) != NULL;
    return ok;
}

/* Joined as text, so that the plugin's numbers keep every digit under any locale. */
static char *join_objects(const char *first, const cJSON *second)
{
    if (!second->child)
        return text_printf("%s", first);
    char *members = cJSON_PrintUnformatted(second);
    if (!members)
        return NULL;
    (void)text_repair_utf8(members);
    char *joined = text_printf("%.*s,%s", (int)(strrchr(first, '}') - first), first, members + 1);
    cJSON_free(members);
    return joined;
}

char *metadata_of_first(const char *parameters, bool bottom_up, const file_set *set)
{
    cJSON *members = cJSON_CreateObject();
    bool ok = members && (!bottom_up || cJSON_AddStringToObject(members, "origin", BOTTOM_LEFT)) &&
              (set->count == 1 || add_set(members, set));
    char *text = ok ? join_objects(parameters, members) : NULL;
    cJSON_Delete(members);
    return text;
}

char *metadata_of_sibling(const file_set *set, uint32_t plane)
{
    return text_printf("{\"version\":1,\"set\":{\"id\":\"%s\",\"plane\":\"%s\"}}", set->id,
                       set->planes[plane]);
}

cJSON *metadata_parse(const char *text, const char *path, host_error *error)
{
    cJSON *metadata = cJSON_ParseWithOpts(text, NULL, true);
    if (cJSON_IsObject(metadata))
        return metadata;
    cJSON_Delete(metadata);
    fail(error, CODE_INVALID_FILE, "%s: the lmcodec parameters are not a JSON object", path);
    return NULL;
}

static const char *string_member(const cJSON *object, const char *key)
{
    return cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(object, key));
}

bool metadata_is_bottom_up(const cJSON *metadata)
{
    const char *origin = string_member(metadata, "origin");
    return origin && strcmp(origin, BOTTOM_LEFT) == 0;
}

const char *metadata_set_member(const cJSON *metadata, const char *key)
{
    return string_member(cJSON_GetObjectItemCaseSensitive(metadata, "set"), key);
}

/* The name that follows from the first file's comes first, so that a set can be renamed. */
char *metadata_find_sibling(const cJSON *metadata, const char *path, const char *plane)
{
    const cJSON *set = cJSON_GetObjectItemCaseSensitive(metadata, "set");
    const char *name = string_member(cJSON_GetObjectItemCaseSensitive(set, "files"), plane);
    char *derived = sibling_path(path, plane);
    /* A file may only name its neighbours. */
    if (!derived || file_exists(derived) || !name || !*name || path_name(name) != name ||
        path_is_stream(name))
        return derived;
    free(derived);
    return text_printf("%.*s%s", (int)(path_name(path) - path), path, name);
}
