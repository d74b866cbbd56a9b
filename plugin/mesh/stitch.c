#include "mesh/stitch.h"

#include "mesh/fill.h"
#include "mesh/solve.h"
#include "simd/vector_math.h"

/* A squared gap along one texel of seam costs as much as that change to so many texels. */
#define SEAM_TENSION 30
/* Keeps a texel that is hardly seen from taking a wild value, which its block could not hold. */
#define SEAM_STIFFNESS 0.05f
#define LEAST_STIFFNESS 0.01f
/* A filled texel's light is only a guess. */
#define HOLE_STIFFNESS 0.25f
/* What the encoder's error on a seam weighs beside that on the surface. */
#define SEAM_WEIGHT 8

#define NOT_GATHERED (-1.0f)

struct stitching {
    const lm_codec *codec;
    seam_points points;
    /* By texel. */
    vfloat *values[MAX_OUTPUTS]; /* NULL for an output that is not stitched */
    float *weights;              /* of the surface; once stitched, of the seams */
};

static bool is_light(const lm_image_info *output)
{
    return (output->flags & (LM_IMAGE_LIGHT | LM_IMAGE_SIGNED)) == LM_IMAGE_LIGHT;
}

/* In tangent space each chart has its own axes, so equal directions are not equal numbers. */
static bool is_stitched(const lm_codec *codec, uint32_t output)
{
    return is_light(&codec->outputs[output]) || is_world_space(&codec->set) ||
           !(codec->set.layout->parameters & TAKES(SPACE));
}

static int channels_of(const stitching *s, uint32_t output)
{
    return (int)strlen(s->codec->outputs[output].channel_names);
}

lm_status open_stitching(const lm_codec *codec, const atlas *a, stitching **made)
{
    stitching *s = *made = allocate_filled(&codec->allocator, 1, sizeof *s, 0);
    if (!s)
        return LM_ERROR_MEMORY;
    s->codec = codec;
    lm_status status = place_seam_points(a, &s->points);
    if (status != LM_OK)
        return status;
    uint32_t count = s->points.texels.count;
    for (uint32_t n = 0; n < codec->output_count; n++)
        if (is_stitched(codec, n) &&
            !(s->values[n] = allocate_filled(&codec->allocator, count, sizeof(vfloat), 0)))
            return LM_ERROR_MEMORY;
    s->weights = allocate_filled(&codec->allocator, count, sizeof *s->weights, 0);
    for (uint32_t n = 0; s->weights && n < count; n++)
        s->weights[n] = NOT_GATHERED;
    return s->weights ? LM_OK : LM_ERROR_MEMORY;
}

void close_stitching(stitching *s)
{
    if (!s)
        return;
    const lm_allocator *allocator = &s->codec->allocator;
    release_seam_points(&s->points);
    for (int n = 0; n < MAX_OUTPUTS; n++)
        release_aligned(allocator, s->values[n]);
    release_aligned(allocator, s->weights);
    release_aligned(allocator, s);
}

void gather_seam_texels(stitching *s, uint32_t page, const patch *outputs)
{
    for (uint32_t n = 0; n < s->codec->output_count; n++) {
        int channels = channels_of(s, n);
        texel_walk walk = walk_texels(&s->points.texels, page, outputs);
        while (s->values[n] && next_texel(&walk)) {
            s->weights[walk.number] = outputs->weight[walk.at];
            for (int c = 0; c < channels; c++)
                s->values[n][walk.number][c] = outputs[n].channel[c][walk.at];
        }
    }
}

bool has_all_seam_texels(const stitching *s)
{
    for (uint32_t n = 0; n < s->points.texels.count; n++)
        if (s->weights[n] == NOT_GATHERED)
            return false;
    return true;
}

void write_stitched_texels(const stitching *s, uint32_t page, const patch *outputs)
{
    for (uint32_t n = 0; n < s->codec->output_count; n++) {
        int channels = channels_of(s, n);
        texel_walk walk = walk_texels(&s->points.texels, page, outputs);
        while (s->values[n] && next_texel(&walk))
            for (int c = 0; c < channels; c++)
                outputs[n].channel[c][walk.at] = s->values[n][walk.number][c];
    }
}

