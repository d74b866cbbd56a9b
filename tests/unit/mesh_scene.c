#include "mesh_scene.h"

#include <math.h>
#include <stdlib.h>

const lm_mesh_v1 *meshes(void)
{
    const void *table;
    assert_int_equal(plugin()->get_extension(LM_MESH_EXTENSION, &table, NULL), LM_OK);
    return table;
}

void add_quad(soup *to, float x0, float z0, float x1, float z1, chart at)
{
    assert_true(to->count + 2 <= MOST_TRIANGLES);
    for (int n = 0; n < 6; n++) {
        int along = n == 1 || n == 2 || n == 4, across = n == 2 || n > 3;
        to->corners[3 * to->count + (uint32_t)n] =
            (corner){{along ? x1 : x0, (float)across, along ? z1 : z0},
                     {at.u + (float)along * at.width, at.v + (float)across * at.height}};
    }
    to->count += 2;
}

lm_mesh *mesh_of_corners(const corner *corners, const uint32_t *pages, uint32_t triangles)
{
    lm_triangles batch = {sizeof batch,
                          triangles,
                          3 * triangles,
                          .positions = corners->position,
                          .uvs = corners->uv,
                          .position_stride = sizeof *corners,
                          .uv_stride = sizeof *corners,
                          .pages = pages};
    lm_mesh *mesh;
    assert_int_equal(meshes()->open_mesh(NULL, &mesh, NULL), LM_OK);
    assert_int_equal(meshes()->add_triangles(mesh, &batch, NULL), LM_OK);
    assert_int_equal(meshes()->finish_mesh(mesh, NULL), LM_OK);
    return mesh;
}

lm_mesh *mesh_of(const soup *triangles)
{
    return mesh_of_corners(triangles->corners, triangles->pages, triangles->count);
}

lm_mesh_info info_of_mesh(const lm_mesh *mesh)
{
    lm_mesh_info info = {.struct_size = sizeof info};
    assert_int_equal(meshes()->mesh_info(mesh, &info, NULL), LM_OK);
    return info;
}

lm_mesh_fit fit_of(const encoded_image *encoded)
{
    lm_mesh_fit fit = {.struct_size = sizeof fit};
    assert_int_equal(meshes()->fit_info(encoded->codec, &fit, NULL), LM_OK);
    return fit;
}

encoded_image open_on_mesh(const char *format, const char *options, int width, int height,
                           lm_mesh *mesh, const lm_mesh_placement *placement)
{
    encoded_image encoded = open_image(format, options, width, height);
    assert_int_equal(meshes()->use_mesh(encoded.codec, mesh, placement, NULL), LM_OK);
    return encoded;
}

void encode_whole(const encoded_image *encoded, const rgba_image *inputs, int input_count)
{
    const lm_blocks *planes[8];
    window_list windows;
    list_windows(inputs, input_count, &windows);
    lm_tile tile = whole_tile(encoded, planes);
    tile.inputs = windows.pointers;
    tile.input_count = (uint32_t)input_count;
    assert_int_equal(plugin()->analyse_tile(encoded->codec, &tile, NULL), LM_OK);
    assert_int_equal(plugin()->finish_analysis(encoded->codec, NULL), LM_OK);
    assert_int_equal(plugin()->encode_tile(encoded->codec, &tile, NULL), LM_OK);
}

rgba_image output_of(lm_status (*call)(lm_codec *, const lm_tile *, lm_error *),
                     const encoded_image *encoded, const rgba_image *inputs, int input_count,
                     int output, uint32_t level)
{
    const lm_blocks *planes[8];
    rgba_image outputs[4] = {0};
    outputs[output] = new_image(encoded->width >> level, encoded->height >> level);
    window_list in, out;
    list_windows(inputs, input_count, &in);
    list_windows(outputs, 4, &out);
    lm_tile tile = whole_tile(encoded, planes);
    tile.level = level;
    tile.width >>= level;
    tile.height >>= level;
    tile.inputs = in.pointers;
    tile.input_count = (uint32_t)input_count;
    tile.outputs = out.pointers;
    tile.output_count = 4;
    assert_int_equal(call(encoded->codec, &tile, NULL), LM_OK);
    return outputs[output];
}

float *texel_at(const rgba_image *image, int x, int y)
{
    x = x < 0 ? 0 : x < image->width ? x : image->width - 1;
    y = y < 0 ? 0 : y < image->height ? y : image->height - 1;
    return image->texels + 4 * (y * image->width + x);
}

double sample_at(const rgba_image *image, double u, double v, int channel)
{
    double x = u * image->width - 0.5, y = v * image->height - 0.5, sum = 0;
    for (int n = 0; n < 4; n++) {
        int column = (int)floor(x) + n % 2, row = (int)floor(y) + n / 2;
        sum += (1 - fabs(x - column)) * (1 - fabs(y - row)) * texel_at(image, column, row)[channel];
    }
    return sum;
}

double seam_gap(const lm_mesh *mesh, const rgba_image *image, int channel)
{
    enum { POINTS = 200 };
    uint32_t seams = info_of_mesh(mesh).seams;
    double squares = 0;
    for (uint32_t n = 0; n < seams * POINTS; n++) {
        lm_mesh_edge edge = {.struct_size = sizeof edge};
        assert_int_equal(meshes()->edge_info(mesh, n / POINTS, &edge, NULL), LM_OK);
        double t = (n % POINTS + 0.5) / POINTS, sides[2];
        for (int side = 0; side < 2; side++) {
            const float *from = edge.uv[side][0], *to = edge.uv[side][1];
            sides[side] = sample_at(image, from[0] + t * (to[0] - from[0]),
                                    from[1] + t * (to[1] - from[1]), channel);
        }
        squares += (sides[0] - sides[1]) * (sides[0] - sides[1]);
    }
    return sqrt(squares / (seams * POINTS));
}
