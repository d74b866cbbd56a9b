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

/* A JSON file of another program may have the sidecar's name. */
bool has_sidecar(const char *path)
{
    host_error ignored;
    char *name = sidecar_path(path);
    char *text = name && file_is_regular(name)
                     ? file_read_all(name, MAX_METADATA_BYTES, NULL, &ignored)
                     : NULL;
    bool found = text && strstr(text, "\"encoding\"");
    free(text);
    free(name);
    return found;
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
