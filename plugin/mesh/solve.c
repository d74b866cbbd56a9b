#include "mesh/solve.h"

enum { RESIDUAL, DIRECTION, FORCE, GIVE, SCRATCH_ARRAYS };

/* The share of the first squared residual at which a channel is done. */
#define CONVERGED 1e-7

typedef double sums __attribute__((vector_size(LANES * sizeof(double))));

bool open_seam_system(seam_system *s, const seam_points *points, const atomic_bool *cancelled)
{
    const lm_allocator *allocator = points->texels.allocator;
    uint32_t count = points->texels.count;
    *s = (seam_system){points,
                       cancelled,
                       allocate_filled(allocator, count, sizeof(vfloat), 0),
                       allocate_filled(allocator, count, sizeof(vfloat), 0),
                       allocate_filled(allocator, points->on_seams, sizeof(vfloat), 0),
                       allocate_filled(allocator, count, SCRATCH_ARRAYS * sizeof(vfloat), 0)};
    return s->rest && s->stiffness && s->tension && s->scratch;
}

void release_seam_system(const seam_system *s)
{
    const lm_allocator *allocator = s->points->texels.allocator;
    release_aligned(allocator, s->rest);
    release_aligned(allocator, s->stiffness);
    release_aligned(allocator, s->tension);
    release_aligned(allocator, s->scratch);
}

static vfloat *scratch_array(const seam_system *s, size_t which)
{
    return s->scratch + which * s->points->texels.count;
}

/* Half the gradient of the sum at `x`, if every rest were 0. */
static void find_force(const seam_system *s, const vfloat *x, vfloat *force)
{
    for (uint32_t n = 0; n < s->points->texels.count; n++)
        force[n] = s->stiffness[n] * x[n];
    for (uint32_t n = 0; n < s->points->on_seams; n++) {
        const taps *sides = s->points->points.items[n].sides;
        vfloat pull = s->tension[n] * (blend_taps(&sides[0], x) - blend_taps(&sides[1], x));
        spread_to_taps(&sides[0], shares_of(&sides[0]), pull, force);
        spread_to_taps(&sides[1], shares_of(&sides[1]), -pull, force);
    }
}

/* One over the matrix's diagonal: the preconditioner. */
static void find_give(const seam_system *s, vfloat *give)
{
    memcpy(give, s->stiffness, s->points->texels.count * sizeof *give);
    for (uint32_t n = 0; n < s->points->on_seams; n++)
        for (int side = 0; side < 2; side++) {
            const taps *t = &s->points->points.items[n].sides[side];
            spread_to_taps(t, shares_of(t) * shares_of(t), s->tension[n], give);
        }
    for (uint32_t n = 0; n < s->points->texels.count; n++)
        give[n] = 1.0f / give[n];
}

#define WIDE(v) __builtin_convertvector(v, sums)

/* 0 in the lanes that are done. */
static vfloat ratio_of(const sums *top, const sums *bottom, const sums *enough)
{
    vfloat ratio = {0};
    for (int c = 0; c < LANES; c++)
        if ((*top)[c] > (*enough)[c] && (*bottom)[c] > 0)
            ratio[c] = (float)least((*top)[c] / (*bottom)[c], 1e6);
    return ratio;
}

/* By conjugate gradients. */
bool solve_seams(const seam_system *s, int steps, vfloat *x)
{
    const uint32_t count = s->points->texels.count;
    vfloat *residual = scratch_array(s, RESIDUAL), *direction = scratch_array(s, DIRECTION);
    vfloat *force = scratch_array(s, FORCE), *give = scratch_array(s, GIVE);
    find_give(s, give);
    find_force(s, x, force);
    sums left = {0};
    for (uint32_t n = 0; n < count; n++) {
        residual[n] = without_dust(s->stiffness[n] * s->rest[n] - force[n]);
        direction[n] = without_dust(residual[n] * give[n]);
        left += WIDE(residual[n]) * WIDE(direction[n]);
    }
    const sums enough = left * CONVERGED;
    for (int step = 0; step < steps && !atomic_load(s->cancelled); step++) {
        find_force(s, direction, force);
        sums curvature = {0}, still_left = {0};
        for (uint32_t n = 0; n < count; n++)
            curvature += WIDE(direction[n]) * WIDE(force[n]);
        vfloat stride = ratio_of(&left, &curvature, &enough);
        if (!mask_any(v_less(v_splat(0), stride)))
            break;
        for (uint32_t n = 0; n < count; n++) {
            x[n] = without_dust(x[n] + stride * direction[n]);
            residual[n] = without_dust(residual[n] - stride * force[n]);
            still_left += WIDE(residual[n]) * WIDE(residual[n] * give[n]);
        }
        vfloat kept = ratio_of(&still_left, &left, &enough);
        for (uint32_t n = 0; n < count; n++)
            direction[n] = without_dust(residual[n] * give[n] + kept * direction[n]);
        left = still_left;
    }
    return !atomic_load(s->cancelled);
}
