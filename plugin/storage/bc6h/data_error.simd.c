#include "storage/bc6h/data.h"

#define ZERO_LEVEL 16.0f
/* Keeps signed ends off -32768, which a GPU makes infinite. */
#define LONGEST_SIGNED (32760 / LEVEL_UNIT)

INLINE vfloat with_sign_of(vfloat size, vfloat other)
{
    return v_select(v_less(other, v_splat(0)), -size, size);
}

INLINE vfloat level_of_value(bool is_signed, vfloat value)
{
    vfloat level = level_of_light(v_abs(value));
    return is_signed ? ZERO_LEVEL + with_sign_of(0.5f * level, value) : level;
}

INLINE vfloat value_of_level(bool is_signed, vfloat level)
{
    return value_of_blend(is_signed, v_to_int(level * LEVEL_UNIT + 0.5f) - (is_signed ? 32768 : 0));
}

/* The derivative of a value by its level. */
INLINE vfloat slope_at(bool is_signed, vfloat value)
{
    vint power_of_two = (vint)v_max(v_abs(value), v_splat(SMALLEST_NORMAL_HALF)) & 0x7f800000;
    return (vfloat)power_of_two * (HALF_BITS_PER_LEVEL / 1024 * (is_signed ? 2 : 1));
}

static void outline_channel(data_texels *data, int c)
{
    const bool is_signed = data->is_signed;
    vfloat total = {0}, sum = {0}, squares = {0}, low = data->value[c][0], high = low;
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat value = data->value[c][i], weight = data->weight[c][i];
        total += weight;
        sum += weight * value;
        squares += weight * value * value;
        low = v_min(low, value);
        high = v_max(high, value);
    }
    data->mean[c] = sum / total;
    data->size[c] = v_sqrt(squares / total);
    /* An end may lie an octave further out than any texel, or anywhere towards 0. */
    data->highest[c] = v_min(level_of_value(is_signed, v_max(high * 2.0f, v_splat(0))),
                             v_splat(is_signed ? ZERO_LEVEL + LONGEST_SIGNED : TOP_LEVEL));
    data->lowest[c] = is_signed ? v_max(level_of_value(true, v_min(low * 2.0f, v_splat(0))),
                                        v_splat(ZERO_LEVEL - LONGEST_SIGNED))
                                : v_splat(0);
}

void KERNEL(bc6h_load_data)(const batch *b, const patch *texels, const data_metric *metric,
                            data_texels *data)
{
    for (int c = 0; c < 3; c++) {
        load_texels(b, texels->channel[c], texels->stride, data->value[c]);
        load_texels(b, metric->weight[c], texels->stride, data->weight[c]);
        outline_channel(data, c);
    }
    vfloat *leeway = data->outline.leeway, heaviest = {0};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        leeway[i] = data->weight[0][i] + data->weight[1][i] + data->weight[2][i];
        heaviest = v_max(heaviest, leeway[i]);
    }
    for (int i = 0; i < BLOCK_TEXELS; i++)
        leeway[i] = v_sqrt(heaviest / leeway[i]);
    data->outline.peak = v_max3(data->highest[0], data->highest[1], data->highest[2]);
    data->outline.grey = (vmask){0};
}

void KERNEL(bc6h_model_data)(const data_texels *data, float floor, bool takes_one_side,
                             error_model *model)
{
    for (int c = 0; c < 3; c++) {
        vfloat least = data->size[c] * floor;
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            vfloat value = data->value[c][i], side = takes_one_side ? data->mean[c] : value;
            value = with_sign_of(v_max(with_sign_of(value, side), least), side);
            vfloat slope = slope_at(data->is_signed, value);
            model->level[c][i] = level_of_value(data->is_signed, value);
            model->weight[c][i] = slope * slope * data->weight[c][i];
        }
    }
}

