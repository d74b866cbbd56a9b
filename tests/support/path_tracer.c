#include "path_tracer.h"

enum { PATHS = 192, BOUNCES = 3 };

#define LAMP_CENTRE ((vec3){1.05f, 1.55f, 0.3f})
#define LAMP_RADIUS 0.06f
#define TOWARDS_SUN ((vec3){0.66f, -0.14f, 0.738f})
#define SUN_RADIUS 0.012f
/* Bounces off the lamp's hot spot are capped, which trades a little light for much less noise. */
#define BRIGHTEST_BOUNCE 3.0f

static const struct lights {
    vec3 lamp, sun, sky;
} lights[] = {
    [SCENE_DAY] = {{2.6f, 1.5f, 0.6f}, {3.2f, 3.3f, 3.2f}, {0.15f, 0.45f, 1.3f}},
    [SCENE_NIGHT] = {{0.33f, 0.2f, 0.09f}, {0.02f, 0.035f, 0.08f}, {0.002f, 0.004f, 0.01f}},
    [SCENE_LAMP_ONLY] = {.lamp = {5.0f, 4.4f, 3.6f}},
};

/* Light from one direction, as the irradiance of a surface that faces it. */
typedef struct beam {
    vec3 direction, colour;
} beam;

static float random_share(uint32_t *state)
{
    *state = *state * 747796405u + 2891336453u;
    uint32_t mixed = ((*state >> ((*state >> 28) + 4)) ^ *state) * 277803737u;
    return (float)(mixed >> 8) * 0x1p-24f;
}

static float golden_turns(int index, float start)
{
    float turns = start + (float)index * 0.618034f;
    return turns - (float)(int)turns;
}

static vec3 on_sphere(float z, float turns)
{
    return vec3_step((vec3){0, 0, z}, vec3_on_circle(turns), sqrtf(1 - z * z));
}

static vec3 to_world(const room_surface *s, vec3 local)
{
    return vec3_step(vec3_step(vec3_scale(s->tangent, local.x), s->bitangent, local.y), s->normal,
                     local.z);
}

/* `jitter` is a unit vector, which picks the point of the light. */
static beam lamp_beam(const struct lights *on, vec3 position, vec3 jitter)
{
    vec3 offset = vec3_step(vec3_step(LAMP_CENTRE, jitter, LAMP_RADIUS), position, -1);
    float distance = sqrtf(vec3_dot(offset, offset));
    vec3 direction = vec3_scale(offset, 1 / distance);
    bool hidden = room_pillar_hides(position, direction, distance);
    return (beam){direction, vec3_scale(on->lamp, hidden ? 0 : 1 / (distance * distance))};
}

static beam sun_beam(const struct lights *on, vec3 position, vec3 jitter)
{
    vec3 direction = vec3_normalise(vec3_step(TOWARDS_SUN, jitter, SUN_RADIUS));
    return (beam){direction,
                  vec3_scale(on->sun, room_trace(position, direction).is_window ? 1 : 0)};
}

static vec3 flat_light(const room_surface *s, beam b)
{
    float cosine = vec3_dot(s->normal, b.direction);
    return vec3_scale(b.colour, cosine > 0 ? cosine / PI_F : 0);
}

void scene_sh_basis(vec3 d, float basis[SCENE_SH_COUNT])
{
    basis[0] = 0.282094792f;
    basis[1] = 0.488602512f * d.y;
    basis[2] = 0.488602512f * d.z;
    basis[3] = 0.488602512f * d.x;
    basis[4] = 1.092548431f * d.x * d.y;
    basis[5] = 1.092548431f * d.y * d.z;
    basis[6] = 0.315391565f * (3 * d.z * d.z - 1);
    basis[7] = 1.092548431f * d.x * d.z;
    basis[8] = 0.546274215f * (d.x * d.x - d.y * d.y);
}

static void add_beam(const scene_request *request, const room_surface *s, beam b, float weight,
                     incident_light *sum)
{
    vec3 d = b.direction;
    if (vec3_dot(s->normal, d) <= 0)
        return;
    if (!request->world_space)
        d = (vec3){vec3_dot(d, s->tangent), vec3_dot(d, s->bitangent), vec3_dot(d, s->normal)};
    float basis[SCENE_SH_COUNT];
    scene_sh_basis(d, basis);
    for (int i = 0; i < SCENE_SH_COUNT; i++)
        sum->sh[i] = vec3_step(sum->sh[i], b.colour, basis[i] * weight);
    sum->light = vec3_step(sum->light, flat_light(s, b), weight);
    const float along[3] = {d.x, d.y, d.z};
    for (int i = 0; i < 3; i++)
        sum->moments[i] = vec3_step(sum->moments[i], flat_light(s, b), along[i] * weight);
}

void add_incident_light(incident_light *sum, const incident_light *part, float weight)
{
    for (int i = 0; i < SCENE_SH_COUNT; i++)
        sum->sh[i] = vec3_step(sum->sh[i], part->sh[i], weight);
    sum->light = vec3_step(sum->light, part->light, weight);
    for (int i = 0; i < 3; i++)
        sum->moments[i] = vec3_step(sum->moments[i], part->moments[i], weight);
}

void add_direct_light(const scene_request *request, const room_surface *surface, int index,
                      int count, incident_light *sum)
{
    const struct lights *on = &lights[request->lighting];
    float share = 1 / (float)count;
    vec3 jitter = on_sphere((float)(2 * index + 1) * share - 1, golden_turns(index, 0));
    add_beam(request, surface, lamp_beam(on, surface->position, jitter), share, sum);
    add_beam(request, surface, sun_beam(on, surface->position, jitter), share, sum);
}

static vec3 path_radiance(const struct lights *on, vec3 origin, vec3 direction, uint32_t *random)
{
    const vec3 centre = {0, 0, 0};
    vec3 radiance = {0, 0, 0}, throughput = {1, 1, 1};
    for (int bounce = 0; bounce < BOUNCES; bounce++) {
        room_surface hit = room_trace(origin, direction);
        if (hit.is_window)
            return vec3_step(radiance, vec3_multiply(throughput, on->sky), 1);
        origin = hit.position;
        throughput = vec3_multiply(throughput, hit.albedo);
        vec3 direct = vec3_step(flat_light(&hit, lamp_beam(on, origin, centre)),
                                flat_light(&hit, sun_beam(on, origin, centre)), 1);
        radiance = vec3_step(radiance, vec3_multiply(throughput, direct),
                             direct.x > BRIGHTEST_BOUNCE ? BRIGHTEST_BOUNCE / direct.x : 1);
        float cosine = sqrtf(1 - random_share(random));
        direction = to_world(&hit, on_sphere(cosine, random_share(random)));
    }
    return radiance;
}

incident_light trace_indirect_light(const scene_request *request, const room_surface *surface,
                                    uint32_t *random)
{
    incident_light sum = {0};
    int paths = request->paths > 0 ? request->paths : PATHS;
    float start = random_share(random);
    for (int i = 0; i < paths; i++) {
        float cosine = ((float)i + 0.5f) / (float)paths;
        beam b = {.direction = to_world(surface, on_sphere(cosine, golden_turns(i, start)))};
        b.colour =
            path_radiance(&lights[request->lighting], surface->position, b.direction, random);
        add_beam(request, surface, b, 2 * PI_F / (float)paths, &sum);
    }
    return sum;
}
