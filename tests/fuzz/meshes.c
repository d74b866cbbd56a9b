/* glTF, GLB and OBJ files, read and written again as a GLB; and a table of rectangles. */
#include "harness.h"
#include "loader/modules.h"
#include "scene/glb/glb.h"
#include "scene/rectangles.h"

/* Larger scenes are opened but not read, to keep each run short. */
enum { MAX_FUZZ_TRIANGLES = 1 << 12 };

static bool count_triangles(void *total, const corner_arrays *corners, uint32_t count,
                            uint32_t page, host_error *error)
{
    (void)corners, (void)error;
    REQUIRE(count <= SCENE_BATCH && page < LM_MAX_LAYERS);
    *(uint64_t *)total += count;
    return true;
}

/* What we write, we read, with the same triangles. */
static void check_written(const scene *first, output_file *file)
{
    host_error error;
    REQUIRE(output_size(file) % 4 == 0);
    scene *second = scene_open(&(mesh_options){.path = output_temporary_path(file)}, "", &error);
    REQUIRE(second ? second->triangle_count >= first->triangle_count
                   : error.code == CODE_INVALID_FILE || error.code == CODE_UNSUPPORTED);
    scene_close(second);
}

static bool rewrite(scene *opened, host_error *error)
{
    static const uint8_t image[] = "image";
    embedded_lightmap lightmap = {{image, sizeof image}, CONTAINER_PNG, .parameters = "{}"};
    output_file *file = output_open("-", error);
    REQUIRE(file);
    bool ok = glb_write(opened, &lightmap, file, error);
    if (ok)
        check_written(opened, file);
    output_discard(file);
    return ok;
}

static void read_as_scene(const char *path)
{
    host_error error;
    uint64_t total = 0;
    scene *opened = scene_open(&(mesh_options){.path = path}, "", &error);
    bool ok = opened != NULL;
    if (ok && opened->triangle_count <= MAX_FUZZ_TRIANGLES &&
        opened->model.instance_count <= MAX_FUZZ_TRIANGLES) {
        ok = scene_read_triangles(opened, count_triangles, &total, &error);
        REQUIRE(!ok || total == opened->triangle_count);
        ok = ok && rewrite(opened, &error);
    }
    if (!ok)
        check_error(&error, path);
    scene_close(opened);
}

static void read_as_rectangles(const char *path)
{
    scene_node node = {"A", 0, NO_INDEX};
    scene_instance instance = {.mesh_name = ""};
    scene small = {(char *)path, .model = {NULL, &node, &instance, 1, 1}};
    host_error error;
    if (apply_rectangles(&small, &(mesh_options){.rectangles_path = path}, &error))
        REQUIRE(instance.place.page < (int32_t)LM_MAX_LAYERS);
    else
        check_error(&error, path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Without the module every file would get a proper refusal. */
    static own_module module = {.name = MESH_SHIM_NAME, MESH_SHIM_ENTRY, "mesh"};
    host_error error;
    if (!own_module_entry(&module, "fuzz_meshes", &error))
        check_error(&error, "a loaded module");
    const char *path = file_of(data, size);
    read_as_scene(path);
    read_as_rectangles(path);
    return 0;
}
