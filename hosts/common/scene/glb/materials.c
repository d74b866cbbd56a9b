/* MOZ_lightmap belongs to a material, but a rectangle to an instance. So nodes that differ get
 * copies of their mesh, and primitives that differ copies of their material. The last user of an
 * original keeps it. */
#include <math.h>
#include <string.h>

#include "scene/glb/draft.h"
#include "system/common.h"

#define INSTANCING "EXT_mesh_gpu_instancing"

enum { MAX_LIT_NODES = 1 << 18 };

/* How one primitive samples the lightmap. Equal ones are equal in memory; unlit is all zero. */
typedef struct lighting {
    uv_matrix matrix;
    uint32_t is_lit, uv_set;
} lighting;

/* A node that draws a mesh, or a primitive (or one of its variants) that has a material. */
typedef struct user {
    cJSON *object;
    int32_t original;          /* the mesh or the material, which may be NO_INDEX */
    uint32_t first, count;     /* its instances */
    const lighting *lightings; /* theirs */
    uint32_t order;
} user;

typedef struct user_list {
    user *each;
    uint32_t count, capacity;
} user_list;

typedef struct lighting_job {
    glb_draft *draft;
    lighting *lightings; /* for each instance */
    user_list nodes, primitives;
} lighting_job;

static void add_user(lighting_job *job, user_list *list, cJSON *object, const char *key,
                     uint32_t first, uint32_t count)
{
    if (list->count == list->capacity) {
        user *larger = realloc(list->each, (2 * (size_t)list->capacity + 16) * sizeof *larger);
        job->draft->has_failed |= !larger;
        if (!larger)
            return;
        list->each = larger;
        list->capacity = 2 * list->capacity + 16;
    }
    list->each[list->count] =
        (user){object,     gltf_index(object, key, NO_INDEX), first, count, job->lightings + first,
               list->count};
    list->count++;
}

static int compare_lightings(const lighting *a, const lighting *b, uint32_t count)
{
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): any order will do. */
    return memcmp(a, b, count * sizeof *a);
}

static int by_need(const user *a, const user *b)
{
    if (a->original != b->original)
        return a->original < b->original ? -1 : 1;
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    return compare_lightings(a->lightings, b->lightings, a->count);
}

static int by_need_and_order(const void *first, const void *second)
{
    const user *a = first, *b = second;
    int order = by_need(a, b);
    return order ? order : (a->order > b->order) - (a->order < b->order);
}

/* Is told of each mesh or material that a group of alike users now has to itself. */
typedef void adoption(lighting_job *job, cJSON *own, const user *group);

/* `holders` counts, for each original, all who use it. */
static void share_out(lighting_job *job, user_list *users, json_list *originals, uint32_t *holders,
                      const char *key, adoption *adopt)
{
    if (users->count)
        qsort(users->each, users->count, sizeof *users->each, by_need_and_order);
    for (uint32_t first = 0, end; first < users->count && !job->draft->has_failed; first = end) {
        const user *group = &users->each[first];
        for (end = first + 1; end < users->count && by_need(group, &users->each[end]) == 0;)
            end++;
        cJSON *own = list_at(originals, group->original);
        double index = group->original;
        if (own)
            holders[group->original] -= end - first;
        if (!own || holders[group->original]) {
            own = own ? cJSON_Duplicate(own, true) : cJSON_CreateObject();
            index = list_add(job->draft, originals, own);
        }
        for (uint32_t i = first; i < end; i++)
            draft_set_number(job->draft, users->each[i].object, key, index);
        if (!job->draft->has_failed)
            adopt(job, own, group);
    }
}

static void count_holder(const json_list *originals, uint32_t *holders, const cJSON *object,
                         const char *key)
{
    int32_t index = gltf_index(object, key, NO_INDEX);
    if (list_at(originals, index))
        holders[index]++;
}

/* ---- Nodes -------------------------------------------------------------------------------- */

static cJSON *node_at_pose(glb_draft *draft, const cJSON *parent, const instance_pose *pose)
{
    static const char *const inherited[] = {"mesh", "weights"};
    cJSON *node = cJSON_CreateObject();
    for (size_t i = 0; i < COUNT_OF(inherited); i++) {
        const cJSON *member = gltf_member(parent, inherited[i]);
        if (member)
            draft_set(draft, node, inherited[i], cJSON_Duplicate(member, true));
    }
    /* A quantised rotation is not of unit length. */
    double rotation[4], square = 0;
    for (int i = 0; i < 4; i++)
        square += (double)pose->rotation[i] * pose->rotation[i];
    for (int i = 0; i < 4; i++)
        rotation[i] = square > 0 ? pose->rotation[i] / sqrt(square) : i == 3;
    draft_set(draft, node, "translation", cJSON_CreateFloatArray(pose->translation, 3));
    draft_set(draft, node, "rotation", cJSON_CreateDoubleArray(rotation, 4));
    draft_set(draft, node, "scale", cJSON_CreateFloatArray(pose->scale, 3));
    return node;
}

