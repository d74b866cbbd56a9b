#include "storage/etc/lattice.h"

/* By unknowns, in either order. */
INLINE vfloat curvature_of(const color_equations *equations, int i, int j)
{
    int a = CHANNEL_OF_UNKNOWN[i], b = CHANNEL_OF_UNKNOWN[j];
    return equations->curvature[a < b ? b : a][a < b ? a : b];
}

/* Factors the n by n matrix, turns `x` from the descent into the step, and returns the gain. */
INLINE vfloat solve(int n, vfloat *matrix, vfloat *x)
{
    vfloat trace = {0}, gain = {0};
    for (int i = 0; i < n; i++)
        trace += matrix[i * n + i];
    /* An unknown that no texel depends on stays where it is. */
    vfloat damping = trace * 2e-6f + 1e-25f;
    UNROLL
    for (int j = 0; j < n; j++) {
        vfloat pivot = v_max(matrix[j * n + j], v_splat(0)) + damping, inverse = 1.0f / pivot;
        matrix[j * n + j] = pivot;
        UNROLL
        for (int i = n - 1; i > j; i--) {
            vfloat factor = matrix[i * n + j] * inverse;
            UNROLL
            for (int k = j + 1; k <= i; k++)
                matrix[i * n + k] -= factor * matrix[k * n + j];
            matrix[i * n + j] = factor;
            x[i] -= factor * x[j];
        }
        gain += x[j] * inverse * x[j];
        x[j] *= inverse;
    }
    UNROLL
    for (int j = n - 1; j >= 0; j--) {
        UNROLL
        for (int i = j + 1; i < n; i++)
            x[j] -= matrix[i * n + j] * x[i];
        x[j] = v_clamp(x[j], -1024, 1024);
    }
    return gain;
}

vfloat KERNEL(solve_color)(const color_equations *equations, const vfloat color[3],
                           small_system *system)
{
    for (int i = 0; i < 3; i++) {
        system->ideal[i] = equations->descent[CHANNEL_OF_UNKNOWN[i]];
        for (int j = 0; j < 3; j++)
            system->matrix[i][j] = curvature_of(equations, i, j);
    }
    vfloat gain = solve(3, (vfloat *)system->matrix, system->ideal);
    for (int i = 0; i < 3; i++)
        system->ideal[i] += color[CHANNEL_OF_UNKNOWN[i]];
    return gain;
}

/* Rounds unknowns first to first + 2 given the later ones, with green moved by `shift` codes. */
INLINE vfloat round_three(int n, const vfloat *matrix, const vfloat *ideal, int first,
                          const code_range range[3], int shift, vfloat *bytes)
{
    vfloat cost = {0};
    UNROLL
    for (int j = first + 2; j >= first; j--) {
        const code_range *codes = &range[CHANNEL_OF_UNKNOWN[j - first]];
        vfloat aim = ideal[j];
        UNROLL
        for (int i = j + 1; i < n; i++)
            aim -= matrix[i * n + j] * (bytes[i] - ideal[i]);
        bytes[j] =
            byte_of_code(codes, nearest_code(codes, aim) + (float)(j == first + 2) * (float)shift);
        cost += matrix[j * n + j] * (bytes[j] - aim) * (bytes[j] - aim);
    }
    return cost;
}

INLINE vfloat round_best_three(int n, const vfloat *matrix, const vfloat *ideal, int first,
                               const code_range range[3], int reach, vfloat *bytes)
{
    vfloat least = v_splat(__builtin_inff()), best[3] = {{0}, {0}, {0}};
    for (int shift = -reach; shift <= reach; shift++) {
        vfloat cost = round_three(n, matrix, ideal, first, range, shift, bytes);
        for (int j = 0; j < 3; j++)
            best[j] = v_select(v_less(cost, least), bytes[first + j], best[j]);
        least = v_min(cost, least);
    }
    for (int j = 0; j < 3; j++)
        bytes[first + j] = best[j];
    return least;
}

vfloat KERNEL(round_color)(const small_system *system, const code_range range[3], int reach,
                           vfloat color[3])
{
    vfloat bytes[3];
    vfloat cost =
        round_best_three(3, (const vfloat *)system->matrix, system->ideal, 0, range, reach, bytes);
    for (int j = 0; j < 3; j++)
        color[CHANNEL_OF_UNKNOWN[j]] = bytes[j];
    return cost;
}

/* How much of corner k is in a texel. */
static float share_of_corner(int texel, int k)
{
    float across = 0.25f * (float)(texel & 3), down = 0.25f * (float)(texel >> 2);
    return k == 0 ? 1 - across - down : k == 1 ? across : down;
}

static void add_plane_curvature(const color_equations texels[BLOCK_TEXELS], int i, int j,
                                plane_system *system)
{
    UNROLL
    for (int k = 0; k < 3; k++) {
        UNROLL
        for (int l = 0; l <= k; l++) {
            vfloat sum = {0};
            UNROLL
            for (int t = 0; t < BLOCK_TEXELS; t++)
                if (share_of_corner(t, k) * share_of_corner(t, l) != 0)
                    sum += curvature_of(&texels[t], i, j) *
                           (share_of_corner(t, k) * share_of_corner(t, l));
            system->matrix[3 * k + i][3 * l + j] = system->matrix[3 * k + j][3 * l + i] = sum;
        }
    }
}

void KERNEL(solve_plane)(const color_equations texels[BLOCK_TEXELS], const etc_color *color,
                         plane_system *system)
{
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j <= i; j++)
            add_plane_curvature(texels, i, j, system);
        UNROLL
        for (int k = 0; k < 3; k++) {
            vfloat sum = {0};
            UNROLL
            for (int t = 0; t < BLOCK_TEXELS; t++)
                sum += texels[t].descent[CHANNEL_OF_UNKNOWN[i]] * share_of_corner(t, k);
            system->ideal[3 * k + i] = sum;
        }
    }
    solve(9, (vfloat *)system->matrix, system->ideal);
    for (int i = 0; i < 9; i++)
        system->ideal[i] += color->base[i / 3][CHANNEL_OF_UNKNOWN[i % 3]];
}

void KERNEL(round_plane)(const plane_system *system, int reach, etc_color *color)
{
    const vfloat *matrix = (const vfloat *)system->matrix;
    code_range range[3];
    for (int c = 0; c < 3; c++)
        range[c] = codes_of_bits(ETC_PLANAR_BITS[c]);
    vfloat least = v_splat(__builtin_inff());
    for (int shift = -reach; shift <= reach; shift++) {
        vfloat bytes[9];
        vfloat cost = round_three(9, matrix, system->ideal, 6, range, shift, bytes);
        cost += round_best_three(9, matrix, system->ideal, 3, range, (reach + 1) / 2, bytes);
        cost += round_best_three(9, matrix, system->ideal, 0, range, (reach + 1) / 2, bytes);
        vmask better = v_less(cost, least);
        for (int i = 0; i < 9; i++) {
            vfloat *byte = &color->base[i / 3][CHANNEL_OF_UNKNOWN[i % 3]];
            *byte = v_select(better, bytes[i], *byte);
        }
        least = v_min(cost, least);
    }
}
