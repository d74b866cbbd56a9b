/* Fits lines to a few shapes of each block, and estimates from those what each recipe would leave:
 * what lies off the lines, what the grid cannot follow, and the rounding of weights and ends. */
#include "storage/astc/rounding.h"

enum { SKETCH_BITS = 7, MOST_SKETCHES = 1 << SKETCH_BITS, TAG_BITS = SKETCH_BITS + RECIPE_BITS };
/* A rank keeps an estimate as a share of the block's error so far, from 2^-28 to 16. That leaves
 * the three top bits of a float's exponent the same, so they make room for more digits. */
#define LEAST_SHARE 0x1p-28f
#define MOST_SHARE 15.0f

/* What is left of each estimated part once a trial is solved, fitted to the corpus's blocks. */
#define LEFT_OF_ROUNDING 0.8f /* as measured on a full grid */
#define LEFT_OF_NOISE 0.8f    /* as expected on a coarser one */
#define LEFT_OF_WHOLE_GRID 1.15f
#define LEFT_OF_END_NOISE 0.6f
/* How far a texel may lie past a line's end, in standard deviations, if it has the usual mass. */
#define SLACK 0.12f

/* One shape in one view, with a line for each region. */
typedef struct sketch {
    int view;
    vint variant;
    vfloat ends[SEARCHED_REGIONS][2][4];
} sketch;

typedef struct spread {
    vfloat mass, mean[4], covariance[4][4];
} spread;

struct astc_survey {
    astc_cloud cloud;
    spread whole;
    int sketch_count;
    sketch sketches[MOST_SKETCHES];
    vint ranks[MOST_TRIALS];
    vfloat floor, inverse_error;
    /* Of the latest sketch. */
    vfloat places[2][ASTC_MOST_TEXELS]; /* along the lines, by plane */
    vfloat ideal_weights[ASTC_MOST_TEXELS];
    vfloat low[SEARCHED_REGIONS], length[SEARCHED_REGIONS]; /* by region, or by plane */
    vfloat off_line[SEARCHED_REGIONS][FORM_COUNT], end_noise[SEARCHED_REGIONS][FORM_COUNT];
    vfloat least_end_noise[SEARCHED_REGIONS], most_end_noise[SEARCHED_REGIONS];
    vfloat weight_noise, grid_errors[ASTC_GRIDS];
    vfloat rounding_errors[ASTC_WEIGHT_RANGES]; /* on the full grid */
};

typedef struct astc_survey survey;

size_t KERNEL(survey_bytes)(void)
{
    return sizeof(survey);
}

static void make_cloud(const astc_search *s, astc_cloud *restrict cloud)
{
    const astc_lanes *lanes = s->lanes;
    memset(cloud->mass, 0, (size_t)s->texels * sizeof(vfloat));
    for (int c = 0; c < lanes->channels; c++) {
        vfloat sum = lanes->aim[0][c] * 1e-12f, total = v_splat(1e-12f);
        for (int texel = 0; texel < s->texels; texel++) {
            sum += lanes->stiffness[texel][c] * lanes->aim[texel][c];
            total += lanes->stiffness[texel][c];
        }
        vfloat mean = cloud->mean[c] = sum / total, scale = cloud->scale[c] = v_sqrt(total);
        for (int texel = 0; texel < s->texels; texel++) {
            cloud->points[texel][c] = (lanes->aim[texel][c] - mean) * scale;
            cloud->mass[texel] += lanes->stiffness[texel][c];
        }
    }
}

INLINE vfloat mass_in(const astc_search *s, int region, int texel)
{
    vfloat mass = s->survey->cloud.mass[texel];
    return s->lanes->regions == 1 ? mass
                                  : v_select(s->lanes->in_region[region][texel], mass, v_splat(0));
}

INLINE void sum_spread(const astc_search *s, int region, int channels, spread *out)
{
    const astc_cloud *cloud = &s->survey->cloud;
    vfloat total = v_splat(1e-20f), sums[4] = {0}, products[4][4] = {0};
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat mass = mass_in(s, region, texel);
        total += mass;
        UNROLL
        for (int c = 0; c < channels; c++) {
            vfloat lever = mass * cloud->points[texel][c];
            sums[c] += lever;
            UNROLL
            for (int k = 0; k <= c; k++)
                products[c][k] += lever * cloud->points[texel][k];
        }
    }
    vfloat inverse = 1.0f / total;
    out->mass = total;
    UNROLL
    for (int c = 0; c < channels; c++) {
        out->mean[c] = sums[c] * inverse;
        UNROLL
        for (int k = 0; k <= c; k++)
            out->covariance[c][k] = out->covariance[k][c] = products[c][k] - out->mean[c] * sums[k];
        /* Rounding must not leave a flat region with less variance than covariance. */
        out->covariance[c][c] += products[c][c] * 1e-6f;
    }
}