void KERNEL(bc6h_model_decoded_data)(const region_map *map, const data_texels *data,
                                     const endpoints *levels, const vfloat *positions,
                                     error_model *model)
{
    for (int c = 0; c < 3; c++)
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            vfloat level = decoded_level(map->regions, map, levels, c, i, positions[i]);
            vfloat value = value_of_level(data->is_signed, level), miss = data->value[c][i] - value;
            /* The bound keeps Newton's step short near 0. */
            vfloat slope = slope_at(data->is_signed, value), bound = v_max(slope, v_abs(miss));
            model->level[c][i] = level + miss * slope / (bound * bound);
            model->weight[c][i] = bound * bound * data->weight[c][i];
        }
}

INLINE void place_data(int regions, const region_map *map, const data_texels *data,
                       const endpoints *levels, vfloat *positions, vfloat error[2])
{
    const int colors = 16 / regions;
    vfloat palette[16][3];
    for (int n = 0; n < 16; n++) {
        const vfloat(*ends)[3] = levels->at[n / colors];
        vfloat position = position_of_index(regions, v_splat((float)(n % colors)));
        for (int c = 0; c < 3; c++)
            palette[n][c] =
                value_of_level(data->is_signed, ends[0][c] + (ends[1][c] - ends[0][c]) * position);
    }
    error[0] = error[1] = v_splat(0);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vint nearest = i_splat(INT32_MAX);
        for (int n = 0; n < (i == 0 ? colors / 2 : colors); n++) {
            vfloat distance = {0};
            UNROLL
            for (int c = 0; c < 3; c++) {
                vfloat miss = by_region(map, regions, i, palette[n][c], palette[8 + n % 8][c]) -
                              data->value[c][i];
                distance += miss * miss * data->weight[c][i];
            }
            nearest = i_min(nearest, ((vint)distance & ~15) | n);
        }
        positions[i] = position_of_index(regions, i_to_float(nearest & 15));
        add_by_region(map, regions, i, (vfloat)(nearest & ~15), error);
    }
}

void KERNEL(bc6h_place_data)(const region_map *map, const data_texels *data,
                             const endpoints *levels, vfloat *positions, vfloat error[2])
{
    FOR_REGION_COUNT(map, place_data, data, levels, positions, error);
}

void KERNEL(bc6h_quantise_data)(int regions, const data_texels *data, const line_fit *fit,
                                candidate *block)
{
    line_fit held = *fit;
    /* A negative code stands for a level below it, where a positive one stands for one above. */
    vfloat lift = 2.0f * block->grid.offset * block->grid.step;
    for (int n = 0; n < 2 * regions; n++)
        for (int c = 0; c < 3; c++) {
            vfloat *level = &held.levels.at[n / 2][n % 2][c];
            *level = v_min(v_max(*level, data->lowest[c]), data->highest[c]);
            if (data->is_signed)
                *level += v_keep(v_less(*level, ZERO_LEVEL - 0.75f * lift), lift) +
                          v_keep(v_less(v_abs(*level - ZERO_LEVEL), 0.75f * lift),
                                 ZERO_LEVEL + 0.5f * lift - *level);
        }
    KERNEL(bc6h_quantise)(regions, &held, &block->grid, &block->codes);
}

INLINE vfloat zero_code(const code_grid *grid)
{
    return 0.5f * (grid->top_code + 1.0f);
}

void KERNEL(bc6h_data_levels_of)(const data_texels *data, const candidate *block, endpoints *levels)
{
    if (!data->is_signed) {
        KERNEL(bc6h_levels_of)(block, levels);
        return;
    }
    const code_grid *grid = &block->grid;
    for (int n = 0; n < 4; n++)
        for (int c = 0; c < 3; c++) {
            vfloat code = block->codes.at[n / 2][n % 2][c] - zero_code(grid), size = v_abs(code);
            vfloat reach =
                v_select(v_less(size, zero_code(grid) - 1.0f), (size + grid->offset) * grid->step,
                         v_splat(32767 / LEVEL_UNIT));
            levels->at[n / 2][n % 2][c] =
                ZERO_LEVEL + with_sign_of(v_keep(v_less(v_splat(0), size), reach), code);
        }
}

void KERNEL(bc6h_finish_data_codes)(const data_texels *data, candidate *block)
{
    for (int n = 0; n < 4 && data->is_signed; n++)
        for (int c = 0; c < 3; c++)
            block->codes.at[n / 2][n % 2][c] -= zero_code(&block->grid);
}