void add_seam_weights(const stitching *s, uint32_t page, const patch *light)
{
    for (texel_walk walk = walk_texels(&s->points.texels, page, light); next_texel(&walk);)
        light->weight[walk.at] += s->weights[walk.number];
}

/* ---- One image ---------------------------------------------------------------------------- */

/* Values as a sampler blends them: (exposure * light)^(1 / gamma), or data as it is. */
typedef struct blend_space {
    bool is_light;
    float exposure, gamma;
} blend_space;

typedef struct stitcher {
    const stitching *of;
    seam_system system;
    bool *is_hole;
    int steps;
} stitcher;

static vfloat blended_of(const blend_space *b, vfloat value)
{
    return b->is_light ? v_pow(value * b->exposure, 1 / b->gamma) : value;
}

static vfloat value_of(const blend_space *b, vfloat blended)
{
    return b->is_light ? v_pow(blended, b->gamma) / b->exposure : blended;
}

/* What a squared change of a blended value weighs on the display. */
static vfloat visibility_of(const blend_space *b, vfloat blended)
{
    if (!b->is_light)
        return v_splat(1);
    const display_curve curve = tone_curve(1, 0.03f);
    vfloat light = v_clamp(v_pow(blended, b->gamma), 1e-3f, 1e5f);
    vfloat slope = display_slope_over_root(&curve, v_sqrt(light)) * v_pow(light, 1 - 1 / b->gamma);
    return slope * slope;
}

/* Changes are weighed as the display shows them, halfway to the mean of the seam's two sides. */
static void weigh_system(const stitcher *st, const blend_space *b)
{
    const seam_system *s = &st->system;
    const seam_points *p = s->points;
    const vfloat *x = s->rest;
    vfloat *sums = s->stiffness, *totals = s->scratch;
    for (uint32_t n = 0; n < p->texels.count; n++) {
        totals[n] = v_splat(0x1p-20f);
        sums[n] = x[n] * totals[n];
    }
    for (uint32_t n = 0; n < p->on_seams; n++) {
        const seam_point *at = &p->points.items[n];
        vfloat middle = (blend_taps(&at->sides[0], x) + blend_taps(&at->sides[1], x)) * 0.5f;
        s->tension[n] = SEAM_TENSION * at->weight * visibility_of(b, middle);
        for (int side = 0; side < 2; side++) {
            vfloat shares = shares_of(&at->sides[side]) * at->weight;
            spread_to_taps(&at->sides[side], shares, middle, sums);
            spread_to_taps(&at->sides[side], shares, v_splat(1), totals);
        }
    }
    for (uint32_t n = 0; n < p->texels.count; n++) {
        float seen =
            (float)least(st->of->weights[n], 1e4) + SEAM_STIFFNESS * totals[n][0] + LEAST_STIFFNESS;
        s->stiffness[n] = seen * (st->is_hole[n] ? HOLE_STIFFNESS : 1) *
                          visibility_of(b, (x[n] + sums[n] / totals[n]) * 0.5f);
    }
}