static void add_node_if_lit(lighting_job *job, cJSON *node, uint32_t first, uint32_t count)
{
    bool is_lit = false;
    for (uint32_t i = first; i < first + count; i++)
        is_lit |= job->lightings[i].is_lit;
    if (is_lit)
        add_user(job, &job->nodes, node, "mesh", first, count);
}

/* The GPU's instances share their materials, so those that differ become child nodes. */
static void add_node(lighting_job *job, json_list *nodes, uint32_t first, uint32_t end)
{
    const scene_model *model = &job->draft->source->model;
    const scene_instance *instances = model->instances;
    cJSON *node = list_at(nodes, model->nodes[instances[first].node].index);
    uint32_t parts = 1;
    while (first + parts < end && instances[first + parts].pose == instances[first].pose)
        parts++;
    const lighting *lightings = job->lightings + first;
    if (compare_lightings(lightings, lightings + parts, end - first - parts) == 0) {
        add_node_if_lit(job, node, first, parts);
        return;
    }
    cJSON *children = draft_array(job->draft, node, "children");
    for (uint32_t i = first; i < end && job->nodes.count <= MAX_LIT_NODES; i += parts) {
        cJSON *child = node_at_pose(job->draft, node, instances[i].pose);
        draft_append(job->draft, children, cJSON_CreateNumber(list_add(job->draft, nodes, child)));
        if (!job->draft->has_failed)
            add_node_if_lit(job, child, i, parts);
    }
    cJSON_DeleteItemFromObjectCaseSensitive(node, "mesh");
    cJSON_DeleteItemFromObjectCaseSensitive(node, "weights");
    cJSON_DeleteItemFromObjectCaseSensitive(gltf_member(node, "extensions"), INSTANCING);
}

static void gather_nodes(lighting_job *job)
{
    const scene_model *model = &job->draft->source->model;
    json_list nodes = list_open(job->draft, "nodes");
    for (uint32_t first = 0, end = 0; first < model->instance_count; first = end) {
        while (end < model->instance_count &&
               model->instances[end].node == model->instances[first].node)
            end++;
        add_node(job, &nodes, first, end);
    }
    free(nodes.items);
}

/* ---- Meshes ------------------------------------------------------------------------------- */

static cJSON *variants_of(const cJSON *primitive)
{
    return gltf_member(gltf_member(gltf_member(primitive, "extensions"), "KHR_materials_variants"),
                       "mappings");
}

static void adopt_mesh(lighting_job *job, cJSON *mesh, const user *group)
{
    const scene_instance *instances = job->draft->source->model.instances;
    uint32_t index = 0, next = group->first;
    cJSON *primitive, *variant;
    cJSON_ArrayForEach(primitive, gltf_member(mesh, "primitives"))
    {
        if (next == group->first + group->count || instances[next].primitive != index++)
            continue;
        uint32_t instance = next++;
        if (!job->lightings[instance].is_lit)
            continue;
        add_user(job, &job->primitives, primitive, "material", instance, 1);
        cJSON_ArrayForEach(variant, variants_of(primitive))
            add_user(job, &job->primitives, variant, "material", instance, 1);
    }
}

static void share_out_meshes(lighting_job *job)
{
    json_list meshes = list_open(job->draft, "meshes");
    uint32_t *holders = draft_allocate(job->draft, meshes.count, sizeof *holders);
    const cJSON *node;
    if (holders) {
        cJSON_ArrayForEach(node, gltf_member(job->draft->json, "nodes"))
            count_holder(&meshes, holders, node, "mesh");
        share_out(job, &job->nodes, &meshes, holders, "mesh", adopt_mesh);
    }
    free(holders);
    free(meshes.items);
}

/* ---- Materials ---------------------------------------------------------------------------- */

/* False for a shear, which KHR_texture_transform cannot say. */
static bool decompose(const uv_matrix *matrix, uv_transform *parts)
{
    const double *u = matrix->rows[0], *v = matrix->rows[1];
    double rotation = v[0] == 0 ? 0 : atan2(-v[0], u[0]);
    double cosine = cos(rotation), sine = sin(rotation);
    *parts = (uv_transform){
        {u[2], v[2]}, {cosine * u[0] - sine * v[0], sine * u[1] + cosine * v[1]}, rotation};
    return fabs(cosine * u[1] - sine * v[1]) < 1e-6 && isfinite(u[2] + v[2]);
}

