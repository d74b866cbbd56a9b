/* An OBJ's objects and groups as glTF nodes, each with a mesh of indexed vertices. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "scene/glb/draft.h"
#include "system/common.h"

/* OpenGL's numbers, which glTF uses. */
enum { UNSIGNED_INT = 5125, FLOAT = 5126, ARRAY_BUFFER = 34962, ELEMENT_ARRAY_BUFFER = 34963 };

typedef struct vertex {
    float position[3], normal[3], uv[2];
} vertex;

typedef struct welded {
    vertex *vertices;
    uint32_t *indices;
    uint32_t vertex_count, index_count;
    uint32_t *slots; /* a hash table of vertices, from 1 */
    size_t slot_count;
} welded;

typedef struct obj_job {
    glb_draft *draft;
    json_list views, accessors;
} obj_job;

static void add_corner(welded *part, const vertex *corner)
{
    uint32_t words[sizeof *corner / sizeof(uint32_t)];
    memcpy(words, corner, sizeof words);
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        hash = (hash ^ hash >> 32 ^ words[i]) * UINT64_C(0x9E3779B97F4A7C15);
    size_t at = (size_t)(hash >> 32) % part->slot_count;
    while (part->slots[at] &&
           memcmp((void *)&part->vertices[part->slots[at] - 1], words, sizeof words))
        at = (at + 1) % part->slot_count;
    if (!part->slots[at]) {
        part->vertices[part->vertex_count++] = *corner;
        part->slots[at] = part->vertex_count;
    }
    part->indices[part->index_count++] = part->slots[at] - 1;
}

static void make_unit(float normal[3])
{
    double length = sqrt((double)normal[0] * normal[0] + (double)normal[1] * normal[1] +
                         (double)normal[2] * normal[2]);
    for (int i = 0; i < 3; i++)
        normal[i] = length > 0 && isfinite(length) ? (float)(normal[i] / length) : (float)(i == 1);
}

/* glTF allows no NaN, so such a triangle shrinks to a point. */
static bool add_triangle(const scene *source, const scene_instance *instance, uint64_t triangle,
                         welded *part, host_error *error)
{
    float positions[3][3], normals[3][3] = {{0}}, uvs[3][2] = {{0}};
    if (!source->shim->read(&source->model, instance, triangle, 1,
                            &(corner_arrays){positions, normals, uvs}, error))
        return false;
    double sum = 0;
    for (int i = 0; i < 3; i++)
        sum += (double)positions[i][0] + positions[i][1] + positions[i][2] + uvs[i][0] + uvs[i][1];
    for (int i = 0; i < 3; i++) {
        vertex corner = {0};
        if (isfinite(sum)) {
            memcpy(corner.position, positions[i], sizeof corner.position);
            memcpy(corner.normal, normals[i], sizeof corner.normal);
            memcpy(corner.uv, uvs[i], sizeof corner.uv);
        }
        make_unit(corner.normal);
        add_corner(part, &corner);
    }
    return true;
}

static bool weld(const scene *source, const scene_instance *instance, welded *part,
                 host_error *error)
{
    size_t corners = 3 * (size_t)instance->triangle_count;
    *part = (welded){allocate_zeroed(corners, sizeof(vertex), error),
                     allocate_zeroed(corners, sizeof(uint32_t), error),
                     .slots = allocate_zeroed(corners, 2 * sizeof(uint32_t), error),
                     .slot_count = 2 * corners};
    bool ok = part->vertices && part->indices && part->slots;
    for (uint64_t i = 0; ok && i < instance->triangle_count; i++)
        ok = add_triangle(source, instance, i, part, error);
    free(part->slots);
    if (!ok) {
        free(part->vertices);
        free(part->indices);
    }
    return ok;
}

/* Takes over `data`. */
static uint32_t add_view(obj_job *job, void *data, size_t bytes, int target)
{
    cJSON *view = draft_view_of(job->draft, (byte_span){data, bytes}, true);
    draft_set_number(job->draft, view, "target", target);
    if (target == ARRAY_BUFFER)
        draft_set_number(job->draft, view, "byteStride", sizeof(vertex));
    return list_add(job->draft, &job->views, view);
}

static cJSON *accessor_of(obj_job *job, uint32_t view, size_t offset, uint32_t count,
                          const char *type)
{
    cJSON *accessor = cJSON_CreateObject();
    draft_set_number(job->draft, accessor, "bufferView", view);
    draft_set_number(job->draft, accessor, "byteOffset", (double)offset);
    draft_set_number(job->draft, accessor, "count", count);
    draft_set_number(job->draft, accessor, "componentType", type[0] == 'V' ? FLOAT : UNSIGNED_INT);
    draft_set_text(job->draft, accessor, "type", type);
    return accessor;
}

