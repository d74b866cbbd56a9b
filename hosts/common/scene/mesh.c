#include "scene/mesh.h"

#include <inttypes.h>
#include <math.h>

#include "loader/plugin.h"
#include "scene/scene.h"
#include "system/common.h"

typedef struct feeding {
    const placed_mesh *mesh;
    const map_pages *pages;
    bool cuts_stack;
    uint32_t triangle_pages[SCENE_BATCH];
} feeding;

static bool add_triangles(const placed_mesh *mesh, const lm_triangles *triangles, host_error *error)
{
    lm_error cause = ABI_STRUCT(lm_error);
    return mesh->table->add_triangles(mesh->handle, triangles, &cause) == LM_OK ||
           fail_plugin(error, mesh->name, &cause);
}

/* A triangle goes to the page that its middle is on. Returns that page. */
static uint32_t cut_from_stack(const map_pages *pages, float (*uvs)[2])
{
    double middle = ((double)uvs[0][1] + uvs[1][1] + uvs[2][1]) / 3 * pages->count;
    uint32_t from_top = middle >= 1 ? (uint32_t)fmin(middle, pages->count - 1) : 0;
    for (int corner = 0; corner < 3; corner++)
        uvs[corner][1] = (float)((double)uvs[corner][1] * pages->count - from_top);
    return pages->form == PAGES_CUT_UP ? pages->count - 1 - from_top : from_top;
}

static bool feed(void *user, const corner_arrays *corners, uint32_t count, uint32_t page,
                 host_error *error)
{
    feeding *f = user;
    for (uint32_t i = 0; f->cuts_stack && i < count; i++)
        f->triangle_pages[i] = cut_from_stack(f->pages, corners->uvs + 3 * i);
    lm_triangles triangles = {.struct_size = sizeof triangles,
                              .triangle_count = count,
                              .vertex_count = 3 * count,
                              .positions = corners->positions,
                              .uvs = corners->uvs,
                              .normals = corners->normals,
                              .pages = f->cuts_stack ? f->triangle_pages : NULL,
                              .page = page};
    return add_triangles(f->mesh, &triangles, error);
}

static bool check_pages(const scene *file, const map_pages *pages, host_error *error)
{
    if (file->page_count > pages->count)
        return fail(error, CODE_USAGE,
                    "%s: it is on %u pages, but %s has %u; give all the pages with --array or "
                    "--layers N, or say which one this is with --mesh-page N",
                    file->path, file->page_count, pages->path, pages->count);
    return file->page_count || pages->count == 1 || pages->form != PAGES_SEPARATE ||
           fail(error, CODE_USAGE,
                "%s: it does not say which of the %u pages each node is on; give them with "
                "--mesh-rect NAME=X,Y,WIDTH,HEIGHT,PAGE, or convert each page with --mesh-name",
                file->path, pages->count);
}

static bool add_file(placed_mesh *mesh, const mesh_options *options, const map_pages *pages,
                     host_error *error)
{
    scene *file = mesh->file = scene_open(options, pages->path, error);
    if (!file)
        return false;
    mesh->name = file->path;
    if (file->triangle_count > mesh->table->max_triangles)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: with its instances it has %" PRIu64 " triangles; the limit is %u",
                    file->path, file->triangle_count, mesh->table->max_triangles);
    bool is_stacked = pages->is_stacked;
    file->stacked_pages = is_stacked && file->page_count ? pages->count : 0;
    feeding f = {mesh, pages, .cuts_stack = !is_stacked && !file->page_count && pages->count > 1};
    return check_pages(file, pages, error) && scene_read_triangles(file, feed, &f, error);
}

static bool add_memory(placed_mesh *mesh, const mesh_options *options, host_error *error)
{
    mesh->runs_up = options->flips_v;
    bool ok = true;
    for (uint32_t i = 0; ok && i < options->batch_count; i++)
        ok = add_triangles(mesh, &options->triangles[i], error);
    return ok;
}

static bool begin(const lm_plugin_v1 *api, placed_mesh *mesh, host_error *error)
{
    const void *found = NULL;
    api->get_extension(LM_MESH_EXTENSION, &found, NULL);
    const lm_mesh_v1 *table = found;
    if (!table || table->struct_size < sizeof *table)
        return fail(error, CODE_UNSUPPORTED, "the plugin, release %s, is too old to take a mesh",
                    api->release);
    mesh->table = table;
    lm_error cause = ABI_STRUCT(lm_error);
    return table->open_mesh(NULL, &mesh->handle, &cause) == LM_OK ||
           fail_plugin(error, NULL, &cause);
}

static bool finish(placed_mesh *mesh, host_error *error)
{
    lm_error cause = ABI_STRUCT(lm_error);
    mesh->info = ABI_STRUCT(lm_mesh_info);
    if (mesh->table->finish_mesh(mesh->handle, &cause) != LM_OK ||
        mesh->table->mesh_info(mesh->handle, &mesh->info, &cause) != LM_OK)
        return fail_plugin(error, mesh->name, &cause);
    return mesh->info.triangles ||
           fail(error, CODE_INVALID_FILE,
                "%s: none of its triangles can be used: %u are degenerate, and %u have NaN or "
                "infinity",
                mesh->name, mesh->info.degenerate_triangles, mesh->info.invalid_triangles);
}

placed_mesh *mesh_open(const lm_plugin_v1 *api, const mesh_options *options, const map_pages *pages,
                       host_error *error)
{
    placed_mesh *mesh = allocate_zeroed(1, sizeof *mesh, error);
    if (!mesh)
        return NULL;
    mesh->name = "the mesh";
    mesh->placement = (lm_mesh_placement){sizeof mesh->placement, 0, pages->width, pages->height};
    if (begin(api, mesh, error) &&
        (options->path ? add_file(mesh, options, pages, error)
                       : add_memory(mesh, options, error)) &&
        finish(mesh, error))
        return mesh;
    mesh_close(mesh);
    return NULL;
}

void mesh_close(placed_mesh *mesh)
{
    if (!mesh)
        return;
    if (mesh->table)
        mesh->table->close_mesh(mesh->handle, NULL);
    scene_close(mesh->file);
    free(mesh);
}

void mesh_orient(placed_mesh *mesh, bool is_bottom_up)
{
    mesh->placement.flags = is_bottom_up != mesh->runs_up ? LM_MESH_FLIP_V : 0;
}

bool mesh_reads(const placed_mesh *mesh, const char *path)
{
    return mesh && mesh->file && scene_reads(mesh->file, path);
}

bool mesh_use(const placed_mesh *mesh, lm_codec *codec, host_error *error)
{
    lm_error cause = ABI_STRUCT(lm_error);
    return !mesh || mesh->table->use_mesh(codec, mesh->handle, &mesh->placement, &cause) == LM_OK ||
           fail_plugin(error, mesh->name, &cause);
}
