#include "container/metadata.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "container/text_file.h"
#include "system/common.h"
#include "system/file.h"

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

static bool is_our_member(const cJSON *member)
{
    static const char *const names[] = {"scale",       "threshold", "gamma",  "curve",
                                        "color_space", "layout",    "origin", "source_size",
                                        "uv_scale",    "set"};
    bool is_ours = (strcmp(member->string, "version") == 0 && cJSON_IsNumber(member)) ||
                   (strcmp(member->string, "format") == 0 && cJSON_IsString(member) &&
                    strchr(member->valuestring, '-'));
    for (size_t i = 0; i < COUNT_OF(names); i++)
        is_ours |= strcmp(member->string, names[i]) == 0;
    return is_ours;
}

/* Also when it is empty, cut short, or has lost its encoding: the texels beside it are no light. */
static bool looks_like_ours(const char *text)
{
    static const char start[] = "{\"version\":";
    text += strspn(text, " \t\r\n");
    if (strstr(text, "\"encoding\""))
        return true;
    cJSON *parsed = cJSON_Parse(text);
    if (!parsed)
        return strncmp(text, start, strlen(text) < strlen(start) ? strlen(text) : strlen(start)) ==
               0;
    int ours = 0, others = !cJSON_IsObject(parsed);
    for (const cJSON *member = others ? NULL : parsed->child; member; member = member->next)
        ++*(is_our_member(member) ? &ours : &others);
    cJSON_Delete(parsed);
    return others == 0 || ours > others;
}

/* A JSON file of another program may have the sidecar's name. */
bool has_sidecar(const char *path)
{
    host_error ignored;
    bool is_utf16;
    char *name = sidecar_path(path);
    char *text = name && file_is_regular(name) ? text_file_read(name, &is_utf16, &ignored) : NULL;
    bool found = text && looks_like_ours(text);
    free(text);
    free(name);
    return found;
}

char *sidecar_read(const char *name, host_error *error)
{
    bool is_utf16;
    char *text = text_file_read(name, &is_utf16, error);
    if (!text || (!is_utf16 && text[strspn(text, " \t\r\n")]))
        return text;
    free(text);
    fail(error, CODE_INVALID_FILE, "%s: %s", name,
         is_utf16 ? "is in UTF-16; save it as UTF-8"
                  : "the sidecar is empty, so the file beside it cannot be decoded");
    return NULL;
}

static bool add_primaries(cJSON *members, const primaries *tag)
{
    double xy[CHROMATICITY_COUNT];
    for (int i = 0; i < CHROMATICITY_COUNT; i++)
        xy[i] = round(tag->xy[i] * 1e6) / 1e6;
    return cJSON_AddStringToObject(members, "primaries", primaries_name(tag)) &&
           cJSON_AddItemToObjectCS(members, "chromaticities",
                                   cJSON_CreateDoubleArray(xy, CHROMATICITY_COUNT));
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

char *metadata_of_first(const char *parameters, bool bottom_up, const primaries *tag,
                        const file_set *set)
{
    cJSON *members = cJSON_CreateObject();
    bool ok = members && (!bottom_up || cJSON_AddStringToObject(members, "origin", BOTTOM_LEFT)) &&
              (primaries_are_bt709(tag) || add_primaries(members, tag)) &&
              (set->slices <= 1 || cJSON_AddNumberToObject(members, "slices", set->slices)) &&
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

/* NaN if there is none. */
static double number_in(const cJSON *metadata, const char *array, int index)
{
    return cJSON_GetNumberValue(
        cJSON_GetArrayItem(cJSON_GetObjectItemCaseSensitive(metadata, array), index));
}

void metadata_primaries(const cJSON *metadata, primaries *found)
{
    double xy[CHROMATICITY_COUNT];
    for (int i = 0; i < CHROMATICITY_COUNT; i++)
        xy[i] = number_in(metadata, "chromaticities", i);
    (void)primaries_of_xy(xy, found);
}

bool metadata_source_size(const cJSON *metadata, const uint32_t size[2], uint32_t source_size[2])
{
    double sides[2];
    for (int i = 0; i < 2; i++) {
        sides[i] = round(number_in(metadata, "uv_scale", i) * size[i]);
        double stated = number_in(metadata, "source_size", i);
        if (!(sides[i] >= 1 && sides[i] <= size[i]) || (!isnan(stated) && stated != sides[i]))
            return false;
    }
    source_size[0] = (uint32_t)sides[0];
    source_size[1] = (uint32_t)sides[1];
    return true;
}

uint32_t metadata_slices(const cJSON *metadata)
{
    const cJSON *member = cJSON_GetObjectItemCaseSensitive(metadata, "slices");
    double count = member ? cJSON_GetNumberValue(member) : 1;
    return count >= 1 && count <= (double)MAX_TEXTURE_PLANES && count == floor(count)
               ? (uint32_t)count
               : 0;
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
