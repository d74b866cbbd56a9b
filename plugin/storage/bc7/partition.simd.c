/* Ranks BC7's partitions into two by how far each half's texels lie from its principal axis. */
#include "storage/bc7/search.h"

#define TINY 1e-12f

/* Weighted sums of 1, of each channel, and of each product of two. */
enum { FIRST_SUM = 1, FIRST_PRODUCT = 5, MOMENTS = 15 };

/* The estimate has one weight for a texel, so each channel is scaled by its share of the weight. */
static void texel_moments(const bc7_texels *texels, vfloat moments[BLOCK_TEXELS][MOMENTS])
{
    vfloat totals[4], means[4], scales[4], total = v_splat(TINY);
    for (int c = 0; c < 4; c++) {
        totals[c] = means[c] = v_splat(0);
        for (int i = 0; i < BLOCK_TEXELS; i++) {
            totals[c] += texels->weight[c][i];
            means[c] += texels->weight[c][i] * texels->value[c][i];
        }
        means[c] /= totals[c] + TINY;
        total += totals[c];
    }
    for (int c = 0; c < 4; c++)
        scales[c] = v_sqrt(totals[c] / total);
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat offset[4], weight = {0};
        for (int c = 0; c < 4; c++) {
            offset[c] = (texels->value[c][i] - means[c]) * scales[c];
            weight += texels->weight[c][i];
        }
        moments[i][0] = weight / total;
        for (int a = 0, product = FIRST_PRODUCT; a < 4; a++) {
            moments[i][FIRST_SUM + a] = moments[i][0] * offset[a];
            for (int b = 0; b <= a; b++)
                moments[i][product++] = moments[i][FIRST_SUM + a] * offset[b];
        }
    }
}

/* The scatter's trace less its largest eigenvalue, which the Frobenius norm stands in for. */
INLINE vfloat line_misfit(const vfloat sums[MOMENTS])
{
    /* Indices are coarse, so some of the scatter along the axis remains as error too. */
    const float along_axis = 0.03f;
    vfloat inverse = 1.0f / v_max(sums[0], v_splat(1e-6f)), trace = {0}, norm = {0};
    int product = FIRST_PRODUCT;
    UNROLL
    for (int a = 0; a < 4; a++) {
        UNROLL
        for (int b = 0; b <= a; b++) {
            vfloat scatter = sums[product++] - sums[FIRST_SUM + a] * sums[FIRST_SUM + b] * inverse;
            norm += scatter * scatter * (a == b ? 1.0f : 2.0f);
            if (a == b)
                trace += scatter;
        }
    }
    return trace - v_sqrt(norm) * (1 - along_axis);
}

INLINE void add_moments(vfloat sums[MOMENTS], const vfloat part[MOMENTS])
{
    UNROLL
    for (int m = 0; m < MOMENTS; m++)
        sums[m] += part[m];
}

static vfloat partition_misfit(vfloat moments[BLOCK_TEXELS][MOMENTS], const vfloat whole[MOMENTS],
                               int number)
{
    vfloat half[MOMENTS] = {{0}}, rest[MOMENTS];
    for (uint32_t left = bptc_halves[number].second_region; left; left &= left - 1)
        add_moments(half, moments[__builtin_ctz(left)]);
    UNROLL
    for (int m = 0; m < MOMENTS; m++)
        rest[m] = whole[m] - half[m];
    return line_misfit(half) + line_misfit(rest);
}

void KERNEL(bc7_rank_partitions)(const bc7_texels *texels, vint ranked[BC7_MOST_RANKED])
{
    vfloat moments[BLOCK_TEXELS][MOMENTS], whole[MOMENTS] = {{0}}, misfits[BC7_MOST_RANKED];
    texel_moments(texels, moments);
    for (int i = 0; i < BLOCK_TEXELS; i++)
        add_moments(whole, moments[i]);
    for (int rank = 0; rank < BC7_MOST_RANKED; rank++) {
        misfits[rank] = v_splat(__builtin_inff());
        ranked[rank] = i_splat(0);
    }
    for (int number = 0; number < BPTC_PARTITIONS; number++) {
        vfloat misfit = partition_misfit(moments, whole, number);
        vint moving = i_splat(number);
        for (int rank = 0; rank < BC7_MOST_RANKED; rank++) {
            vmask better = v_less(misfit, misfits[rank]);
            vint displaced = i_select(better, ranked[rank], moving);
            vfloat larger = v_max(misfit, misfits[rank]);
            ranked[rank] = i_select(better, moving, ranked[rank]);
            misfits[rank] = v_min(misfit, misfits[rank]);
            moving = displaced;
            misfit = larger;
        }
    }
}
