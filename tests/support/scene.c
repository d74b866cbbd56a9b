/* Direct light is sampled at every texel. Bounced light is smooth, so it is traced on a coarse
 * grid, blurred and interpolated, which makes a bake both quick and clean. */
#include "scene.h"

#include <stdlib.h>

#include "path_tracer.h"

enum { TEXELS_PER_NODE = 4, MOST_NODES = 40, SUBTEXELS = 4 };

/* How far charts are dilated, as a share of the atlas. */
#define DILATION (0.6f / 64)

typedef struct node_grid {
    int columns, rows;
    incident_light *nodes;
} node_grid;

static void *allocate_zeroed(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        abort();
    return memory;
}

static int clamp_index(int i, int count)
{
    return i < 0 ? 0 : i < count ? i : count - 1;
}

/* Stays just off a chart's edge, which lies in the next wall. */
static float inside_chart(float share)
{
    return share < 0.001f ? 0.001f : share > 0.999f ? 0.999f : share;
}

static incident_light *node_at(const node_grid *grid, int column, int row)
{
    return &grid->nodes[clamp_index(row, grid->rows) * grid->columns +
                        clamp_index(column, grid->columns)];
}

static node_grid new_grid(int columns, int rows)
{
    return (node_grid){columns, rows,
                       allocate_zeroed((size_t)columns * (size_t)rows, sizeof(incident_light))};
}

static void blur_grid(node_grid *grid)
{
    static const float tent[3] = {0.25f, 0.5f, 0.25f};
    node_grid blurred = new_grid(grid->columns, grid->rows);
    for (int row = 0; row < grid->rows; row++)
        for (int column = 0; column < grid->columns; column++)
            for (int tap = 0; tap < 9; tap++)
                add_incident_light(node_at(&blurred, column, row),
                                   node_at(grid, column + tap % 3 - 1, row + tap / 3 - 1),
                                   tent[tap % 3] * tent[tap / 3]);
    free(grid->nodes);
    *grid = blurred;
}

static int nodes_along(float share, int side)
{
    return 3 + clamp_index((int)(share * (float)side) / TEXELS_PER_NODE, MOST_NODES);
}

static node_grid trace_grid(const scene_request *request, room_chart chart, uint32_t *random)
{
    room_rectangle place = room_chart_rectangle(chart);
    node_grid grid = new_grid(nodes_along(place.width, request->width),
                              nodes_along(place.height, request->height));
    for (int row = 0; row < grid.rows; row++)
        for (int column = 0; column < grid.columns; column++) {
            room_surface s =
                room_surface_at(chart, inside_chart((float)column / (float)(grid.columns - 1)),
                                inside_chart((float)row / (float)(grid.rows - 1)));
            *node_at(&grid, column, row) = trace_indirect_light(request, &s, random);
        }
    blur_grid(&grid);
    return grid;
}

static incident_light interpolate_grid(const node_grid *grid, float u, float v)
{
    float x = u * (float)(grid->columns - 1), y = v * (float)(grid->rows - 1);
    int column = (int)x, row = (int)y;
    const float across[2] = {(float)column + 1 - x, x - (float)column};
    const float down[2] = {(float)row + 1 - y, y - (float)row};
    incident_light sum = {0};
    for (int tap = 0; tap < 4; tap++)
        add_incident_light(&sum, node_at(grid, column + tap % 2, row + tap / 2),
                           across[tap % 2] * down[tap / 2]);
    return sum;
}

static void store_texel(float *image, size_t texel, vec3 value, float coverage)
{
    float *rgba = image + 4 * texel;
    rgba[0] = value.x;
    rgba[1] = value.y;
    rgba[2] = value.z;
    rgba[3] = coverage;
}

static void bake_texel(const scene_request *request, room_chart chart, const node_grid *grid, int x,
                       int y, uint32_t *random, const scene_bake *bake)
{
    room_rectangle place = room_chart_rectangle(chart);
    float du = 1 / (place.width * (float)request->width),
          dv = 1 / (place.height * (float)request->height);
    float left = (float)x * du - place.x / place.width,
          top = (float)y * dv - place.y / place.height;
    float centre_u = inside_chart(left + du / 2), centre_v = inside_chart(top + dv / 2);

    const int samples = SUBTEXELS * SUBTEXELS;
    room_surface centre = room_surface_at(chart, centre_u, centre_v);
    incident_light sum = request->is_noisy ? trace_indirect_light(request, &centre, random)
                                           : interpolate_grid(grid, centre_u, centre_v);
    float coverage = 0;
    for (int i = 0; i < samples; i++) {
        int column = i % SUBTEXELS, row = i / SUBTEXELS;
        float u = left + du * ((float)column + 0.5f) / SUBTEXELS;
        float v = top + dv * ((float)row + 0.5f) / SUBTEXELS;
        room_surface s = room_surface_at(chart, inside_chart(u), inside_chart(v));
        /* Scrambled, so that a place in the texel does not go with one side of the lamp. */
        add_direct_light(request, &s, i * 7 % samples, samples, &sum);
        if (u > 0 && u < 1 && v > 0 && v < 1 && !s.is_window && !s.is_under_pillar)
            coverage += 1 / (float)samples;
    }

    size_t texel = (size_t)y * (size_t)bake->width + (size_t)x;
    store_texel(bake->light, texel, sum.light, coverage);
    store_texel(bake->normals, texel, centre.normal, coverage);
    for (int i = 0; i < 3; i++)
        store_texel(bake->moments[i], texel, sum.moments[i], coverage);
    for (int i = 0; i < SCENE_SH_COUNT; i++)
        store_texel(bake->sh[i], texel, sum.sh[i], coverage);
}

static bool is_near(int texel, int side, float start, float length)
{
    float centre = ((float)texel + 0.5f) / (float)side;
    return centre > start - DILATION && centre < start + length + DILATION;
}

scene_bake bake_scene(const scene_request *request)
{
    size_t image_floats = 4 * (size_t)request->width * (size_t)request->height;
    scene_bake bake = {.width = request->width, .height = request->height};
    bake.light = allocate_zeroed(image_floats, (2 + SCENE_SH_COUNT + 3) * sizeof(float));
    bake.normals = bake.light + image_floats;
    for (size_t i = 0; i < SCENE_SH_COUNT; i++)
        bake.sh[i] = bake.light + (2 + i) * image_floats;
    for (size_t i = 0; i < 3; i++)
        bake.moments[i] = bake.light + (2 + SCENE_SH_COUNT + i) * image_floats;

    uint32_t random = request->seed;
    for (room_chart chart = 0; chart < ROOM_CHART_COUNT; chart++) {
        room_rectangle place = room_chart_rectangle(chart);
        node_grid grid = trace_grid(request, chart, &random);
        for (int y = 0; y < bake.height; y++)
            for (int x = 0; x < bake.width; x++)
                if (is_near(x, bake.width, place.x, place.width) &&
                    is_near(y, bake.height, place.y, place.height))
                    bake_texel(request, chart, &grid, x, y, &random, &bake);
        free(grid.nodes);
    }
    return bake;
}

void free_scene_bake(scene_bake *bake)
{
    free(bake->light);
    *bake = (scene_bake){0};
}