static void find_spread(const astc_search *s, int region, spread *out)
{
    if (s->lanes->channels == 3)
        sum_spread(s, region, 3, out);
    else
        sum_spread(s, region, 4, out);
}

static vfloat variance_across(const spread *of, int channels, const vfloat direction[4])
{
    vfloat trace = {0}, along = {0}, length = v_splat(1e-30f);
    for (int c = 0; c < channels; c++) {
        vfloat row = {0};
        for (int k = 0; k < channels; k++)
            row += of->covariance[c][k] * direction[k];
        trace += of->covariance[c][c];
        along += row * direction[c];
        length += direction[c] * direction[c];
    }
    return v_max(trace - along / length, v_splat(0));
}

/* From dark to bright, as most endpoint modes need. */
static void find_axis(const astc_search *s, spread *of, vfloat axis[4])
{
    const astc_cloud *cloud = &s->survey->cloud;
    axis_of(s, of->covariance, axis);
    vfloat rise = axis[0] * cloud->scale[1] * cloud->scale[2] +
                  (axis[1] * cloud->scale[2] + axis[2] * cloud->scale[1]) * cloud->scale[0];
    for (int c = 0; c < s->lanes->channels; c++)
        axis[c] = v_select(v_less(rise, v_splat(0)), -axis[c], axis[c]);
}

/* Leaves out the channel that has the second plane to itself. */
static void drop_second_channel(const astc_lanes *lanes, spread *of)
{
    for (int c = 0; c < lanes->channels; c++)
        for (int k = 0; k < lanes->channels; k++)
            of->covariance[c][k] = v_select(lanes->is_second[c] | lanes->is_second[k], v_splat(0),
                                            of->covariance[c][k]);
}

/* A texel may lie past the line's end by as much as costs it a usual rounding error. */
INLINE void measure_line(const astc_search *s, int region, int plane, const spread *of,
                         const vfloat axis[4], int channels)
{
    survey *v = s->survey;
    vfloat centre = {0}, variance = {0};
    for (int c = 0; c < channels; c++) {
        centre += of->mean[c] * axis[c];
        for (int k = 0; k < channels; k++)
            variance += of->covariance[c][k] * axis[c] * axis[k];
    }
    vfloat slack = v_sqrt(v_max(variance, v_splat(0)) * (1.0f / (float)s->texels)) * SLACK;
    vfloat low = {0}, high = {0};
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat place = -centre, mass = mass_in(s, region, texel);
        UNROLL
        for (int c = 0; c < channels; c++)
            place += v->cloud.points[texel][c] * axis[c];
        vfloat give = (slack + 1e-9f) * rough_inverse_root(mass);
        low = v_min(low, place + give);
        high = v_max(high, place - give);
        v->places[plane][texel] = region == 0 ? place
                                              : v_select(s->lanes->in_region[region][texel], place,
                                                         v->places[plane][texel]);
    }
    v->low[region + plane] = low;
    v->length[region + plane] = high - low;
}

static void draw_line(const astc_search *s, int region, int plane, const spread *of,
                      const vfloat axis[4], vfloat ends[2][4])
{
    survey *v = s->survey;
    if (s->lanes->channels == 3)
        measure_line(s, region, plane, of, axis, 3);
    else
        measure_line(s, region, plane, of, axis, 4);
    vfloat low = v->low[region + plane], high = low + v->length[region + plane];
    for (int c = 0; c < s->lanes->channels; c++) {
        vfloat inverse = 1.0f / v->cloud.scale[c],
               centre = v->cloud.mean[c] + of->mean[c] * inverse;
        for (int end = 0; end < 2; end++) {
            vfloat value = centre + (end == DARK ? low : high) * axis[c] * inverse;
            ends[end][c] =
                plane == 0 ? value : v_select(s->lanes->is_second[c], value, ends[end][c]);
        }
    }
}

/* The squared step of the ends, if colour values were 1 apart. A free line has the best of several
 * roundings; in bytes, contraction and offsets each halve the step. */
