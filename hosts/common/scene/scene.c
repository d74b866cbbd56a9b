#include "scene/scene.h"

#include <math.h>
#include <string.h>

#include "container/container.h"
#include "container/text_file.h"
#include "loader/modules.h"
#include "scene/rectangles.h"
#include "scene/selection.h"
#include "system/common.h"

/* ---- Opening ------------------------------------------------------------------------------ */

static char *find_in_folder(const char *folder, const char *map_path, host_error *error)
{
    static const char *const extensions[] = {".glb", ".gltf", ".obj"};
    const char *name = path_name(map_path);
    int stem = (int)(path_extension(map_path) - name);
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        char *path = text_printf("%s%s%.*s%s", folder, *path_name(folder) ? "/" : "", stem, name,
                                 extensions[i]);
        if (path && file_exists(path))
            return path;
        free(path);
    }
    fail(error, CODE_IO, "%s: this folder of meshes has no %.*s.glb, .gltf or .obj", folder, stem,
         name);
    return NULL;
}

static bool find_file(scene *opened, const char *given, const char *map_path, host_error *error)
{
    if (file_is_folder(given))
        return (opened->path = find_in_folder(given, map_path, error)) != NULL;
    opened->path = text_printf("%s", given);
    return opened->path || fail_memory(error);
}

static bool read_model(scene *opened, host_error *error)
{
    static own_module module = {.name = MESH_SHIM_NAME, MESH_SHIM_ENTRY, "mesh"};
    const char *path = opened->path;
    size_t size;
    opened->bytes = file_read_all(path, MAX_SCENE_BYTES, &size, error);
    if (!opened->bytes || !check_has_content(path, opened->bytes, size, error))
        return false;
    mesh_shim_function *entry = (mesh_shim_function *)own_module_entry(&module, path, error);
    if (!entry)
        return false;
    opened->shim = entry();
    bool is_utf16;
    size = text_strip_encoding(opened->bytes, size, &is_utf16);
    byte_span file = {(const uint8_t *)opened->bytes, size};
    if (looks_like_gltf(file))
        return is_utf16
                   ? fail(error, CODE_INVALID_FILE, "%s: it is in UTF-16; save it as UTF-8", path)
                   : gltf_open(&opened->document, path, file, opened->shim, &opened->model, error);
    if (path_has_extension(path, ".glb") || path_has_extension(path, ".gltf"))
        return fail(error, CODE_INVALID_FILE, "%s: it is damaged, or not glTF", path);
    if (memchr(file.data, 0, size) || (*path_extension(path) && !path_has_extension(path, ".obj")))
        return fail(error, CODE_UNSUPPORTED,
                    "%s: it is not glTF, GLB or OBJ; export the mesh as one of those", path);
    return opened->shim->open_obj(file, &opened->model, error) || blame(error, path);
}

scene *scene_open(const mesh_options *options, const char *map_path, host_error *error)
{
    scene *opened = allocate_zeroed(1, sizeof *opened, error);
    if (!opened)
        return NULL;
    opened->flips_v = options->flips_v;
    opened->rectangles_path = options->rectangles_path;
    if (find_file(opened, options->path, map_path, error) && read_model(opened, error) &&
        apply_rectangles(opened, options, error) && select_instances(opened, options, error))
        return opened;
    scene_close(opened);
    return NULL;
}

void scene_close(scene *opened)
{
    if (!opened)
        return;
    if (opened->shim)
        opened->shim->close(&opened->model);
    gltf_close(&opened->document);
    free(opened->is_lit);
    free(opened->bytes);
    free(opened->path);
    free(opened);
}

bool scene_reads(const scene *opened, const char *path)
{
    bool reads = file_is_same(opened->path, path) ||
                 (opened->rectangles_path && file_is_same(opened->rectangles_path, path));
    for (uint32_t i = 0; i < opened->document.files.count; i++)
        reads |= file_is_same(opened->document.files.paths[i], path);
    return reads;
}

/* ---- Triangles ---------------------------------------------------------------------------- */

static uint32_t page_of(const scene_instance *instance)
{
    return instance->place.page == NO_INDEX ? 0 : (uint32_t)instance->place.page;
}

