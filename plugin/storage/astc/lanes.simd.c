/* Moves blocks between their records in memory and the lanes. */
#include "storage/astc/search.h"

INLINE void find_records(int quads, const int *indices, int32_t offsets[LANES])
{
    for (int lane = 0; lane < LANES; lane++)
        offsets[lane] = indices[lane] * quads * (int)sizeof(float[4]);
}

void KERNEL(load_records)(int quads, const float *records, const int *indices,
                          vfloat (*restrict out)[4])
{
    int32_t offsets[LANES];
    find_records(quads, indices, offsets);
    for (ptrdiff_t n = 0; n < quads; n++)
        gather_quads(records + 4 * n, offsets, out[n]);
}

void KERNEL(store_records)(int quads, float *restrict records, const int *indices, vfloat (*in)[4])
{
    int32_t offsets[LANES];
    find_records(quads, indices, offsets);
    for (ptrdiff_t n = 0; n < quads; n++)
        scatter_quads(records + 4 * n, offsets, in[n]);
}

void KERNEL(gather_plane)(astc_size size, const float *plane, int stride,
                          const int32_t offsets[LANES], vfloat (*out)[4], int channel)
{
    for (int y = 0; y < size.height; y++)
        for (int x = 0; x < size.width; x += 4) {
            int first = x + 4 <= size.width ? x : size.width - 4;
            vfloat four[4];
            gather_quads(plane + y * stride + first, offsets, four);
            for (int n = 0; n < 4; n++)
                out[y * size.width + first + n][channel] = four[n];
        }
}

void KERNEL(load_views)(const astc_search *s, const int *blocks, const int *views)
{
    int indices[LANES];
    for (int lane = 0; lane < LANES; lane++) {
        indices[lane] = views[lane] * s->block_count + blocks[lane];
        s->lanes->unit[lane] = s->block_views[indices[lane]].unit;
    }
    KERNEL(load_records)(s->texels, s->aims, indices, s->lanes->aim);
    KERNEL(load_records)(s->texels, s->stiffnesses, indices, s->lanes->stiffness);
    set_family(s, s->views[views[0]].family);
}

void KERNEL(load_truth)(const astc_search *s, const int *blocks)
{
    KERNEL(load_records)(s->texels, s->seen, blocks, s->lanes->seen);
    if (s->job->transfer.alpha != ALPHA_UNUSED)
        KERNEL(load_records)(s->texels, s->roots, blocks, s->lanes->roots);
    if (s->corners)
        KERNEL(load_corners)(s, blocks);
}

void KERNEL(set_shape)(const astc_search *s, astc_shape shape, vint variant)
{
    astc_lanes *lanes = s->lanes;
    lanes->planes = planes_of_shape(shape);
    lanes->regions = regions_of_shape(shape);
    for (int c = 0; c < 4; c++)
        lanes->is_second[c] = i_equal(variant, i_splat(lanes->planes == 2 ? c : -1));
    const astc_pattern_list *list = lanes->regions == 2 ? &s->plan->halves : &s->plan->thirds;
    for (int first = 0; first < s->texels && lanes->regions > 1; first += 32) {
        vint words[2] = {0};
        for (int r = 0; r < lanes->regions - 1; r++)
            for (int lane = 0; lane < LANES; lane++)
                words[r][lane] = (int32_t)list->patterns[variant[lane] >> 1].texels[r][first / 32];
        words[0] ^= -(variant & 1);
        for (int texel = first; texel < s->texels && texel < first + 32; texel++) {
            for (int r = 0; r < 2; r++) {
                lanes->in_region[r + 1][texel] = i_equal(words[r] & 1, i_splat(1));
                words[r] >>= 1;
            }
            lanes->in_region[0][texel] =
                mask_not(lanes->in_region[1][texel] | lanes->in_region[2][texel]);
        }
    }
}
