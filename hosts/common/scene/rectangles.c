#include "scene/rectangles.h"

#include <math.h>
#include <string.h>

#include "container/text_file.h"
#include "scene/selection.h"
#include "system/common.h"

#define SHAPE "X,Y,WIDTH,HEIGHT[,PAGE], in UVs from 0 to 1"

/* Exporters round, and bakers push a rectangle a little past the edge. One in texels is far off. */
#define FARTHEST_UV 16.0

typedef struct named_place {
    char *name;
    lightmap_place place;
    uint32_t order; /* a later one of the same name wins */
    bool is_used;
} named_place;

typedef struct place_list {
    named_place *each;
    uint32_t count;
} place_list;

static bool parse_place(const cJSON *numbers, lightmap_place *place)
{
    int count = cJSON_IsArray(numbers) ? cJSON_GetArraySize(numbers) : 0;
    double values[5] = {[4] = NO_INDEX};
    bool ok = count == 4 || count == 5;
    for (int i = 0; ok && i < count; i++) {
        double value = values[i] = cJSON_GetNumberValue(cJSON_GetArrayItem(numbers, i));
        ok = i < 4 ? fabs(value) <= FARTHEST_UV
                   : value >= 0 && value < LM_MAX_LAYERS && value == floor(value);
    }
    if (ok)
        *place = (lightmap_place){{{values[0], values[1]}, {values[2], values[3]}, 0},
                                  (int32_t)values[4]};
    return ok;
}

/* Takes over `name`, which may be NULL. */
static bool add_place(place_list *list, char *name, lightmap_place place, host_error *error)
{
    if (!name)
        return fail_memory(error);
    list->each[list->count] = (named_place){name, place, .order = list->count};
    list->count++;
    return true;
}

static bool add_word(place_list *list, const char *word, host_error *error)
{
    const char *equals = strrchr(word, '=');
    char *text = equals ? text_printf("[%s]", equals + 1) : NULL;
    cJSON *numbers = text ? cJSON_ParseWithOpts(text, NULL, true) : NULL;
    lightmap_place place;
    bool ok = parse_place(numbers, &place);
    cJSON_Delete(numbers);
    free(text);
    return ok ? add_place(list, text_printf("%.*s", (int)(equals - word), word), place, error)
              : fail(error, CODE_USAGE, "'%s' does not fit --mesh-rect NAME=" SHAPE, word);
}

static cJSON *read_table(const char *path, host_error *error)
{
    bool is_utf16;
    char *text = text_file_read(path, &is_utf16, error);
    if (!text)
        return NULL;
    const char *stop = text;
    cJSON *table = is_utf16 ? NULL : cJSON_ParseWithOpts(text, &stop, true);
    unsigned long line = table ? 1 : json_line_of(text, stop);
    free(text);
    if (cJSON_IsObject(table))
        return table;
    cJSON_Delete(table);
    if (is_utf16)
        fail(error, CODE_INVALID_FILE, "%s: it is in UTF-16; save it as UTF-8", path);
    else
        fail(error, CODE_INVALID_FILE,
             "%s: line %lu is not JSON such as {\"Crate\": [0.5, 0, 0.25, 0.25]}", path, line);
    return NULL;
}

static bool gather(const mesh_options *options, place_list *list, host_error *error)
{
    const char *path = options->rectangles_path;
    cJSON *entry, *table = path ? read_table(path, error) : NULL;
    if (path && !table)
        return false;
    list->each = allocate_zeroed((size_t)cJSON_GetArraySize(table) + options->rectangles.count,
                                 sizeof *list->each, error);
    bool ok = list->each != NULL;
    cJSON_ArrayForEach(entry, table)
    {
        lightmap_place place;
        ok = ok && (parse_place(entry, &place)
                        ? add_place(list, text_printf("%s", entry->string), place, error)
                        : fail(error, CODE_INVALID_FILE, "%s: '%.200s' must be a list of " SHAPE,
                               path, entry->string));
    }
    cJSON_Delete(table);
    for (uint32_t i = 0; ok && i < options->rectangles.count; i++)
        ok = add_word(list, options->rectangles.words[i], error);
    return ok;
}

static int by_name(const void *name, const void *entry)
{
    return strcmp(name, ((const named_place *)entry)->name);
}

static int by_name_and_order(const void *first, const void *second)
{
    const named_place *a = first, *b = second;
    int order = by_name(a->name, b);
    return order ? order : (a->order > b->order) - (a->order < b->order);
}

static void keep_last_of_each_name(place_list *list)
{
    qsort(list->each, list->count, sizeof *list->each, by_name_and_order);
    uint32_t kept = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        if (i + 1 < list->count && by_name(list->each[i].name, &list->each[i + 1]) == 0)
            free(list->each[i].name);
        else
            list->each[kept++] = list->each[i];
    }
    list->count = kept;
}

static const named_place *use_place(const place_list *list, const char *name)
{
    named_place *found = bsearch(name, list->each, list->count, sizeof *list->each, by_name);
    if (found)
        found->is_used = true;
    return found;
}

static bool assign(scene *opened, const place_list *list, host_error *error)
{
    const scene_model *model = &opened->model;
    const named_place **of_node = allocate_zeroed(model->node_count, sizeof *of_node, error);
    if (!of_node)
        return false;
    for (uint32_t i = 0; i < model->node_count; i++) {
        const scene_node *node = &model->nodes[i];
        const named_place *numbered = use_place(list, number_of_node(node).text);
        const named_place *named = use_place(list, node->name);
        of_node[i] = numbered ? numbered : named;
        if (!of_node[i] && node->parent != NO_INDEX)
            of_node[i] = of_node[node->parent];
    }
    for (uint32_t i = 0; i < model->instance_count; i++) {
        lightmap_place *place = &model->instances[i].place;
        const named_place *given = of_node[model->instances[i].node];
        if (given)
            *place =
                (lightmap_place){given->place.transform,
                                 given->place.page == NO_INDEX ? place->page : given->place.page};
    }
    free(of_node);
    for (uint32_t i = 0; i < list->count; i++) {
        if (!list->each[i].is_used)
            return refuse_unknown_name(opened, "a rectangle's node", list->each[i].name, error);
    }
    return true;
}

bool apply_rectangles(scene *opened, const mesh_options *options, host_error *error)
{
    place_list list = {0};
    bool ok = gather(options, &list, error);
    if (ok && list.count) {
        keep_last_of_each_name(&list);
        ok = assign(opened, &list, error);
    }
    for (uint32_t i = 0; i < list.count; i++)
        free(list.each[i].name);
    free(list.each);
    return ok;
}
