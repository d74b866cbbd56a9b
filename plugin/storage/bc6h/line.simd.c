#include "storage/bc6h/search.h"

INLINE texel_cloud cloud_of(const error_model *model)
{
    return (texel_cloud){3,
                         BLOCK_TEXELS,
                         {model->level[0], model->level[1], model->level[2]},
                         {model->weight[0], model->weight[1], model->weight[2]}};
}

INLINE line line_of_texel(int regions, const region_map *map, const line lines[2], int texel)
{
    line l;
    UNROLL
    for (int c = 0; c < 3; c++) {
        l.start[c] = by_region(map, regions, texel, lines[0].start[c], lines[regions - 1].start[c]);
        l.run[c] = by_region(map, regions, texel, lines[0].run[c], lines[regions - 1].run[c]);
    }
    return l;
}

INLINE void guess_lines(int regions, const region_map *map, const error_model *model,
                        const vfloat *leeway, endpoints *levels)
{
    /* The ends stop short of the outermost texels, the more so the less those weigh. */
    const float inset = 0.3f / last_index(regions);
    const texel_cloud cloud = cloud_of(model);
    vmask members[2][BLOCK_TEXELS];
    for (int i = 0; i < BLOCK_TEXELS && regions == 2; i++)
        members[0][i] = mask_not(members[1][i] = map->in_second[i]);
    line lines[2];
    for (int r = 0; r < regions; r++)
        lines[r] = fit_line(&cloud, regions == 2 ? members[r] : NULL);
    vfloat extent[2][2] = {{{0}}};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        line own = line_of_texel(regions, map, lines, i);
        vfloat position = place_on_line(&cloud, &own, i), slack = leeway[i] * inset;
        vfloat low = position + slack, high = position - slack;
        UNROLL
        for (int r = 0; r < regions; r++) {
            extent[r][0] = v_min(extent[r][0], regions == 2 ? v_keep(members[r][i], low) : low);
            extent[r][1] = v_max(extent[r][1], regions == 2 ? v_keep(members[r][i], high) : high);
        }
    }
    for (int r = 0; r < regions; r++)
        for (int end = 0; end < 2; end++)
            for (int c = 0; c < 3; c++)
                levels->at[r][end][c] =
                    v_clamp(lines[r].start[c] + lines[r].run[c] * extent[r][end], 0, TOP_LEVEL);
}

void KERNEL(bc6h_guess_lines)(const region_map *map, const error_model *model, const vfloat *leeway,
                              endpoints *levels)
{
    FOR_REGION_COUNT(map, guess_lines, model, leeway, levels);
}

INLINE void place(int regions, const region_map *map, const error_model *model,
                  const endpoints *levels, vfloat *positions, vfloat error[2])
{
    const float last = last_index(regions);
    const texel_cloud cloud = cloud_of(model);
    line lines[2];
    for (int n = 0; n < 3 * regions; n++) {
        lines[n / 3].start[n % 3] = levels->at[n / 3][0][n % 3];
        lines[n / 3].run[n % 3] = levels->at[n / 3][1][n % 3] - levels->at[n / 3][0][n % 3];
    }
    vfloat sums[2] = {{0}}, limit = v_splat(error ? (last - 1) / 2 : last);
    for (int i = 0; i < BLOCK_TEXELS; i++, limit = v_splat(last)) {
        line own = line_of_texel(regions, map, lines, i);
        vfloat index =
            v_round(v_min(v_max(place_on_line(&cloud, &own, i) * last, v_splat(0)), limit));
        vfloat position = position_of_index(regions, index), miss[3], weighted[3];
        UNROLL
        for (int c = 0; c < 3 && error; c++) {
            miss[c] = model->level[c][i] - own.start[c] - own.run[c] * position;
            weighted[c] = miss[c] * model->weight[c][i];
        }
        if (error)
            add_by_region(map, regions, i, dot3(miss, weighted), sums);
        positions[i] = position;
    }
    if (error) {
        error[0] = sums[0];
        error[1] = sums[1];
    }
}

void KERNEL(bc6h_place)(const region_map *map, const error_model *model, const endpoints *levels,
                        vfloat *positions, vfloat error[2])
{
    if (error)
        FOR_REGION_COUNT(map, place, model, levels, positions, error);
    else
        FOR_REGION_COUNT(map, place, model, levels, positions, NULL);
}

INLINE void fit_channel(int regions, const region_map *map, const error_model *model,
                        const endpoints *levels, const vfloat *positions, int c, line_fit *fit)
{
    /* Sums of weight times 1, t, t^2, x and t x, where t is a position and x a level. Levels count
     * from end 0, since floats would lose their differences. */
    vfloat w[2] = {{0}}, t[2] = {{0}}, tt[2] = {{0}}, x[2] = {{0}}, tx[2] = {{0}};
    const vfloat origin[2] = {levels->at[0][0][c], levels->at[regions - 1][0][c]};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vfloat weight = model->weight[c][i], moment = weight * positions[i];
        vfloat level = model->level[c][i] - by_region(map, regions, i, origin[0], origin[1]);
        add_by_region(map, regions, i, weight, w);
        add_by_region(map, regions, i, moment, t);
        add_by_region(map, regions, i, moment * positions[i], tt);
        add_by_region(map, regions, i, weight * level, x);
        add_by_region(map, regions, i, moment * level, tx);
    }
    UNROLL
    for (int r = 0; r < regions; r++) {
        /* A slight pull towards the old run settles the case of equal positions. */
        vfloat pull = w[r] * 1e-5f, old_run = levels->at[r][1][c] - origin[r];
        vfloat inverse = 1.0f / w[r], mean_t = t[r] * inverse;
        vfloat spread = v_max(tt[r] - t[r] * mean_t, v_splat(0)) + pull;
        vfloat run = (tx[r] - x[r] * mean_t + pull * old_run) / spread;
        vfloat start = origin[r] + x[r] * inverse - run * mean_t;
        fit->levels.at[r][0][c] = start;
        fit->levels.at[r][1][c] = start + run;
        fit->stiffness.at[r][0][c] = (w[r] - t[r]) * (1.0f - mean_t) + spread;
        fit->stiffness.at[r][1][c] = t[r] * mean_t + spread;
        fit->coupling[r][c] = t[r] * (1.0f - mean_t) - spread;
    }
}

INLINE void swap_first_ends(vmask lanes, endpoints *e)
{
    for (int c = 0; c < 3; c++) {
        vfloat first = e->at[0][0][c], second = e->at[0][1][c];
        e->at[0][0][c] = v_select(lanes, second, first);
        e->at[0][1][c] = v_select(lanes, first, second);
    }
}

void KERNEL(bc6h_fit_lines)(const region_map *map, const error_model *model,
                            const endpoints *levels, const vfloat *positions, line_fit *fit)
{
    for (int c = 0; c < 3; c++)
        FOR_REGION_COUNT(map, fit_channel, model, levels, positions, c, fit);
    vmask reversed = v_less(v_splat(0.5f), positions[0]);
    swap_first_ends(reversed, &fit->levels);
    swap_first_ends(reversed, &fit->stiffness);
}
