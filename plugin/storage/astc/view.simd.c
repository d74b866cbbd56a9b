/* Turns a block's light into the aims and stiffnesses that the fits work on. */
#include "storage/astc/light.h"

/* Light that leaks into a black gutter shows at a chart's edge. In a small block a region can
 * follow that edge, so black is cheap to keep. */
#define BLACK_GUTTER_WEIGHT(texels) ((texels) <= 36 ? 4.0f : 0.125f)
/* RGBM has a view with a constant M, and one where M keeps this share of its guide's contrast. */
#define M_CONTRAST 0.8f
/* A texel's likely miss, as a share of the spread of its block's roots. Near black it is larger. */
#define LIKELY_MISS 0.08f
#define LIKELY_LOG_MISS 0.05f
#define DARK_MISS_FACTOR 2.75f
/* Each time that the curve is followed anew, a stiffness may fall to this share. */
#define LEAST_KEPT_STIFFNESS 0.6f

static void add_view(astc_search *s, astc_family family, float contrast)
{
    s->views[s->view_count++] = (astc_view){family, contrast};
}

void KERNEL(choose_views)(astc_search *s)
{
    const storage_job *job = s->job;
    const transfer *t = &job->transfer;
    if (holds_floats(job))
        add_view(s, FAMILY_LOG, 0);
    if (t->alpha == ALPHA_MULTIPLIER && job->method != METHOD_JOINT) {
        add_view(s, FAMILY_ALPHA, 1);
    } else if (s->view_count == 0 || !(is_uastc(job) || s->is_rough)) {
        if (t->alpha != ALPHA_UNUSED)
            add_view(s, FAMILY_ALPHA, 0);
        if (t->alpha == ALPHA_MULTIPLIER)
            add_view(s, FAMILY_ALPHA, M_CONTRAST);
        add_view(s, FAMILY_BYTES, 0);
    }
    for (int first = 0; first < 256 && decoding_of_bytes(job) != DECODE_HALF; first += LANES) {
        vint bytes = {0};
        for (int lane = 0; lane < LANES; lane++)
            bytes[lane] = first + lane;
        vfloat stored = sample_of_code(DECODE_BYTE, bytes);
        v_store(s->root_of_byte + first, root_of_stored(t, stored));
        v_store(s->form_of_byte + first,
                blended_form(t->curve == CURVE_SRGB, shade_of_stored(t, stored)));
        v_store(s->root_of_alpha + first, root_of_multiplier(t, multiplier_of_alpha(t, stored)));
    }
}

/* Texels that no filter reads count for nothing, unless the block has no others. */
static void read_blocks(const astc_search *s, const patch *source, const patch *values,
                        const int32_t offsets[LANES])
{
    astc_lanes *lanes = s->lanes;
    astc_size size = s->plan->size;
    alpha_use alpha = s->job->transfer.alpha;
    for (int c = 0; c < (alpha == ALPHA_UNUSED ? 3 : 4); c++) {
        const patch *from = c == 3 && alpha == ALPHA_MULTIPLIER ? values : source;
        KERNEL(gather_plane)(size, from->channel[c], source->stride, offsets, lanes->roots, c);
    }
    KERNEL(gather_plane)(size, source->weight, source->stride, offsets, lanes->seen, 3);
    vfloat heaviest = {0};
    for (int texel = 0; texel < s->texels; texel++)
        heaviest = v_max(heaviest, lanes->seen[texel][3]);
    /* The weights of data say nothing of coverage. */
    vmask is_light = first_lanes(is_linear_curve(&s->job->curve) ? 0 : LANES);
    vmask is_unseen = mask_not(is_light) | v_less_equal(heaviest, v_splat(UNSEEN_WEIGHT));
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat *seen = lanes->seen[texel], *root = lanes->roots[texel];
        vmask counts = is_unseen | v_less(v_splat(UNSEEN_WEIGHT), seen[3]);
        seen[3] = v_select(counts, seen[3], v_splat(0));
        vmask is_black = v_equal(v_max3(root[0], root[1], root[2]), v_splat(0));
        vmask is_gutter = is_light & v_equal(seen[3], v_splat(GUTTER_WEIGHT));
        seen[3] = v_select(is_gutter & is_black, v_splat(BLACK_GUTTER_WEIGHT(s->texels)), seen[3]);
        root[3] = alpha == ALPHA_UNUSED ? v_splat(1) : v_select(counts, root[3], v_splat(1));
        for (int c = 0; c < 3; c++) {
            root[c] = v_sqrt(v_select(counts, root[c], v_splat(0)));
            seen[c] = display_of_root(&s->job->curve, root[c]);
        }
    }
}

