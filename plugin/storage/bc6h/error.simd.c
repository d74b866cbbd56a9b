#include "storage/bc6h/search.h"

/* A curve's slope vanishes at black, so it is taken at no less light than this. */
#define DIMMEST_SLOPE 0x1p-14f

/* As the decoder rounds. */
INLINE vfloat light_of_level(vfloat level)
{
    return value_of_blend(false, v_to_int(level * LEVEL_UNIT + 0.5f));
}

/* The derivative of what is shown by level. Light is linear in the level between powers of two. */
INLINE vfloat slope_by_level(const display_curve *curve, vfloat light)
{
    vfloat power_of_two = (vfloat)((vint)v_max(light, v_splat(SMALLEST_NORMAL_HALF)) & 0x7f800000);
    return display_slope_over_root(curve, v_sqrt(light)) * power_of_two *
           (HALF_BITS_PER_LEVEL / 2048);
}

void KERNEL(bc6h_load_source)(const batch *b, const patch *texels, const display_curve *curve,
                              source_texels *source)
{
    const display_curve shape = source->curve = *curve;
    load_texels(b, texels->weight, texels->stride, source->weight);
    for (int c = 0; c < 3; c++)
        load_texels(b, texels->channel[c], texels->stride, source->light[c]);
    source->grey = source->flat = mask_not((vmask){0});
    /* Above this, the curve would let the last per cent of a lamp ruin the texels beside it. The
     * weight then falls so that only the lamp's relative error counts. */
    const float glaring = is_linear_curve(curve) ? LARGEST_HALF : GLARING_LIGHT / curve->exposure;
    vfloat brightest = {0}, seen_low = v_splat(3 * LARGEST_HALF), seen_high = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat r = source->light[0][i], g = source->light[1][i], b = source->light[2][i];
        source->grey &= v_equal(r, g) & v_equal(g, b);
        source->flat &= v_equal(r, source->light[0][0]) & v_equal(g, source->light[1][0]) &
                        v_equal(b, source->light[2][0]);
        brightest = v_max(brightest, v_max3(r, g, b));
        /* Black gutters count in full. Otherwise the search fills them with light, which is the
         * easy way to spare a block the long logarithmic climb from 0. */
        vmask black = v_equal(r + g + b, v_splat(0));
        vmask seen = v_less_equal(v_splat(GUTTER_WEIGHT), source->weight[i]);
        source->weight[i] = v_max(v_keep(black & seen, v_splat(1)), source->weight[i]);
        source->weight[i] *= glaring / v_max(v_max3(r, g, b), v_splat(glaring));
        source->leeway[i] = v_rough_pow(source->weight[i], -0.5f);
        seen_low = v_select(seen, v_min(seen_low, r + g + b), seen_low);
        seen_high = v_max(seen_high, v_keep(seen, r + g + b));
    }
    source->peak = level_of_light(brightest);
    source->brightness = display_of_light(&shape, brightest);
    source->contrast = display_of_light(&shape, seen_high * (1 / 3.0f)) -
                       display_of_light(&shape, v_min(seen_low, seen_high) * (1 / 3.0f));
}

/* A sampler blends light linearly, which is the brightest blend that looks right. So beside a step,
 * too little light does not show on the magnified map, and too much does. */
static void aim_low(float share, vfloat shown[BLOCK_TEXELS])
{
    vfloat steps[BLOCK_TEXELS] = {0};
    UNROLL
    for (int i = 0; i < BLOCK_TEXELS; i++)
        for (int next = i + (i % 4 < 3 ? 1 : 4); next <= i + 4 && next < BLOCK_TEXELS; next += 3) {
            vfloat step = v_min(v_abs(shown[next] - shown[i]), v_splat(0.25f));
            steps[i] += step;
            steps[next] += step;
        }
    for (int i = 0; i < BLOCK_TEXELS; i++)
        shown[i] -= v_min(steps[i] * share, shown[i] * 0.05f);
}

