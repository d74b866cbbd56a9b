#include "mesh/fit.h"

#include "mesh/texel_set.h"

enum { SAMPLES = 2048 };

/* From 0 up to 1, and unrelated for each index and purpose. */
static double noise_of(uint32_t index, uint32_t purpose)
{
    return (double)(mix_hash(index + 1, (uint64_t)purpose << 40) >> 11) * 0x1p-53;
}

static point point_in(const point corners[3], uint32_t index, uint32_t purpose)
{
    point on_edge = between(corners[1], corners[2], noise_of(index, purpose));
    return between(corners[0], on_edge, __builtin_sqrt(noise_of(index, purpose + 1)));
}

/* Picks SAMPLES of a list's items, each as often as its size asks. */
typedef struct picker {
    const atlas *atlas;
    double (*size_of)(const atlas *a, uint32_t index);
    uint32_t count, next;
    double total, passed;
} picker;

static picker start_picking(const atlas *a, double (*size_of)(const atlas *, uint32_t),
                            uint32_t count)
{
    picker p = {a, size_of, count, 0, 0, 0};
    for (uint32_t n = 0; n < count; n++)
        p.total += size_of(a, n);
    return p;
}

/* Samples come in order, and the list is not empty. */
static uint32_t pick(picker *p, uint32_t sample)
{
    while (p->next < p->count &&
           (!p->next || p->passed < (sample + 0.5) / (double)SAMPLES * p->total))
        p->passed += p->size_of(p->atlas, p->next++);
    return p->next - 1;
}

static double world_area(const atlas *a, uint32_t index)
{
    return a->mesh->triangles.items[index].area;
}

static double map_area(const atlas *a, uint32_t index)
{
    return least(area_in_texels(a, index), (double)a->spanned.width * a->spanned.height);
}

static double seam_length(const atlas *a, uint32_t index)
{
    return a->mesh->seams.items[index].length;
}

static point point_of_triangle(const atlas *a, uint32_t index, uint32_t sample, uint32_t purpose)
{
    const point corners[3] = {place_of(a, 3 * index), place_of(a, 3 * index + 1),
                              place_of(a, 3 * index + 2)};
    return point_in(corners, sample, purpose);
}

static bool is_outside(const atlas *a, point at)
{
    return at.x < -1 || at.y < -1 || at.x > a->spanned.width + 1 || at.y > a->spanned.height + 1;
}

/* ---- The layout --------------------------------------------------------------------------- */

/* Counts the triangle that the point was taken from, and any others that hold it. */
static int triangles_at(const atlas *a, uint32_t own, point at)
{
    const int most_tried = 1024;
    atlas_search search = search_atlas(a, a->mesh->triangles.items[own].page, at, at);
    const laid_triangle *t;
    int count = 1;
    for (int tried = 0; tried < most_tried && (t = next_triangle(&search)); tried++) {
        int sides = 0;
        for (int k = 0; k < 3; k++) {
            double turn = turn_of(laid_corner(t, k), laid_corner(t, (k + 1) % 3), at);
            sides += (turn > 0) - (turn < 0);
        }
        count += t->index != own && (sides == 3 || sides == -3);
    }
    return count;
}

void judge_layout(const atlas *a, lm_mesh_fit *fit)
{
    picker in_world = start_picking(a, world_area, a->mesh->triangles.count);
    picker in_map = start_picking(a, map_area, a->mesh->triangles.count);
    double outside = 0, covered = 0, overlapped = 0;
    for (uint32_t n = 0; n < SAMPLES; n++) {
        outside += is_outside(a, point_of_triangle(a, pick(&in_world, n), n, 0));
        uint32_t index = pick(&in_map, n);
        point at = point_of_triangle(a, index, n, 0);
        if (is_outside(a, at))
            continue;
        /* A place under k triangles is sampled k times as often. */
        int layers = triangles_at(a, index, at);
        covered += 1.0 / layers;
        overlapped += layers > 1 ? 1.0 / layers : 0;
    }
    double texels = (double)a->spanned.width * a->spanned.height * a->mesh->info.pages;
    fit->covered_share = (float)least(covered / (double)SAMPLES * in_map.total / texels, 1);
    fit->overlap_share = covered > 0 ? (float)(overlapped / covered) : 0;
    fit->outside_share = (float)(outside / (double)SAMPLES);
    fit->misfits = (fit->overlap_share > 0.05f ? LM_MISFIT_OVERLAP : 0u) |
                   (fit->outside_share > 0.01f ? LM_MISFIT_OUTSIDE : 0u) |
                   (in_map.total < 1e-7 * texels ? LM_MISFIT_NO_AREA : 0u);
}

