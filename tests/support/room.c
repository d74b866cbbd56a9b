#include "room.h"

#define PILLAR_CENTRE ((vec3){1.9f, 2.3f, 0})
#define PILLAR_RADIUS 0.27f
#define FAR 1e9f

typedef struct chart {
    room_rectangle cells; /* of 64 a side */
    vec3 albedo;
    vec3 corner, along_u, along_v; /* of a flat chart */
} chart;

static const chart charts[ROOM_CHART_COUNT] = {
    [ROOM_LEFT] = {{1, 1, 24, 14}, {0.8f, 0.1f, 0.06f}, {0, 0, 2.5f}, {0, 4, 0}, {0, 0, -2.5f}},
    [ROOM_RIGHT] =
        {{39, 17, 24, 14}, {0.08f, 0.65f, 0.2f}, {4, 4, 2.5f}, {0, -4, 0}, {0, 0, -2.5f}},
    [ROOM_FRONT] =
        {{39, 33, 24, 12}, {0.15f, 0.25f, 0.6f}, {4, 0, 2.5f}, {-4, 0, 0}, {0, 0, -2.5f}},
    [ROOM_BACK] = {{27, 1, 36, 14}, {0.85f, 0.85f, 0.82f}, {0, 4, 2.5f}, {4, 0, 0}, {0, 0, -2.5f}},
    [ROOM_FLOOR] = {{1, 17, 36, 36}, {0.3f, 0.3f, 0.3f}, {0, 4, 0}, {4, 0, 0}, {0, -4, 0}},
    [ROOM_CEILING] = {{39, 47, 24, 16}, {0.4f, 0.4f, 0.4f}, {0, 0, 2.5f}, {4, 0, 0}, {0, 4, 0}},
    [ROOM_PILLAR] = {.cells = {1, 55, 36, 8}, .albedo = {0.6f, 0.58f, 0.52f}},
};

room_rectangle room_chart_rectangle(room_chart id)
{
    room_rectangle cells = charts[id].cells;
    return (room_rectangle){cells.x / 64, cells.y / 64, cells.width / 64, cells.height / 64};
}

static vec3 from_pillar_axis(vec3 point)
{
    return (vec3){point.x - PILLAR_CENTRE.x, point.y - PILLAR_CENTRE.y, 0};
}

/* Three panes by two, in the right wall. */
static bool is_pane(vec3 point)
{
    float column = (point.y - 0.6f) * 2.2f, row = (point.z - 1.0f) * 1.9f;
    if (column < 0 || column > 3 || row < 0 || row > 2)
        return false;
    return column - (float)(int)column > 0.16f && row - (float)(int)row > 0.14f;
}

static room_surface surface_of(room_chart id, vec3 position)
{
    const chart *c = &charts[id];
    room_surface s = {.chart = id, .position = position, .albedo = c->albedo};
    if (id == ROOM_PILLAR) {
        s.normal = vec3_normalise(from_pillar_axis(position));
        s.bitangent = (vec3){0, 0, 1};
        s.tangent = vec3_cross(s.bitangent, s.normal);
    } else {
        s.tangent = vec3_normalise(c->along_u);
        s.bitangent = vec3_scale(vec3_normalise(c->along_v), -1);
        s.normal = vec3_cross(s.tangent, s.bitangent);
    }
    s.is_window = id == ROOM_RIGHT && is_pane(position);
    return s;
}

room_surface room_surface_at(room_chart id, float u, float v)
{
    if (id == ROOM_PILLAR) {
        vec3 on_axis = {PILLAR_CENTRE.x, PILLAR_CENTRE.y, u * ROOM_SIZE.z};
        return surface_of(id, vec3_step(on_axis, vec3_on_circle(v), PILLAR_RADIUS));
    }
    const chart *c = &charts[id];
    room_surface s = surface_of(id, vec3_step(vec3_step(c->corner, c->along_u, u), c->along_v, v));
    vec3 outward = from_pillar_axis(s.position);
    float distance = sqrtf(vec3_dot(outward, outward)), rim = PILLAR_RADIUS * 1.01f;
    s.is_under_pillar = distance < PILLAR_RADIUS;
    if (distance < rim) {
        outward = distance > 0 ? vec3_normalise(outward) : s.tangent;
        s.position = vec3_step(s.position, outward, rim - distance);
    }
    return s;
}

static float pillar_distance(vec3 origin, vec3 direction)
{
    vec3 offset = from_pillar_axis(origin);
    float a = direction.x * direction.x + direction.y * direction.y;
    float b = vec3_dot(offset, direction);
    float discriminant = b * b - a * (vec3_dot(offset, offset) - PILLAR_RADIUS * PILLAR_RADIUS);
    return b < 0 && discriminant > 0 ? (-b - sqrtf(discriminant)) / a : FAR;
}

bool room_pillar_hides(vec3 origin, vec3 direction, float distance)
{
    return pillar_distance(origin, direction) < distance;
}

static float wall_distance(float origin, float direction, float size)
{
    return direction == 0 ? FAR : ((direction > 0 ? size : 0) - origin) / direction;
}

room_surface room_trace(vec3 origin, vec3 direction)
{
    const struct {
        room_chart chart;
        float distance;
    } hits[4] = {
        {direction.x > 0 ? ROOM_RIGHT : ROOM_LEFT,
         wall_distance(origin.x, direction.x, ROOM_SIZE.x)},
        {direction.y > 0 ? ROOM_BACK : ROOM_FRONT,
         wall_distance(origin.y, direction.y, ROOM_SIZE.y)},
        {direction.z > 0 ? ROOM_CEILING : ROOM_FLOOR,
         wall_distance(origin.z, direction.z, ROOM_SIZE.z)},
        {ROOM_PILLAR, pillar_distance(origin, direction)},
    };
    int nearest = 0;
    for (int i = 1; i < 4; i++)
        if (hits[i].distance < hits[nearest].distance)
            nearest = i;
    return surface_of(hits[nearest].chart, vec3_step(origin, direction, hits[nearest].distance));
}

void room_atlas_position(const room_surface *surface, float *x, float *y)
{
    const chart *c = &charts[surface->chart];
    float u = surface->position.z / ROOM_SIZE.z;
    float v = atan2f(-surface->normal.y, -surface->normal.x) / (2 * PI_F) + 0.5f;
    if (surface->chart != ROOM_PILLAR) {
        vec3 offset = vec3_step(surface->position, c->corner, -1);
        u = vec3_dot(offset, c->along_u) / vec3_dot(c->along_u, c->along_u);
        v = vec3_dot(offset, c->along_v) / vec3_dot(c->along_v, c->along_v);
    }
    room_rectangle place = room_chart_rectangle(surface->chart);
    *x = place.x + u * place.width;
    *y = place.y + v * place.height;
}