typedef struct block_span {
    vfloat brightest, spread; /* of the roots */
    vfloat edge_m;            /* RGBM: the constant M that suits the neighbours best */
} block_span;

static block_span span_of_blocks(const astc_search *s)
{
    vfloat brightest = {0}, darkest = v_splat(NO_FIT);
    for (int texel = 0; texel < s->texels; texel++) {
        const vfloat *root = s->lanes->roots[texel];
        vfloat peak = v_max3(root[0], root[1], root[2]);
        brightest = v_max(brightest, peak);
        darkest =
            v_select(v_less(v_splat(0), s->lanes->seen[texel][3]), v_min(darkest, peak), darkest);
    }
    return (block_span){brightest, brightest - darkest, v_splat(0)};
}

/* The slope of the error vanishes at black, so a stiffness is a secant over a likely miss. */
static void aim_texel(const astc_search *s, int texel, vfloat inverse_factor, vfloat reach)
{
    astc_lanes *lanes = s->lanes;
    UNROLL
    for (int c = 0; c < 3; c++) {
        vfloat root = lanes->roots[texel][c],
               further = root * 1.01f + v_max(reach, reach * DARK_MISS_FACTOR - root * 8.0f);
        vfloat aim = blend_of_root(s, lanes->decoding, root * inverse_factor);
        vfloat run = blend_of_root(s, lanes->decoding, further * inverse_factor) - aim;
        vfloat rise = display_of_root(&s->job->curve, further) - lanes->seen[texel][c];
        vfloat slope = rise / v_max(run, v_splat(1e-3f));
        lanes->aim[texel][c] = v_min(aim, v_splat(largest_blend(lanes->decoding)));
        lanes->stiffness[texel][c] = slope * slope * lanes->seen[texel][3];
    }
}

static void aim_multiplied_texel(const astc_search *s, int texel, vfloat m, vfloat reach)
{
    astc_lanes *lanes = s->lanes;
    const transfer *t = &s->job->transfer;
    vfloat alpha = v_clamp(v_ceil(v_clamp(alpha_of_multiplier(t, m), 0, 1) * 255.0f), 1, 255);
    aim_texel(s, texel, 1.0f / root_of_alpha_blend(s, lanes->decoding, alpha), reach);
    vfloat stiffness = {0}, inverse = 1.0f / (alpha + 255 * t->threshold / (1 - t->threshold));
    for (int c = 0; c < 3; c++) {
        vfloat lever = lanes->aim[texel][c] * inverse;
        stiffness += lanes->stiffness[texel][c] * lever * lever;
    }
    lanes->aim[texel][3] = alpha;
    lanes->stiffness[texel][3] = stiffness * 0.5f; /* colour can make up for M */
}