void KERNEL(bc6h_show_source)(bool is_magnified, source_texels *source)
{
    const display_curve curve = source->curve;
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++)
            source->shown[c][i] = display_of_light(&curve, source->light[c][i]);
    for (int c = 0; c < 3 && is_magnified; c++)
        aim_low(source->is_blended ? 0.007f : 0.004f, source->shown[c]);
}

/* Turns light into weights. Below white, the squared slope grows about as the light does. Short
 * loops let the CPU overlap their divisions. */
INLINE void weigh_roughly(const display_curve *curve, const vfloat *coverage,
                          vfloat light[3][BLOCK_TEXELS])
{
    vfloat mean[BLOCK_TEXELS], slope[BLOCK_TEXELS];
    for (int i = 0; i < BLOCK_TEXELS; i++)
        mean[i] = (light[0][i] + light[1][i] + light[2][i]) * (1 / 3.0f);
    for (int i = 0; i < BLOCK_TEXELS; i++)
        slope[i] = slope_by_level(curve, mean[i]);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat weight = slope[i] * slope[i] * coverage[i], per_light = 0.8f / mean[i];
        UNROLL
        for (int c = 0; c < 3; c++)
            light[c][i] = weight * (light[c][i] * per_light + 0.2f);
    }
}

void KERNEL(bc6h_model_source)(const source_texels *source, vfloat darkness, bool is_rough,
                               error_model *model)
{
    const display_curve curve = source->curve;
    const float toe = TOE_LIGHT / curve.exposure;
    vfloat darkest = darkness * (toe / display_of_light(&curve, v_splat(toe)));
    darkest = v_min(darkest, v_splat(LARGEST_HALF));
    /* The slope is tiny in the dark but grows fast, so it is taken some way up. */
    vfloat flattest = v_max(darkest * 6.0f, v_splat(DIMMEST_SLOPE / curve.exposure));
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            model->level[c][i] = level_of_light(v_max(source->light[c][i], darkest));
            model->weight[c][i] = v_max(source->light[c][i], flattest);
        }
    if (is_rough) {
        weigh_roughly(&curve, source->weight, model->weight);
        return;
    }
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            vfloat slope = slope_by_level(&curve, model->weight[c][i]);
            model->weight[c][i] = slope * slope * source->weight[i];
        }
}

/* Over a surface, the bilinear footprints of two texels overlap by a quarter of what each does with
 * itself, or across a corner by a sixteenth. This sums the neighbours' misses by that. */
INLINE void mix_neighbours(const source_texels *source, vfloat misses[BLOCK_TEXELS][3], int i,
                           vfloat mixed[3])
{
    mixed[0] = mixed[1] = mixed[2] = v_splat(0);
    for (int y = i / 4 - (i / 4 > 0); y <= i / 4 + (i / 4 < 3); y++)
        for (int x = i % 4 - (i % 4 > 0); x <= i % 4 + (i % 4 < 3); x++) {
            int other = 4 * y + x;
            if (other == i)
                continue;
            vfloat overlap = v_min(source->weight[i], source->weight[other]) *
                             (x == i % 4 || y == i / 4 ? 0.25f : 0.0625f);
            UNROLL
            for (int c = 0; c < 3; c++)
                mixed[c] += overlap * misses[other][c];
        }
}

void KERNEL(bc6h_model_decoded)(const region_map *map, const source_texels *source,
                                const endpoints *levels, const vfloat *positions,
                                error_model *model)
{
    const display_curve curve = source->curve;
    vfloat misses[BLOCK_TEXELS][3], mixed[3] = {0};
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            model->level[c][i] = decoded_level(map->regions, map, levels, c, i, positions[i]);
            vfloat light = v_max(light_of_level(model->level[c][i]), v_splat(0x1p-24f));
            misses[i][c] = display_of_light(&curve, light) - source->shown[c][i];
            model->weight[c][i] =
                slope_by_level(&curve, v_max(light, v_splat(DIMMEST_SLOPE / curve.exposure)));
        }
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        if (source->is_blended)
            mix_neighbours(source, misses, i, mixed);
        for (int c = 0; c < 3; c++) {
            /* Neighbours move too, so a blended step goes only part of the way. */
            vfloat miss = source->is_blended ? (misses[i][c] + mixed[c] / source->weight[i]) * 0.55f
                                             : misses[i][c];
            /* The bound keeps Newton's step short where the curve is flat. */
            vfloat slope = v_max(model->weight[c][i], v_abs(miss) * 0.25f);
            model->level[c][i] -= miss / slope;
            model->weight[c][i] = slope * slope * source->weight[i];
        }
    }
}