static vfloat coarseness(const astc_search *s, astc_form form, vfloat ends[2][4])
{
    if (s->lanes->decoding == DECODE_LOG)
        return KERNEL(log_coarseness)(form, ends[DARK], ends[BRIGHT]) *
               (form == FORM_FREE ? 0.75f : 1);
    if (form != FORM_FREE)
        return v_splat(1);
    vfloat longest = {0};
    for (int c = 0; c < 3; c++)
        longest = v_max(longest, v_abs(ends[BRIGHT][c] - ends[DARK][c]));
    return v_select(v_less(longest, v_splat(32)), v_splat(0.12f), v_splat(0.45f));
}

static void weigh_forms(const astc_search *s, int region, const spread *of, const vfloat axis[4],
                        vfloat ends[2][4])
{
    survey *v = s->survey;
    const astc_cloud *cloud = &v->cloud;
    bool is_log = s->lanes->decoding == DECODE_LOG;
    vfloat grey[4], tint[4], centre[3], level = {0}, stiffness = {0}, off_grey = {0};
    for (int c = 0; c < 3; c++) {
        centre[c] = cloud->mean[c] * cloud->scale[c] + of->mean[c];
        level += centre[c] * cloud->scale[c];
        stiffness += cloud->scale[c] * cloud->scale[c];
        grey[c] = v_select(s->lanes->is_second[c], v_splat(0), cloud->scale[c]);
        tint[c] =
            v_select(s->lanes->is_second[c], v_splat(0), is_log ? cloud->scale[c] : centre[c]);
    }
    level /= stiffness;
    for (int c = 0; c < 3; c++)
        off_grey += (centre[c] - level * cloud->scale[c]) * (centre[c] - level * cloud->scale[c]);
    vfloat *off_line = v->off_line[region];
    off_line[FORM_FREE] = variance_across(of, s->lanes->channels, axis);
    off_line[FORM_TINT] = v_max(variance_across(of, 3, tint), off_line[FORM_FREE]);
    off_line[FORM_GREY] =
        v_max(variance_across(of, 3, grey), off_line[FORM_FREE]) + of->mass * off_grey;
    vfloat noise = of->mass * stiffness * (LEFT_OF_END_NOISE / 12);
    for (astc_form form = 0; form < FORM_COUNT; form++)
        v->end_noise[region][form] = noise * coarseness(s, form, ends);
    v->least_end_noise[region] = is_log ? v_splat(0) : noise * 0.4f;
    /* Black is exact in any range. */
    v->most_end_noise[region] = of->mass * (off_grey + level * level * stiffness) +
                                of->covariance[0][0] + of->covariance[1][1] + of->covariance[2][2];
}

static void draw_sketch(const astc_search *s, sketch *out)
{
    survey *v = s->survey;
    const astc_lanes *lanes = s->lanes;
    for (int r = 0; r < lanes->regions; r++) {
        spread of = v->whole;
        vfloat axis[4], second[4];
        if (lanes->regions > 1)
            find_spread(s, r, &of);
        if (lanes->planes == 2)
            drop_second_channel(lanes, &of);
        find_axis(s, &of, axis);
        out->ends[r][DARK][3] = out->ends[r][BRIGHT][3] = v_splat(255);
        draw_line(s, r, 0, &of, axis, out->ends[r]);
        for (int c = 0; c < 4; c++)
            second[c] = v_select(lanes->is_second[c], v_splat(1), v_splat(0));
        if (lanes->planes == 2)
            draw_line(s, 0, 1, &v->whole, second, out->ends[0]);
        weigh_forms(s, r, &of, axis, out->ends[r]);
    }
}

/* Puts a plane's ideal weights into the grid system, and returns the constant of their error. */
static vfloat load_plane(const astc_search *s, int plane)
{
    survey *v = s->survey;
    astc_grid_system *restrict system = s->system;
    int regions = s->lanes->regions;
    vfloat constant = {0}, total = {0}, inverses[SEARCHED_REGIONS] = {0};
    for (int r = 0; r < regions; r++)
        inverses[r] = 64.0f / (v->length[r + plane] + 1e-12f);
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat step = at_texel(s->lanes, regions, texel, v->length + plane) * (1.0f / 64);
        vfloat place = v->places[plane][texel] - at_texel(s->lanes, regions, texel, v->low + plane);
        vfloat mass = v->cloud.mass[texel], lever = mass * step;
        system->stiffness[texel] = lever * step + 1e-9f;
        system->pull[texel] = lever * place;
        v->ideal_weights[texel] = place * at_texel(s->lanes, regions, texel, inverses);
        constant += mass * place * place;
        total += lever * step;
    }
    v->weight_noise += total * (64 * 64 / 12.0f);
    return constant;
}