uv_matrix scene_uv_matrix(const scene *opened, const scene_instance *instance)
{
    const uv_transform *given = &instance->place.transform;
    double cosine = cos(given->rotation), sine = sin(given->rotation);
    uv_matrix matrix = {{{cosine * given->scale[0], sine * given->scale[1], given->offset[0]},
                         {-sine * given->scale[0], cosine * given->scale[1], given->offset[1]}}};
    double *v = matrix.rows[1];
    for (int i = 0; opened->flips_v && i < 3; i++)
        v[i] = (i == 2) - v[i];
    for (int i = 0; opened->stacked_pages && i < 3; i++)
        v[i] = (v[i] + (i == 2 ? page_of(instance) : 0)) / opened->stacked_pages;
    return matrix;
}

/* The matrix of cofactors turns normals, and needs no inverse. Returns the determinant. */
static double find_cofactors(const double matrix[3][4], double cofactors[3][3])
{
    for (int row = 0; row < 3; row++) {
        const double *a = matrix[(row + 1) % 3], *b = matrix[(row + 2) % 3];
        for (int column = 0; column < 3; column++)
            cofactors[row][column] = a[(column + 1) % 3] * b[(column + 2) % 3] -
                                     a[(column + 2) % 3] * b[(column + 1) % 3];
    }
    return matrix[0][0] * cofactors[0][0] + matrix[0][1] * cofactors[0][1] +
           matrix[0][2] * cofactors[0][2];
}

static double dot(const double *row, const float *vector)
{
    return row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2];
}

static void turn_normal(double cofactors[3][3], bool is_mirrored, float normal[3])
{
    double turned[3] = {dot(cofactors[0], normal), dot(cofactors[1], normal),
                        dot(cofactors[2], normal)};
    double length = sqrt(turned[0] * turned[0] + turned[1] * turned[1] + turned[2] * turned[2]);
    for (int i = 0; i < 3; i++)
        normal[i] = length > 0 ? (float)(turned[i] / (is_mirrored ? -length : length)) : 0;
}

static void swap_floats(float *a, float *b, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
}

static void place_corners(const scene *opened, const scene_instance *instance,
                          const corner_arrays *corners, uint32_t count)
{
    uv_matrix to_map = scene_uv_matrix(opened, instance);
    double cofactors[3][3];
    bool is_mirrored = find_cofactors(instance->matrix, cofactors) < 0;
    for (uint32_t i = 0; i < 3 * count; i++) {
        float position[3], uv[3] = {corners->uvs[i][0], corners->uvs[i][1], 1};
        memcpy(position, corners->positions[i], sizeof position);
        for (int axis = 0; axis < 3; axis++)
            corners->positions[i][axis] =
                (float)(dot(instance->matrix[axis], position) + instance->matrix[axis][3]);
        for (int axis = 0; axis < 2; axis++)
            corners->uvs[i][axis] = (float)dot(to_map.rows[axis], uv);
        if (corners->normals)
            turn_normal(cofactors, is_mirrored, corners->normals[i]);
    }
    /* A mirror reverses the winding, by which edges find their other sides. */
    for (uint32_t i = 0; is_mirrored && i < 3 * count; i += 3) {
        swap_floats(corners->positions[i + 1], corners->positions[i + 2], 3);
        swap_floats(corners->uvs[i + 1], corners->uvs[i + 2], 2);
        if (corners->normals)
            swap_floats(corners->normals[i + 1], corners->normals[i + 2], 3);
    }
}

bool scene_read_triangles(const scene *opened, triangle_consumer *take, void *user,
                          host_error *error)
{
    struct {
        float positions[3 * SCENE_BATCH][3], normals[3 * SCENE_BATCH][3], uvs[3 * SCENE_BATCH][2];
    } *room = allocate_zeroed(1, sizeof *room, error);
    bool ok = room != NULL;
    for (uint32_t i = 0; ok && i < opened->model.instance_count; i++) {
        const scene_instance *instance = &opened->model.instances[i];
        corner_arrays corners = {room->positions, instance->has_normals ? room->normals : NULL,
                                 room->uvs};
        uint64_t total = opened->is_lit[i] ? instance->triangle_count : 0;
        for (uint64_t first = 0; ok && first < total; first += SCENE_BATCH) {
            uint32_t count = total - first < SCENE_BATCH ? (uint32_t)(total - first) : SCENE_BATCH;
            ok = opened->shim->read(&opened->model, instance, first, count, &corners, error) ||
                 blame(error, opened->path);
            if (ok)
                place_corners(opened, instance, &corners, count);
            ok = ok &&
                 take(user, &corners, count, opened->stacked_pages ? 0 : page_of(instance), error);
        }
    }
    free(room);
    return ok;
}