static void adopt_material(lighting_job *job, cJSON *material, const user *group)
{
    glb_draft *draft = job->draft;
    /* glTF's default material is a metal, which has no diffuse light. */
    if (group->original == NO_INDEX)
        draft_set_number(draft, draft_object(draft, material, "pbrMetallicRoughness"),
                         "metallicFactor", 0);
    cJSON *lightmap = draft_set(draft, draft_object(draft, material, "extensions"), "MOZ_lightmap",
                                cJSON_CreateObject());
    draft_set_number(draft, lightmap, "texCoord", group->lightings->uv_set);
    uv_transform parts;
    (void)decompose(&group->lightings->matrix, &parts);
    if (parts.offset[0] == 0 && parts.offset[1] == 0 && parts.scale[0] == 1 &&
        parts.scale[1] == 1 && parts.rotation == 0)
        return;
    cJSON *transform =
        draft_object(draft, draft_object(draft, lightmap, "extensions"), "KHR_texture_transform");
    draft_set(draft, transform, "offset", cJSON_CreateDoubleArray(parts.offset, 2));
    draft_set(draft, transform, "scale", cJSON_CreateDoubleArray(parts.scale, 2));
    if (parts.rotation != 0)
        draft_set_number(draft, transform, "rotation", parts.rotation);
    draft_declare(draft, "extensionsUsed", "KHR_texture_transform");
}

static void count_material_holders(const cJSON *json, const json_list *materials, uint32_t *holders)
{
    const cJSON *mesh, *primitive, *variant;
    cJSON_ArrayForEach(mesh, gltf_member(json, "meshes"))
    {
        cJSON_ArrayForEach(primitive, gltf_member(mesh, "primitives"))
        {
            count_holder(materials, holders, primitive, "material");
            cJSON_ArrayForEach(variant, variants_of(primitive))
                count_holder(materials, holders, variant, "material");
        }
    }
}

static void share_out_materials(lighting_job *job)
{
    json_list materials = list_open(job->draft, "materials");
    uint32_t *holders = draft_allocate(job->draft, materials.count, sizeof *holders);
    if (holders) {
        count_material_holders(job->draft->json, &materials, holders);
        share_out(job, &job->primitives, &materials, holders, "material", adopt_material);
    }
    free(holders);
    free(materials.items);
}

static bool find_lightings(lighting_job *job, const double uv_scale[2], host_error *error)
{
    const scene *source = job->draft->source;
    for (uint32_t i = 0; i < source->model.instance_count; i++) {
        const scene_instance *instance = &source->model.instances[i];
        lighting *own = &job->lightings[i];
        if (!source->is_lit[i])
            continue;
        /* An OBJ's one set is written as the second too, where engines look for a lightmap's. */
        *own = (lighting){scene_uv_matrix(source, instance), true,
                          source->document.json ? instance->uv_set : 1};
        for (int k = 0; k < 6; k++) /* Adding 0 leaves no negative zero. */
            own->matrix.rows[k / 3][k % 3] = own->matrix.rows[k / 3][k % 3] * uv_scale[k / 3] + 0.0;
        uv_transform parts;
        if (!decompose(&own->matrix, &parts))
            return fail(error, CODE_UNSUPPORTED,
                        "%s: glTF cannot place the rectangle of '%.200s' in this map: it is not "
                        "finite, or is rotated in a map that is padded or has pages",
                        source->path, source->model.nodes[instance->node].name);
    }
    return true;
}

bool draft_lit_materials(glb_draft *draft, const double uv_scale[2], host_error *error)
{
    lighting_job job = {draft, .lightings = allocate_zeroed(draft->source->model.instance_count,
                                                            sizeof(lighting), error)};
    bool ok = job.lightings && find_lightings(&job, uv_scale, error);
    if (ok)
        gather_nodes(&job);
    ok = ok && (job.nodes.count <= MAX_LIT_NODES ||
                fail(error, CODE_UNSUPPORTED, "%s: a .glb takes at most %d lit nodes",
                     draft->source->path, MAX_LIT_NODES));
    if (ok) {
        share_out_meshes(&job);
        share_out_materials(&job);
    }
    free(job.primitives.each);
    free(job.nodes.each);
    free(job.lightings);
    return ok;
}