/* Of the plane that is in the grid system, once the region's ends have moved to suit the weights.
 */
static vfloat rounding_error(const astc_search *s, int region, int range)
{
    const float steps = (float)(astc_levels(range) - 1);
    vfloat total = v_splat(1e-9f), first = {0}, second = v_splat(1e-9f), misses = {0}, moment = {0},
           squares = {0};
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat stiffness = s->system->stiffness[texel];
        if (s->lanes->regions > 1)
            stiffness = v_select(s->lanes->in_region[region][texel], stiffness, v_splat(0));
        vfloat ideal = s->survey->ideal_weights[texel] * (steps / 64),
               rank = v_round(v_clamp(ideal, 0, steps));
        vfloat lever = stiffness * rank, miss = ideal - rank;
        total += stiffness;
        first += lever;
        second += lever * rank;
        misses += stiffness * miss;
        moment += lever * miss;
        squares += stiffness * miss * miss;
    }
    vfloat inverse = 1.0f / total, slope = moment - misses * first * inverse;
    vfloat spread = second * 1.001f - first * first * inverse;
    vfloat undone = misses * misses * inverse + slope * slope / spread;
    return v_max(squares - undone, v_splat(0)) * (64 * 64 / (steps * steps));
}

static void measure_grids(const astc_search *s, const astc_recipe *recipes, int count)
{
    survey *v = s->survey;
    v->weight_noise = v_splat(0);
    for (int plane = 0; plane < s->lanes->planes; plane++) {
        bool is_measured[ASTC_GRIDS] = {0}, is_rounded[ASTC_WEIGHT_RANGES] = {0};
        vfloat constant = load_plane(s, plane);
        for (int n = 0; n < count; n++) {
            const astc_grid *grid = grid_of(s, &recipes[n]);
            int index = recipes[n].grid;
            int range = recipes[n].weight_range;
            if (grid->is_full && !is_rounded[range]) {
                is_rounded[range] = true;
                for (int r = 0; r < s->lanes->regions; r++)
                    v->rounding_errors[range] =
                        rounding_error(s, r, range) +
                        (plane + r == 0 ? v_splat(0) : v->rounding_errors[range]);
            }
            if (is_measured[index])
                continue;
            is_measured[index] = true;
            vfloat error = grid->is_full
                               ? v_splat(0)
                               : v_max(constant + KERNEL(least_grid_error)(s, grid), v_splat(0));
            v->grid_errors[index] = plane == 0 ? error : v->grid_errors[index] + error;
        }
    }
}

static vfloat estimate(const astc_search *s, const astc_recipe *recipe)
{
    const survey *v = s->survey;
    const astc_grid *grid = grid_of(s, recipe);
    vfloat error;
    if (grid->is_full) {
        error = v->rounding_errors[recipe->weight_range] * LEFT_OF_ROUNDING;
    } else {
        /* Blended weights are rounded once more, to 64ths. */
        float steps = (float)astc_levels(recipe->weight_range) - 0.5f;
        float noise = grid->noise_share / (steps * steps) + 1.0f / (64 * 64);
        error = v->grid_errors[recipe->grid] * (recipe->regions == 1 ? LEFT_OF_WHOLE_GRID : 1) +
                v->weight_noise * (noise * LEFT_OF_NOISE);
    }
    float squared_gap = recipe->color_gap * recipe->color_gap;
    for (int r = 0; r < recipe->regions; r++) {
        vfloat end_noise = v->end_noise[r][recipe->forms[r]] * squared_gap + v->least_end_noise[r];
        error += v->off_line[r][recipe->forms[r]] + v_min(end_noise, v->most_end_noise[r]);
    }
    return error * s->lanes->unit + v->floor;
}