static void refer_to(obj_job *job, cJSON *owner, const char *key, cJSON *accessor)
{
    draft_set_number(job->draft, owner, key, list_add(job->draft, &job->accessors, accessor));
}

/* Takes over the part's vertices and indices. */
static cJSON *primitive_of(obj_job *job, const scene_instance *instance, const welded *part)
{
    glb_draft *draft = job->draft;
    uint32_t count = part->vertex_count;
    float least[3] = {FLT_MAX, FLT_MAX, FLT_MAX}, most[3] = {-FLT_MAX, -FLT_MAX, -FLT_MAX};
    for (size_t i = 0; i < 3 * (size_t)count; i++) {
        least[i % 3] = fminf(least[i % 3], part->vertices[i / 3].position[i % 3]);
        most[i % 3] = fmaxf(most[i % 3], part->vertices[i / 3].position[i % 3]);
    }
    uint32_t view = add_view(job, part->vertices, count * sizeof(vertex), ARRAY_BUFFER);
    cJSON *primitive = cJSON_CreateObject(), *positions = accessor_of(job, view, 0, count, "VEC3");
    cJSON *attributes = draft_object(draft, primitive, "attributes");
    draft_set(draft, positions, "min", cJSON_CreateFloatArray(least, 3));
    draft_set(draft, positions, "max", cJSON_CreateFloatArray(most, 3));
    refer_to(job, attributes, "POSITION", positions);
    if (instance->has_normals)
        refer_to(job, attributes, "NORMAL",
                 accessor_of(job, view, offsetof(vertex, normal), count, "VEC3"));
    if (instance->uv_sets) {
        draft_set_number(draft, attributes, "TEXCOORD_0", job->accessors.total);
        refer_to(job, attributes, "TEXCOORD_1",
                 accessor_of(job, view, offsetof(vertex, uv), count, "VEC2"));
    }
    view = add_view(job, part->indices, part->index_count * sizeof(uint32_t), ELEMENT_ARRAY_BUFFER);
    refer_to(job, primitive, "indices", accessor_of(job, view, 0, part->index_count, "SCALAR"));
    return primitive;
}

static void add_nodes(glb_draft *draft, cJSON **made)
{
    const scene_model *model = &draft->source->model;
    cJSON *nodes = draft_array(draft, draft->json, "nodes");
    cJSON *only =
        draft_append(draft, draft_array(draft, draft->json, "scenes"), cJSON_CreateObject());
    draft_set_number(draft, draft->json, "scene", 0);
    for (uint32_t i = 0; i < model->node_count; i++) {
        int32_t parent = model->nodes[i].parent;
        made[i] = draft_append(draft, nodes, cJSON_CreateObject());
        if (*model->nodes[i].name)
            draft_set_text(draft, made[i], "name", model->nodes[i].name);
        draft_append(draft,
                     parent == NO_INDEX ? draft_array(draft, only, "nodes")
                                        : draft_array(draft, made[parent], "children"),
                     cJSON_CreateNumber(i));
    }
}

static bool add_meshes(obj_job *job, cJSON *const *nodes, host_error *error)
{
    glb_draft *draft = job->draft;
    const scene_model *model = &draft->source->model;
    json_list meshes = {.key = "meshes"};
    cJSON *primitives = NULL;
    for (uint32_t i = 0; i < model->instance_count && !draft->has_failed; i++) {
        const scene_instance *instance = &model->instances[i];
        welded part;
        if (!weld(draft->source, instance, &part, error))
            return false;
        cJSON *primitive = primitive_of(job, instance, &part);
        if (instance->primitive == 0) {
            cJSON *mesh = cJSON_CreateObject();
            primitives = draft_array(draft, mesh, "primitives");
            draft_set_number(draft, nodes[instance->node], "mesh", list_add(draft, &meshes, mesh));
        }
        draft_append(draft, draft->has_failed ? NULL : primitives, primitive);
    }
    return true;
}

bool draft_obj_geometry(glb_draft *draft, host_error *error)
{
    cJSON *asset = draft_object(draft, draft->json, "asset");
    draft_set_text(draft, asset, "version", "2.0");
    draft_set_text(draft, asset, "generator", "lmcodec " LMCODEC_RELEASE);
    cJSON **nodes = allocate_zeroed(draft->source->model.node_count, sizeof *nodes, error);
    if (!nodes)
        return false;
    add_nodes(draft, nodes);
    obj_job job = {draft, .views = {.key = "bufferViews"}, .accessors = {.key = "accessors"}};
    bool ok = add_meshes(&job, nodes, error);
    free(nodes);
    return ok;
}