static void aim_blocks(const astc_search *s, const astc_view *view, block_span span)
{
    astc_lanes *lanes = s->lanes;
    bool is_multiplied = view->family == FAMILY_ALPHA && s->job->transfer.alpha == ALPHA_MULTIPLIER;
    vfloat reach = span.spread * (view->family == FAMILY_LOG ? LIKELY_LOG_MISS : LIKELY_MISS) +
                   span.brightest * 0.002f;
    vfloat centre =
        is_multiplied
            ? v_max(span.edge_m, value_of_light(&s->job->transfer, span.brightest * span.brightest))
            : v_splat(1);
    vfloat total = v_splat(1e-30f);
    set_family(s, view->family);
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat alpha = lanes->roots[texel][3], *stiffness = lanes->stiffness[texel];
        if (is_multiplied) {
            aim_multiplied_texel(s, texel, centre + view->contrast * (alpha - centre), reach);
        } else {
            aim_texel(s, texel, v_splat(1), reach);
            lanes->aim[texel][3] = v_min(blend_of_sample(lanes->decoding, alpha), v_splat(255));
            stiffness[3] = lanes->seen[texel][3] * (lanes->channels == 4 ? 1.0f / (255 * 255) : 0);
        }
        total += (stiffness[0] + stiffness[1]) + (stiffness[2] + stiffness[3]);
    }
    vfloat inverse = 1.0f / total;
    for (int texel = 0; texel < s->texels; texel++)
        for (int c = 0; c < 4; c++)
            lanes->stiffness[texel][c] *= inverse;
    lanes->unit = total;
}

static void start_with_constants(const astc_search *s, int first, int count)
{
    astc_lanes *lanes = s->lanes;
    astc_ends ends;
    vint codes[4];
    for (int c = 0; c < 4; c++) {
        vfloat sum = c < 3 ? v_splat(0) : lanes->aim[0][3] * 1e-20f, total = v_splat(1e-20f);
        for (int texel = 0; texel < s->texels; texel++) {
            sum += lanes->stiffness[texel][c] * lanes->aim[texel][c];
            total += lanes->stiffness[texel][c];
        }
        vfloat mean = c < lanes->channels ? v_clamp(sum / total, 0, largest_blend(lanes->decoding))
                                          : v_splat(255);
        ends.end[0][c] = ends.end[1][c] = mean;
        codes[c] = code_of_blend(lanes->decoding, mean * 64.0f);
        if (lanes->decoding == DECODE_LOG)
            codes[c] = c < 3 ? half_bits_of_log(codes[c]) : v_to_half_bits(v_splat(1));
        else if (lanes->decoding != DECODE_HALF)
            codes[c] *= 257;
    }
    KERNEL(set_shape)(s, SHAPE_WHOLE, i_splat(0));
    memset(lanes->weights[0], 0, (size_t)s->texels * sizeof(vfloat));
    vfloat error = s->is_rough ? KERNEL(judge_by_view)(s, &ends, s->system->pull) * lanes->unit
                               : KERNEL(judge_astc)(s, &ends, NULL);
    for (int lane = 0; lane < count; lane++) {
        astc_result *result = &s->results[first + lane];
        result->best.kind = lanes->decoding == DECODE_LOG ? ASTC_CONSTANT_HALF : ASTC_CONSTANT;
        for (int c = 0; c < 4; c++)
            result->best.constant[c] = (uint16_t)codes[c][lane];
        result->finalist_count = 0;
        s->scores[first + lane].error = error[lane];
    }
}

static void store_view(const astc_search *s, int view, const int *blocks)
{
    bool is_limited = s->view_count > 1 && s->views[view].family != FAMILY_LOG;
    vfloat floor = is_limited ? KERNEL(judge_aims)(s) : v_splat(0);
    int indices[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        indices[lane] = view * s->block_count + blocks[lane];
        s->block_views[indices[lane]] = (astc_view_of_block){s->lanes->unit[lane], floor[lane]};
    }
    KERNEL(store_records)(s->texels, s->aims, indices, s->lanes->aim);
    KERNEL(store_records)(s->texels, s->stiffnesses, indices, s->lanes->stiffness);
}