static vfloat unit_vector(vfloat v, vfloat otherwise)
{
    float length = __builtin_sqrtf(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
    return length > 0.01f ? v / length : otherwise;
}

/* `x` comes in as the filled source. False if the codec was cancelled. */
static bool stitch_image(const stitcher *st, const blend_space *b, bool is_vector, vfloat *x)
{
    const seam_system *s = &st->system;
    const uint32_t count = s->points->texels.count;
    vfloat low = v_splat(b->is_light ? 0 : LARGEST_HALF), high = v_splat(-LARGEST_HALF);
    for (uint32_t n = 0; n < count; n++) {
        x[n] = s->rest[n] = blended_of(b, x[n]);
        low = v_min(low, x[n]);
        high = v_max(high, x[n]);
    }
    weigh_system(st, b);
    if (!solve_seams(s, st->steps, x))
        return false;
    /* Values that left the range are pinned at its end, and their neighbours make up for them. */
    bool any_pinned = false;
    for (uint32_t n = 0; n < count; n++) {
        vfloat kept = v_min(v_max(x[n], low), high);
        vmask is_free = v_equal(kept, x[n]);
        any_pinned |= mask_any(mask_not(is_free));
        s->stiffness[n] = v_select(is_free, s->stiffness[n], s->stiffness[n] * 1e4f);
        s->rest[n] = v_select(is_free, s->rest[n], kept);
        x[n] = kept;
    }
    if (any_pinned && !solve_seams(s, st->steps / 2, x))
        return false;
    for (uint32_t n = 0; n < count; n++) {
        vfloat value = value_of(b, v_min(v_max(x[n], low), high));
        value = v_min(without_dust(value), v_splat(LARGEST_HALF));
        x[n] = is_vector ? unit_vector(value, s->rest[n]) : value;
    }
    return true;
}

/* ---- All images --------------------------------------------------------------------------- */

/* Real meshes get all the steps that they need. Where seams fill the map, time wins. */
static int steps_for(const stitching *s)
{
    double each = (double)s->points.on_seams + s->points.texels.count + 1;
    return (int)clamped(6e7 / each, 4, 128);
}

static lm_status stitch_images(const stitcher *st, const light_coder *coder, vfloat **stitched,
                               uint32_t *filled_charts)
{
    const stitching *s = st->of;
    const uint32_t count = s->points.texels.count;
    if (!find_holes(&s->points, s->values[0], coder->settings.value[OPTION_EXPOSURE], s->weights,
                    st->is_hole))
        return LM_ERROR_MEMORY;
    for (uint32_t n = 0; n < s->codec->output_count; n++) {
        if (!s->values[n])
            continue;
        const lm_image_info *output = &s->codec->outputs[n];
        blend_space b = {is_light(output), coder->settings.value[OPTION_EXPOSURE],
                         blend_gamma(s->codec)};
        if (!(stitched[n] = allocate_filled(&s->codec->allocator, count, sizeof(vfloat), 0)))
            return LM_ERROR_MEMORY;
        memcpy(stitched[n], s->values[n], count * sizeof(vfloat));
        if (!fill_holes(&s->points, st->is_hole, stitched[n], filled_charts))
            return LM_ERROR_MEMORY;
        if (!stitch_image(st, &b, output->flags & LM_IMAGE_VECTOR, stitched[n]))
            return LM_ERROR_CANCELLED;
    }
    return LM_OK;
}

static void weigh_seams(stitching *s)
{
    memset(s->weights, 0, s->points.texels.count * sizeof *s->weights);
    for (uint32_t n = 0; n < s->points.on_seams; n++) {
        const seam_point *at = &s->points.points.items[n];
        for (int side = 0; side < 2; side++)
            for (int tap = 0; tap < 4; tap++)
                s->weights[at->sides[side].texels[tap]] +=
                    SEAM_WEIGHT * at->weight * shares_of(&at->sides[side])[tap];
    }
}

lm_status stitch_seams(stitching *s, const light_coder *coder, lm_mesh_fit *fit)
{
    const lm_allocator *allocator = &s->codec->allocator;
    vfloat *stitched[MAX_OUTPUTS] = {0};
    uint32_t filled_charts = 0;
    stitcher st = {.of = s,
                   .is_hole = allocate_filled(allocator, s->points.texels.count, sizeof(bool), 0),
                   .steps = steps_for(s)};
    lm_status status = open_seam_system(&st.system, &s->points, &s->codec->cancelled) && st.is_hole
                           ? stitch_images(&st, coder, stitched, &filled_charts)
                           : LM_ERROR_MEMORY;
    release_seam_system(&st.system);
    release_aligned(allocator, st.is_hole);
    for (int n = 0; n < MAX_OUTPUTS; n++) {
        release_aligned(allocator, status == LM_OK ? s->values[n] : stitched[n]);
        s->values[n] = status == LM_OK ? stitched[n] : s->values[n];
    }
    if (status != LM_OK)
        return status;
    weigh_seams(s);
    fit->stitched_seams = s->points.seams;
    fit->filled_charts = filled_charts;
    return LM_OK;
}