/* The second region's colours follow the first's. */
INLINE void show_palette(int regions, const display_curve *curve, const endpoints *levels,
                         vfloat palette[16][3])
{
    const int colors = 16 / regions;
    for (int n = 0; n < 16; n++) {
        const vfloat(*ends)[3] = levels->at[n / colors];
        vfloat position = position_of_index(regions, v_splat((float)(n % colors)));
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat level = ends[0][c] + (ends[1][c] - ends[0][c]) * position;
            palette[n][c] = display_of_light(curve, light_of_level(level));
        }
    }
}

/* The index rides in the lowest bits of the distance, so one minimum finds both. */
INLINE vint nearest_color(int regions, const region_map *map, vfloat palette[16][3], int i,
                          const vfloat aim[3])
{
    const int colors = 16 / regions;
    vint nearest = i_splat(INT32_MAX);
    UNROLL
    for (int n = 0; n < colors; n++) {
        if (i == 0 && n == colors / 2)
            break;
        vfloat miss[3];
        UNROLL
        for (int c = 0; c < 3; c++)
            miss[c] = by_region(map, regions, i, palette[n][c], palette[8 + n % 8][c]) - aim[c];
        nearest = i_min(nearest, ((vint)dot3(miss, miss) & ~15) | n);
    }
    return nearest;
}

/* Each texel in turn aims to make up for its neighbours' misses. */
INLINE void place_blended(int regions, const region_map *map, const source_texels *source,
                          const endpoints *levels, vfloat *positions, vfloat error[2])
{
    vfloat palette[16][3], misses[BLOCK_TEXELS][3] = {0}, mixed[3];
    show_palette(regions, &source->curve, levels, palette);
    for (int turn = 0; turn < 2 * BLOCK_TEXELS; turn++) {
        const int i = turn % BLOCK_TEXELS;
        vfloat aim[3];
        mix_neighbours(source, misses, i, mixed);
        for (int c = 0; c < 3; c++)
            aim[c] = source->shown[c][i] - mixed[c] / source->weight[i];
        positions[i] = position_of_index(
            regions, i_to_float(nearest_color(regions, map, palette, i, aim) & 15));
        for (int c = 0; c < 3; c++)
            misses[i][c] =
                display_of_light(&source->curve, light_of_level(decoded_level(
                                                     regions, map, levels, c, i, positions[i]))) -
                source->shown[c][i];
    }
    error[0] = error[1] = v_splat(0);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        mix_neighbours(source, misses, i, mixed);
        add_by_region(map, regions, i,
                      dot3(misses[i], misses[i]) * source->weight[i] + dot3(misses[i], mixed),
                      error);
    }
}

INLINE void place_exactly(int regions, const region_map *map, const source_texels *source,
                          const endpoints *levels, vfloat *positions, vfloat error[2])
{
    vfloat palette[16][3], sums[2] = {{0}};
    show_palette(regions, &source->curve, levels, palette);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        const vfloat aim[3] = {source->shown[0][i], source->shown[1][i], source->shown[2][i]};
        vint nearest = nearest_color(regions, map, palette, i, aim);
        positions[i] = position_of_index(regions, i_to_float(nearest & 15));
        add_by_region(map, regions, i, (vfloat)(nearest & ~15) * source->weight[i], sums);
    }
    error[0] = sums[0];
    error[1] = sums[1];
}

void KERNEL(bc6h_place_exactly)(const region_map *map, const source_texels *source,
                                const endpoints *levels, vfloat *positions, vfloat error[2])
{
    if (source->is_blended)
        FOR_REGION_COUNT(map, place_blended, source, levels, positions, error);
    else
        FOR_REGION_COUNT(map, place_exactly, source, levels, positions, error);
}