void KERNEL(view_blocks)(const astc_search *s, const patch *source, const patch *values, int first,
                         int count)
{
    astc_size size = s->plan->size;
    int columns = s->columns, blocks[LANES];
    int32_t offsets[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        blocks[lane] = first + (lane < count ? lane : count - 1);
        offsets[lane] = (blocks[lane] / columns * size.height * source->stride +
                         blocks[lane] % columns * size.width) *
                        (int)sizeof(float);
    }
    read_blocks(s, source, values, offsets);
    if (!s->is_rough)
        KERNEL(store_records)(s->texels, s->seen, blocks, s->lanes->seen);
    if (s->job->transfer.alpha != ALPHA_UNUSED)
        KERNEL(store_records)(s->texels, s->roots, blocks, s->lanes->roots);
    block_span span = span_of_blocks(s);
    if (s->corners) {
        span.edge_m = KERNEL(aim_corners)(s, source, values, offsets);
        KERNEL(store_corners)(s, blocks);
    }
    for (int view = 0; view < s->view_count; view++) {
        aim_blocks(s, &s->views[view], span);
        store_view(s, view, blocks);
        if (view == 0)
            start_with_constants(s, first, count);
    }
}

/* M is taken as it came out, and colour makes up for it. */
void KERNEL(follow_multiplier)(const astc_search *s, const astc_solution *solution)
{
    astc_lanes *lanes = s->lanes;
    astc_lines lines;
    set_lines(lanes, solution->regions, &lines);
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat alpha = blend_at(lanes, &lines, lanes->regions, lanes->planes, texel, 3);
        alpha = v_clamp(alpha, 1, 255);
        vfloat inverse = 1.0f / root_of_alpha_blend(s, lanes->decoding, alpha);
        lanes->aim[texel][3] = alpha;
        for (int c = 0; c < 3; c++)
            lanes->aim[texel][c] = v_min(
                blend_of_root(s, lanes->decoding, lanes->roots[texel][c] * inverse), v_splat(320));
    }
}

/* The root of the light without the decoder's rounding, and its derivative by the blend. */
INLINE vfloat root_and_rate(const astc_search *s, vfloat blend, vfloat *rate)
{
    astc_decoding decoding = s->lanes->decoding;
    if (decoding == DECODE_LOG) {
        /* The root doubles in 256 steps, but for the first octave, where light is linear. */
        vfloat root = root_of_blend(s, DECODE_LOG, blend);
        *rate = root * v_max(v_splat(0.693f / 256), 0.5f * rough_inverse(blend + 1.0f));
        return root;
    }
    const float zero = blend_of_sample(decoding, v_splat(0))[0], step = 0.25f;
    const float unit = 1 / (blend_of_sample(decoding, v_splat(1))[0] - zero);
    vfloat stored = v_max(blend - zero, v_splat(0)) * unit,
           root = root_of_stored(&s->job->transfer, stored);
    *rate = (root_of_stored(&s->job->transfer, stored + step * unit) - root) * (1 / step);
    return root;
}

/* Moves the aims so that the sum of squares has the true error's gradient at the solution. */
void KERNEL(follow_curve)(const astc_search *s, const astc_solution *solution)
{
    astc_lanes *lanes = s->lanes;
    const display_curve *curve = &s->job->curve;
    astc_lines lines;
    set_lines(lanes, solution->regions, &lines);
    vfloat inverse_unit = 1.0f / lanes->unit;
    for (int texel = 0; texel < s->texels; texel++)
        for (int c = 0; c < 3; c++) {
            vfloat blend = blend_at(lanes, &lines, lanes->regions, lanes->planes, texel, c), rate;
            vfloat root = root_and_rate(s, blend, &rate);
            vfloat slope = display_slope(curve, root) * rate;
            vfloat lever = slope * lanes->seen[texel][3] * inverse_unit;
            vfloat stiffness =
                v_max(lever * slope, lanes->stiffness[texel][c] * LEAST_KEPT_STIFFNESS);
            lanes->stiffness[texel][c] = stiffness;
            lanes->aim[texel][c] = blend - (display_of_root(curve, root) - lanes->seen[texel][c]) *
                                               lever / (stiffness + 1e-20f);
        }
}