/* ---- The light ---------------------------------------------------------------------------- */

/* Two texels have about the same light if the mesh fits: two in one triangle, or across a seam. */
enum { IN_TRIANGLE, ACROSS_SEAM, PAIR_KINDS };
enum { AS_GIVEN, FLIPPED, WAYS_UP };

#define NOT_GATHERED (-1.0f)

struct probes {
    texel_set texels;
    float *light; /* by texel */
    /* With fewer charts, a seam's sides may differ as much as any two places. */
    bool has_many_charts, has_seams;
    uint32_t pairs[PAIR_KINDS][WAYS_UP][SAMPLES][2];
    uint32_t anywhere[SAMPLES];
    bool is_far_from_charts[SAMPLES];
};

static bool add_probe(probes *p, const atlas *a, uint32_t page, point at, uint32_t *number)
{
    *number = add_texel(&p->texels, page, whole_within(at.x, 0, a->spanned.width - 1),
                        whole_within(at.y, 0, a->spanned.height - 1));
    return *number != NO_INDEX;
}

static bool add_both_ways(probes *p, const atlas *a, uint32_t corner, point at,
                          uint32_t (*pairs)[SAMPLES][2], uint32_t sample, int end)
{
    uint32_t page = triangle_of(a->mesh, corner)->page;
    return add_probe(p, a, page, at, &pairs[AS_GIVEN][sample][end]) &&
           add_probe(p, a, page, (point){at.x, a->spanned.height - at.y},
                     &pairs[FLIPPED][sample][end]);
}

static bool place_in_triangles(probes *p, const atlas *a)
{
    picker triangles = start_picking(a, map_area, a->mesh->triangles.count);
    double reach = most(a->spanned.width, a->spanned.height) / 32;
    for (uint32_t n = 0; n < SAMPLES; n++) {
        uint32_t index = pick(&triangles, n);
        point ends[2] = {point_of_triangle(a, index, n, 0), point_of_triangle(a, index, n, 2)};
        ends[1] = between(ends[0], ends[1], reach / most(distance(ends[0], ends[1]), reach));
        for (int end = 0; end < 2; end++)
            if (!add_both_ways(p, a, 3 * index, ends[end], p->pairs[IN_TRIANGLE], n, end))
                return false;
    }
    return true;
}

static bool place_on_seams(probes *p, const atlas *a)
{
    picker seams = start_picking(a, seam_length, a->mesh->seams.count);
    for (uint32_t n = 0; n < SAMPLES && p->has_seams; n++) {
        const mesh_edge *edge = &a->mesh->seams.items[pick(&seams, n)];
        for (int side = 0; side < 2; side++) {
            uint32_t from = corner_of(edge, side, 0), to = corner_of(edge, side, 1);
            point at = between(place_of(a, from), place_of(a, to), noise_of(n, 0));
            if (!add_both_ways(p, a, from, at, p->pairs[ACROSS_SEAM], n, side))
                return false;
        }
    }
    return true;
}

static bool place_anywhere(probes *p, const atlas *a)
{
    /* Bakers pad their charts by up to about this much. */
    double reach = clamped(most(a->spanned.width, a->spanned.height) / 64, 2, 16);
    for (uint32_t n = 0; n < SAMPLES; n++) {
        uint32_t page = n % a->mesh->info.pages;
        point at = {noise_of(n, 0) * a->spanned.width, noise_of(n, 1) * a->spanned.height};
        atlas_search near = search_atlas(a, page, (point){at.x - reach, at.y - reach},
                                         (point){at.x + reach, at.y + reach});
        p->is_far_from_charts[n] = !next_triangle(&near);
        if (!add_probe(p, a, page, at, &p->anywhere[n]))
            return false;
    }
    return true;
}

probes *open_probes(const atlas *a)
{
    probes *p = allocate_filled(a->allocator, 1, sizeof *p, 0);
    if (!p)
        return NULL;
    p->texels.allocator = a->allocator;
    p->has_seams = a->mesh->seams.count > 0;
    p->has_many_charts = a->mesh->info.charts >= 32 && a->mesh->seams.count >= 64;
    if (place_in_triangles(p, a) && place_on_seams(p, a) && place_anywhere(p, a))
        p->light = allocate_filled(a->allocator, p->texels.count, sizeof *p->light, 0);
    if (!p->light) {
        close_probes(p);
        return NULL;
    }
    for (uint32_t n = 0; n < p->texels.count; n++)
        p->light[n] = NOT_GATHERED;
    return p;
}

