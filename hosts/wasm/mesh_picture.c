#include "picture.h"
#include "scene/scene.h"

static bool write_corners(void *file, const corner_arrays *corners, uint32_t count, uint32_t page,
                          host_error *error)
{
    (void)page;
    bool ok = true;
    for (uint32_t i = 0; ok && i < 3 * count; i++)
        ok = output_write(file, corners->positions[i], sizeof *corners->positions, error) &&
             output_write(file, corners->uvs[i], sizeof *corners->uvs, error);
    return ok;
}

static bool save_triangles(const scene *source, const char *path, host_error *error)
{
    uint32_t corners = 3 * (uint32_t)source->triangle_count;
    output_file *file = output_open(path, error);
    if (file && output_write(file, &corners, sizeof corners, error) &&
        scene_read_triangles(source, write_corners, file, error))
        return output_commit(&file, 1, error);
    output_discard(file);
    return false;
}

bool write_mesh_picture(const command *asked, host_error *error)
{
    if (!asked->settings.mesh.path)
        return fail(error, CODE_USAGE, "a picture of a mesh needs --mesh");
    convert_settings settings = asked->settings;
    settings.stacks_pages = true;
    lightmap *map = lightmap_open(asked->api, &settings, asked->inputs, asked->input_count, error);
    bool ok = map && save_triangles(lightmap_mesh(map)->file, asked->output, error);
    lightmap_close(map);
    return ok;
}