static void survey_shapes(const astc_search *s, const astc_scope *scope, int view, astc_shape shape,
                          const vint *variants)
{
    survey *v = s->survey;
    const astc_chapter *chapter = &s->book->chapters[s->views[view].family][shape];
    const astc_recipe *recipes = s->book->recipes + chapter->first;
    int count = scope->recipes == ALL_RECIPES      ? chapter->count
                : chapter->listed < scope->recipes ? chapter->listed
                                                   : scope->recipes;
    bool has_choice = scope->recipes > 1;
    for (int k = 0; k < scope->shapes[shape] && count > 0; k++, v->sketch_count++) {
        sketch *out = &v->sketches[v->sketch_count];
        out->view = view;
        out->variant = variants[k];
        KERNEL(set_shape)(s, shape, variants[k]);
        draw_sketch(s, out);
        if (has_choice)
            measure_grids(s, recipes, count);
        for (int n = 0; n < count; n++) {
            vfloat share =
                v_clamp(has_choice ? estimate(s, &recipes[n]) * v->inverse_error : v_splat(0),
                        LEAST_SHARE, MOST_SHARE);
            vint key = ((vint)share - (vint)v_splat(LEAST_SHARE)) << 3 & -(1 << TAG_BITS);
            key |= v->sketch_count << RECIPE_BITS | (chapter->first + n);
            if (mask_any(i_less(key, v->ranks[scope->trials - 1])))
                rank_key(key, v->ranks, scope->trials);
        }
    }
}

/* By how little the other channels then lie off their line. */
static void choose_second_channels(const astc_search *s, vint channels[4])
{
    clear_ranks(channels, 4);
    for (int c = 0; c < s->lanes->channels; c++) {
        spread others = s->survey->whole;
        vfloat axis[4];
        KERNEL(set_shape)(s, SHAPE_TWO_PLANES, i_splat(c));
        drop_second_channel(s->lanes, &others);
        axis_of(s, others.covariance, axis);
        rank_score(variance_across(&others, s->lanes->channels, axis), i_splat(c), 2, channels, 4);
    }
    for (int n = 0; n < 4; n++)
        channels[n] &= 3;
}

static void open_view(const astc_search *s, int view, const int blocks[LANES])
{
    survey *v = s->survey;
    int views[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        views[lane] = view;
        v->floor[lane] = s->block_views[view * s->block_count + blocks[lane]].floor;
    }
    KERNEL(load_views)(s, blocks, views);
    KERNEL(set_shape)(s, SHAPE_WHOLE, i_splat(0));
    make_cloud(s, &v->cloud);
    find_spread(s, 0, &v->whole);
}

static int write_trials(const astc_search *s, int most, int block, int lane, astc_trial *trials)
{
    const survey *v = s->survey;
    int count = 0;
    for (; count < most; count++) {
        int key = v->ranks[count][lane];
        if (key == INT32_MAX)
            break;
        vfloat share = (vfloat)((v->ranks[count] >> 3) + (vint)v_splat(LEAST_SHARE));
        const sketch *from = &v->sketches[key >> RECIPE_BITS & (MOST_SKETCHES - 1)];
        astc_trial *trial = &trials[count];
        trial->error = share[lane] * s->scores[block].error;
        trial->block = block;
        trial->recipe = key & ((1 << RECIPE_BITS) - 1);
        trial->copy = 0;
        trial->view = from->view;
        trial->variant = from->variant[lane];
        for (int r = 0; r < s->book->recipes[trial->recipe].regions; r++)
            for (int n = 0; n < 8; n++)
                trial->ends[r][n / 4][n % 4] = from->ends[r][n / 4][n % 4][lane];
    }
    return count;
}

int KERNEL(survey_blocks)(const astc_search *s, const astc_scope *scope, const int *blocks,
                          int count, astc_trial *trials)
{
    survey *v = s->survey;
    int padded[LANES], written = 0;
    for (int lane = 0; lane < LANES; lane++) {
        padded[lane] = blocks[lane < count ? lane : 0];
        v->inverse_error[lane] = 1 / (s->scores[padded[lane]].error + 1e-30f);
    }
    v->sketch_count = 0;
    for (int n = 0; n < scope->trials; n++)
        v->ranks[n] = i_splat(INT32_MAX);
    vint variants[SHAPE_COUNT][MOST_PATTERNS] = {0};
    for (int view = 0; view < s->view_count; view++) {
        open_view(s, view, padded);
        if (view == 0 && scope->patterns > 0) {
            find_axis(s, &v->whole, v->cloud.axis);
            KERNEL(choose_patterns)(s, &v->cloud, scope, variants);
        }
        if (scope->shapes[SHAPE_TWO_PLANES] > 0)
            choose_second_channels(s, variants[SHAPE_TWO_PLANES]);
        for (astc_shape shape = 0; shape < SHAPE_COUNT; shape++)
            survey_shapes(s, scope, view, shape, variants[shape]);
    }
    for (int lane = 0; lane < count; lane++)
        written += write_trials(s, scope->trials, blocks[lane], lane, trials + written);
    return written;
}