void close_probes(probes *p)
{
    if (!p)
        return;
    release_texel_set(&p->texels);
    release_aligned(p->texels.allocator, p->light);
    release_aligned(p->texels.allocator, p);
}

void gather_probes(probes *p, uint32_t page, const patch *light)
{
    for (texel_walk walk = walk_texels(&p->texels, page, light); next_texel(&walk);)
        p->light[walk.number] =
            light->channel[0][walk.at] + light->channel[1][walk.at] + light->channel[2][walk.at];
}

/* About as a display shows it, from 0 to 1. */
static double shade_of(const probes *p, uint32_t texel, float exposure)
{
    double light = (double)p->light[texel] * exposure;
    return __builtin_sqrt(light / (light + 3));
}

typedef struct evidence {
    double unlit;
    /* How much a pair's texels differ, over how much any two of them do. It is near 0 for a mesh
     * that fits, near 1 for one that does not, and -1 if the light is too even to tell. */
    double discord[PAIR_KINDS];
} evidence;

static double discord_of(const probes *p, const uint32_t (*pairs)[2], float exposure)
{
    double paired = 0, shuffled = 0;
    for (uint32_t n = 0; n < SAMPLES; n++) {
        double shade = shade_of(p, pairs[n][0], exposure);
        uint32_t other = pairs[(uint32_t)(noise_of(n, 7) * (double)SAMPLES)][1];
        paired += magnitude(shade - shade_of(p, pairs[n][1], exposure));
        shuffled += magnitude(shade - shade_of(p, other, exposure));
    }
    return shuffled > 0.03 * (double)SAMPLES ? paired / shuffled : -1;
}

static evidence weigh_evidence(const probes *p, int way_up, float exposure)
{
    evidence found = {0, {discord_of(p, p->pairs[IN_TRIANGLE][way_up], exposure), -1}};
    if (p->has_seams)
        found.discord[ACROSS_SEAM] = discord_of(p, p->pairs[ACROSS_SEAM][way_up], exposure);
    for (uint32_t n = 0; n < SAMPLES; n++)
        found.unlit +=
            is_black(p->light[p->pairs[IN_TRIANGLE][way_up][n][0]], exposure) / (double)SAMPLES;
    return found;
}

static bool fits_better_flipped(const probes *p, const evidence *given, const evidence *flipped)
{
    if (given->unlit > 0.05 && flipped->unlit < given->unlit / 3)
        return true;
    if (flipped->unlit > given->unlit + 0.02)
        return false;
    const double *was = given->discord, *is = flipped->discord;
    if (p->has_many_charts && was[ACROSS_SEAM] >= 0 && is[ACROSS_SEAM] >= 0)
        return was[ACROSS_SEAM] > 0.5 && is[ACROSS_SEAM] < 0.6 * was[ACROSS_SEAM];
    return was[IN_TRIANGLE] > 0.1 && is[IN_TRIANGLE] >= 0 && is[IN_TRIANGLE] < was[IN_TRIANGLE] / 3;
}

void judge_light(const probes *p, float exposure, lm_mesh_fit *fit)
{
    for (uint32_t n = 0; n < p->texels.count; n++)
        if (p->light[n] == NOT_GATHERED)
            return;
    double lit = 0, missed = 0;
    for (uint32_t n = 0; n < SAMPLES; n++) {
        bool is_lit = !is_black(p->light[p->anywhere[n]], exposure);
        lit += is_lit;
        missed += is_lit && p->is_far_from_charts[n];
    }
    evidence given = weigh_evidence(p, AS_GIVEN, exposure);
    evidence flipped = weigh_evidence(p, FLIPPED, exposure);
    fit->has_seen_light = 1;
    fit->unlit_share = (float)given.unlit;
    fit->flipped_unlit_share = (float)flipped.unlit;
    fit->missed_share = (float)(missed / most(lit, 1));
    /* Charts that are black nearly as often as the whole map is, while other parts have light. */
    bool is_astray = given.unlit > 0.1 && given.unlit > (1 - lit / (double)SAMPLES) / 3 &&
                     fit->missed_share > 0.05f;
    if (fits_better_flipped(p, &given, &flipped))
        fit->misfits |= LM_MISFIT_FLIPPED;
    else if (is_astray || (p->has_many_charts && given.discord[ACROSS_SEAM] > 0.7))
        fit->misfits |= LM_MISFIT_OTHER_BAKE;
}
