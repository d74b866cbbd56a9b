/* Scores every division of a block by how well one line a region would fit, in the plane of the
 * block's two widest axes. A region's sums come from tables, four texels at a time. */
#include "storage/astc/search.h"

/* Of the mass, and of its products with p and q, the places along the axes. */
enum { MASS, P, Q, PP, PQ, QQ, SUMS };
enum { GROUP_SUBSETS = 16, PATTERN_BITS = 11 };

static int groups_of(int texels)
{
    return (texels + 3) / 4;
}

size_t KERNEL(pattern_sum_bytes)(int texels)
{
    return (size_t)groups_of(texels) * GROUP_SUBSETS * SUMS * sizeof(vfloat);
}

/* The direction in which the texels stray furthest from the main axis. */
static void find_second_axis(const astc_search *s, const astc_cloud *cloud, vfloat axis[4])
{
    int channels = s->lanes->channels;
    vfloat covariance[4][4] = {0};
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat along = {0}, rest[4];
        for (int c = 0; c < channels; c++)
            along += cloud->points[texel][c] * cloud->axis[c];
        for (int c = 0; c < channels; c++) {
            rest[c] = cloud->points[texel][c] - along * cloud->axis[c];
            for (int k = 0; k <= c; k++)
                covariance[c][k] += cloud->mass[texel] * rest[c] * rest[k];
        }
    }
    axis_of(s, covariance, axis);
}

static void tabulate_sums(const astc_search *s, const astc_cloud *cloud, vfloat total[SUMS])
{
    vfloat second_axis[4];
    find_second_axis(s, cloud, second_axis);
    vfloat(*tables)[GROUP_SUBSETS][SUMS] = (vfloat(*)[GROUP_SUBSETS][SUMS])s->pattern_sums;
    memset(total, 0, SUMS * sizeof *total);
    for (int texel = 0; texel < s->texels; texel++) {
        vfloat p = {0}, q = {0}, mass = cloud->mass[texel], (*table)[SUMS] = tables[texel / 4];
        for (int c = 0; c < s->lanes->channels; c++) {
            p += cloud->points[texel][c] * cloud->axis[c];
            q += cloud->points[texel][c] * second_axis[c];
        }
        vfloat own[SUMS] = {mass, mass * p, mass * q, mass * p * p, mass * p * q, mass * q * q};
        int bit = 1 << texel % 4;
        if (bit == 1)
            memset(table[0], 0, sizeof table[0]);
        UNROLL
        for (int k = 0; k < SUMS; k++) {
            total[k] += own[k];
            for (int subset = 0; subset < bit; subset++)
                table[bit + subset][k] = table[subset][k] + own[k];
        }
    }
}

INLINE void sum_region(const vfloat *tables, int groups, const uint32_t *texels, vfloat sums[SUMS])
{
    UNROLL
    for (int k = 0; k < SUMS; k++)
        sums[k] = tables[(texels[0] & 15) * SUMS + (unsigned)k];
    for (unsigned group = 1; group < (unsigned)groups; group++) {
        const vfloat *row =
            tables + (group * GROUP_SUBSETS + (texels[group / 8] >> group % 8 * 4 & 15)) * SUMS;
        UNROLL
        for (int k = 0; k < SUMS; k++)
            sums[k] += row[k];
    }
}

/* Adds the region's variance along its own line, and that across it. */
INLINE void add_spreads(const vfloat sums[SUMS], vfloat *along, vfloat *across)
{
    vfloat inverse = 1.0f / v_max(sums[MASS], v_splat(1e-5f));
    vfloat p = sums[P] * inverse, q = sums[Q] * inverse;
    vfloat pp = sums[PP] - p * sums[P], pq = sums[PQ] - p * sums[Q], qq = sums[QQ] - q * sums[Q];
    vfloat trace = v_max(pp + qq, v_splat(1e-12f)), guess = rough_inverse(trace);
    *along += trace;
    *across += v_max(pp * qq - pq * pq, v_splat(0)) * guess * (2.0f - guess * trace);
}

/* Fine weights leave little of the variance along a line, and coarse ones much. So there is one
 * ranking for each, and the choice takes from both in turn. */
INLINE void rank_patterns(const astc_search *s, const astc_pattern_list *list, int regions,
                          int scanned, const vfloat total[SUMS], int count, vint *chosen)
{
    const float left_along[2] = {0.01f, 0.3f};
    const vfloat *tables = s->pattern_sums;
    int groups = groups_of(s->texels);
    vint ranks[2][MOST_PATTERNS];
    clear_ranks(ranks[0], MOST_PATTERNS);
    clear_ranks(ranks[1], MOST_PATTERNS);
    for (int n = 0; n < list->count && n < scanned; n++) {
        vfloat rest[SUMS], sums[SUMS], along = {0}, across = {0};
        memcpy(rest, total, sizeof rest);
        UNROLL
        for (int r = 0; r < regions - 1; r++) {
            sum_region(tables, groups, list->patterns[n].texels[r], sums);
            add_spreads(sums, &along, &across);
            UNROLL
            for (int k = 0; k < SUMS; k++)
                rest[k] -= sums[k];
        }
        add_spreads(rest, &along, &across);
        vint tag = regions == 2 ? 2 * n - ((vint)sums[P] >> 31) : i_splat(2 * n);
        rank_score(across + left_along[0] * along, tag, PATTERN_BITS, ranks[0], (count + 1) / 2);
        rank_score(across + left_along[1] * along, tag, PATTERN_BITS, ranks[1], count);
    }
    const int tag_mask = (1 << PATTERN_BITS) - 1, first_count = (count + 1) / 2;
    for (int n = 0; n < first_count; n++)
        chosen[n] = ranks[0][n] & tag_mask;
    vint others[MOST_PATTERNS];
    clear_ranks(others, MOST_PATTERNS);
    for (int n = 0; n < count; n++) {
        vfloat score = (vfloat)ranks[1][n];
        for (int k = 0; k < first_count; k++)
            score = v_select(i_equal(ranks[1][n] & tag_mask, chosen[k]), v_splat(NO_FIT), score);
        rank_score(score, ranks[1][n] & tag_mask, PATTERN_BITS, others, count - first_count);
    }
    for (int n = first_count; n < count; n++)
        chosen[n] = others[n - first_count] & tag_mask;
}

void KERNEL(choose_patterns)(const astc_search *s, const astc_cloud *cloud, const astc_scope *scope,
                             vint variants[SHAPE_COUNT][MOST_PATTERNS])
{
    vfloat total[SUMS];
    tabulate_sums(s, cloud, total);
    if (scope->shapes[SHAPE_TWO_REGIONS] > 0)
        rank_patterns(s, &s->plan->halves, 2, scope->patterns, total,
                      scope->shapes[SHAPE_TWO_REGIONS], variants[SHAPE_TWO_REGIONS]);
    if (scope->shapes[SHAPE_THREE_REGIONS] > 0)
        rank_patterns(s, &s->plan->thirds, 3, scope->patterns, total,
                      scope->shapes[SHAPE_THREE_REGIONS], variants[SHAPE_THREE_REGIONS]);
}
