#include "scene/selection.h"

#include <string.h>

#include "system/common.h"

enum { LISTED_NAMES = 12 };

/* A bit for each word of a list. */
typedef uint64_t word_set;

node_number number_of_node(const scene_node *node)
{
    node_number number;
    (void)snprintf(number.text, sizeof number.text, "#%d", (int)node->index);
    return number;
}

bool refuse_unknown_name(const scene *opened, const char *flag, const char *name, host_error *error)
{
    const scene_model *model = &opened->model;
    name_list known = {0};
    uint32_t count = 0;
    for (uint32_t i = 0; i < model->instance_count && count <= LISTED_NAMES; i++) {
        const scene_node *node = &model->nodes[model->instances[i].node];
        if (i > 0 && model->instances[i].node == model->instances[i - 1].node)
            continue;
        node_number number = number_of_node(node);
        name_list_add(&known, count++ == LISTED_NAMES ? "..."
                              : *node->name           ? node->name
                                                      : number.text);
    }
    return fail(error, CODE_USAGE, "%s: nothing in its scene is named '%.200s' (%s); it has %s",
                opened->path, name, flag, *known.text ? known.text : "no triangles");
}

static word_set words_matching(const word_list *list, const char *name)
{
    word_set found = 0;
    for (uint32_t i = 0; i < list->count; i++) {
        if (strcmp(list->words[i], name) == 0 || text_matches(list->words[i], name))
            found |= (word_set)1 << i;
    }
    return found;
}

/* Sets is_lit to `value` where an instance's mesh, its node or a node above that is named. */
static bool mark_named(scene *opened, const word_list *list, const char *flag, bool value,
                       host_error *error)
{
    const scene_model *model = &opened->model;
    word_set used = 0, *of_node = allocate_zeroed(model->node_count, sizeof *of_node, error);
    if (!of_node)
        return false;
    for (uint32_t i = 0; list->count && i < model->node_count; i++) {
        const scene_node *node = &model->nodes[i];
        of_node[i] = words_matching(list, node->name) |
                     words_matching(list, number_of_node(node).text) |
                     (node->parent == NO_INDEX ? 0 : of_node[node->parent]);
    }
    for (uint32_t i = 0; list->count && i < model->instance_count; i++) {
        const scene_instance *instance = &model->instances[i];
        word_set found = of_node[instance->node] | words_matching(list, instance->mesh_name);
        opened->is_lit[i] = found ? value : opened->is_lit[i];
        used |= found;
    }
    free(of_node);
    for (uint32_t i = 0; i < list->count; i++) {
        if (!(used >> i & 1))
            return refuse_unknown_name(opened, flag, list->words[i], error);
    }
    return true;
}

static bool refuse_uv_set(const scene *opened, uint32_t wanted, uint32_t sets, host_error *error)
{
    if (!sets)
        return fail(error, CODE_INVALID_FILE,
                    "%s: it has no UV set; export it with the UVs that the bake used",
                    opened->path);
    name_list known = {0};
    for (uint32_t set = 0; set <= MAX_UV_SET; set++) {
        if (sets >> set & 1)
            name_list_add(&known, decimal_of(set, 2).text);
    }
    return fail(error, CODE_INVALID_FILE,
                "%s: it has no UV set %u (%s%u), only %s; export it with the lightmap's UVs, or "
                "name the set that holds them with --uv-set N",
                opened->path, wanted, opened->document.json ? "TEXCOORD_" : "OBJ has no set ",
                wanted, known.text);
}

/* Keeps, of the named instances, those that have the UVs and are on the page. */
static bool keep_mapped(scene *opened, const mesh_options *options, host_error *error)
{
    uint32_t named = 0, mapped = 0, sets = 0, wanted = 0;
    for (uint32_t i = 0; i < opened->model.instance_count; i++) {
        scene_instance *instance = &opened->model.instances[i];
        instance->uv_set = options->has_uv_set ? options->uv_set : instance->uv_set;
        bool has_uvs = instance->uv_sets >> instance->uv_set & 1, is_named = opened->is_lit[i];
        uint32_t page = instance->place.page == NO_INDEX ? 0 : (uint32_t)instance->place.page;
        named += is_named;
        mapped += is_named && has_uvs;
        sets |= is_named ? instance->uv_sets : 0;
        wanted = is_named ? instance->uv_set : wanted;
        opened->is_partial |= has_uvs && !is_named;
        opened->is_lit[i] = is_named && has_uvs && (!options->has_page || page == options->page);
        if (!opened->is_lit[i])
            continue;
        opened->lit_count++;
        opened->triangle_count += instance->triangle_count;
        if (options->has_page)
            instance->place.page = NO_INDEX;
        else if (instance->place.page != NO_INDEX)
            opened->page_count = max_u32(opened->page_count, page + 1);
    }
    if (!named)
        return fail(error, CODE_USAGE, "%s: --mesh-skip leaves none of it", opened->path);
    if (!mapped)
        return refuse_uv_set(opened, wanted, sets, error);
    return opened->lit_count ||
           fail(error, CODE_USAGE, "%s: none of it is on page %u", opened->path, options->page);
}

bool select_instances(scene *opened, const mesh_options *options, host_error *error)
{
    uint32_t count = opened->model.instance_count;
    if (count == 0)
        return fail(error, CODE_INVALID_FILE, "%s: its scene has no triangles", opened->path);
    opened->is_lit = allocate_zeroed(count, sizeof(bool), error);
    if (!opened->is_lit)
        return false;
    memset(opened->is_lit, options->names.count == 0, count);
    return mark_named(opened, &options->names, "--mesh-name", true, error) &&
           mark_named(opened, &options->skips, "--mesh-skip", false, error) &&
           keep_mapped(opened, options, error);
}
