#include "storage/bc6h/search.h"

/* Sums over some texels: of weight, and of weight times each level and each product of levels. */
typedef struct moments {
    vfloat weight, first[3], second[6];
    vfloat low, high; /* the range of brightness that a line through them has to span */
} moments;

INLINE void add_moments(moments *sum, const moments *part)
{
    sum->weight += part->weight;
    UNROLL
    for (int c = 0; c < 3; c++)
        sum->first[c] += part->first[c];
    UNROLL
    for (int n = 0; n < 6; n++)
        sum->second[n] += part->second[n];
    sum->low = v_min(sum->low, part->low);
    sum->high = v_max(sum->high, part->high);
}

/* The model's weights become one factor for each texel times one for each channel, and the
 * channel's factor goes into its levels. */
static void texel_moments(const error_model *model, const vfloat *leeway,
                          moments texels[BLOCK_TEXELS])
{
    vfloat mean[3], scale[3], channel_weight[3] = {{0}}, spread = {0};
    for (int c = 0; c < 3; c++) {
        vfloat sum = {0};
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            channel_weight[c] += model->weight[c][i];
            sum += model->weight[c][i] * model->level[c][i];
        }
        mean[c] = sum / channel_weight[c];
    }
    vfloat inverse = 1.0f / (channel_weight[0] + channel_weight[1] + channel_weight[2]);
    for (int c = 0; c < 3; c++)
        scale[c] = v_sqrt(channel_weight[c] * inverse);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        moments *m = &texels[i];
        vfloat level[3];
        m->weight = (model->weight[0][i] + model->weight[1][i] + model->weight[2][i]) * inverse;
        UNROLL
        for (int c = 0; c < 3; c++) {
            level[c] = (model->level[c][i] - mean[c]) * scale[c];
            m->first[c] = level[c] * m->weight;
        }
        UNROLL
        for (int n = 0; n < 6; n++)
            m->second[n] = m->first[n % 3] * level[(n + n / 3) % 3];
        m->low = dot3(level, scale);
        spread += m->low * m->low * m->weight;
    }
    vfloat inset = v_sqrt(spread) * 0.05f;
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        texels[i].high = texels[i].low - inset * leeway[i];
        texels[i].low += inset * leeway[i];
    }
}

/* What the best line leaves, and what eight indices along it add. */
INLINE vfloat region_error(const moments texels[BLOCK_TEXELS], uint32_t members)
{
    moments sum = texels[__builtin_ctz(members)];
    while (members &= members - 1)
        add_moments(&sum, &texels[__builtin_ctz(members)]);
    vfloat inverse = 1.0f / sum.weight, covariance[MOST_CHANNELS][MOST_CHANNELS],
           axis[MOST_CHANNELS];
    UNROLL
    for (int n = 0; n < 6; n++) {
        int c = n % 3, d = (n + n / 3) % 3;
        covariance[c][d] = covariance[d][c] = sum.second[n] - sum.first[c] * inverse * sum.first[d];
    }
    vfloat trace = v_max(covariance[0][0] + covariance[1][1] + covariance[2][2], v_splat(0));
    vfloat explained = principal_axis(3, 1, covariance, axis);
    vfloat range = v_max(sum.high - sum.low, v_splat(0));
    return trace * v_max(1.0f - explained * 0.998f, v_splat(0)) +
           sum.weight * range * range * 0.0006f;
}

void KERNEL(bc6h_rate_partitions)(const error_model *model, const vfloat *leeway,
                                  vint keys[BC6H_PARTITIONS])
{
    moments texels[BLOCK_TEXELS];
    texel_moments(model, leeway, texels);
    for (int p = 0; p < BC6H_PARTITIONS; p++) {
        uint32_t second = bptc_halves[p].second_region;
        vfloat error = region_error(texels, second) + region_error(texels, second ^ 0xffff);
        keys[p] = ((vint)error & (INT32_MAX - (BC6H_PARTITIONS - 1))) | p;
    }
}

vfloat KERNEL(bc6h_take_partition)(vint keys[BC6H_PARTITIONS])
{
    vint best = keys[0];
    for (int p = 1; p < BC6H_PARTITIONS; p++)
        best = i_min(best, keys[p]);
    for (int p = 0; p < BC6H_PARTITIONS; p++)
        keys[p] = i_select(i_equal(keys[p], best), i_splat(INT32_MAX), keys[p]);
    return i_to_float(best & (BC6H_PARTITIONS - 1));
}

void KERNEL(bc6h_map_regions)(int regions, vfloat partition, region_map *map)
{
    map->regions = regions;
    if (regions == 1)
        return;
    vint number = v_to_int(partition), second = {0};
    for (int lane = 0; lane < LANES; lane++)
        second[lane] = bptc_halves[number[lane]].second_region;
    for (int i = 0; i < BLOCK_TEXELS; i++)
        map->in_second[i] = i_less(i_splat(0), second & i_splat(1 << i));
}
