#include "storage/bc6h/search.h"

static float step_of(const bc6h_mode *mode)
{
    return (float)(1 << (16 - mode->endpoint_bits)) / LEVEL_UNIT;
}

static float reach_of(const bc6h_mode *mode, int c)
{
    return (float)(1 << (mode->delta_bits[c] ? mode->delta_bits[c] - 1 : mode->endpoint_bits));
}

INLINE void choose_grid(int regions, const line_fit *fit, vfloat unwanted_step, code_grid *grid)
{
    /* By channel, for each end after the first: its distance from that, and what shortening the
     * distance costs when both ends give way. */
    vfloat distance[3][3], stiffness[3][3], total = {0};
    for (int c = 0; c < 3; c++) {
        vfloat first = fit->stiffness.at[0][0][c];
        total += first;
        for (int n = 1; n < 2 * regions; n++) {
            vfloat own = fit->stiffness.at[n / 2][n % 2][c];
            distance[c][n - 1] = v_abs(fit->levels.at[n / 2][n % 2][c] - fit->levels.at[0][0][c]);
            stiffness[c][n - 1] = own * (first / (own + first));
            total += own;
        }
    }
    vfloat least = v_splat(__builtin_inff());
    int first_mode = regions == 2 ? 0 : BC6H_TWO_REGION_MODES;
    *grid = (code_grid){.mode = v_splat((float)first_mode)};
    for (int m = first_mode; m < (regions == 2 ? BC6H_TWO_REGION_MODES : BC6H_MODES); m++) {
        const bc6h_mode *mode = &bc6h_modes[m];
        float step = step_of(mode);
        vfloat cost = total * (step * step * 0.05f);
        UNROLL
        for (int c = 0; c < 3; c++) {
            float span = (reach_of(mode, c) - 0.5f) * step;
            UNROLL
            for (int n = 0; n < 2 * regions - 1; n++) {
                vfloat excess = v_max(distance[c][n] - span, v_splat(0));
                cost += stiffness[c][n] * excess * excess;
            }
        }
        vmask better = v_less(cost, least) & mask_not(v_equal(unwanted_step, v_splat(step)));
        least = v_select(better, cost, least);
        grid->mode = v_select(better, v_splat((float)m), grid->mode);
        grid->step = v_select(better, v_splat(step), grid->step);
        for (int c = 0; c < 3; c++)
            grid->reach[c] = v_select(better, v_splat(reach_of(mode, c)), grid->reach[c]);
    }
    grid->top_code = 65536 / LEVEL_UNIT / grid->step - 1.0f;
    grid->offset = v_select(v_equal(grid->top_code, v_splat(65535)), v_splat(0), v_splat(0.5f));
}

void KERNEL(bc6h_choose_grid)(int regions, const line_fit *fit, const source_texels *source,
                              vfloat unwanted_step, code_grid *grid)
{
    if (regions == 1)
        choose_grid(1, fit, unwanted_step, grid);
    else
        choose_grid(2, fit, unwanted_step, grid);
    vfloat shortest = v_min(v_min(grid->reach[0], grid->reach[1]), grid->reach[2]);
    for (int c = 0; c < 3; c++)
        grid->reach[c] = v_select(source->grey, shortest, grid->reach[c]);
    /* Far too much light costs little on a tone curve, but filtering and bloom make it a spark. */
    grid->ceiling = v_min(v_floor((source->peak + 1.0f) / grid->step), grid->top_code);
}

/* One channel of one region, in codes. With end 0 off by a, end 1 is best off by -follow * a, and
 * the error is alone * a^2 + stiffness * (what end 1 is off from there)^2. */
typedef struct code_line {
    vfloat ideal[2], follow, alone, stiffness;
} code_line;

typedef struct code_range {
    vfloat low, high;
} code_range;

typedef struct code_pair {
    vfloat code[2], error;
} code_pair;

INLINE vfloat within(code_range range, vfloat code)
{
    return v_min(v_max(code, range.low), range.high);
}

INLINE code_line line_in_codes(const line_fit *fit, const code_grid *grid, int region, int c)
{
    code_line line;
    for (int end = 0; end < 2; end++)
        line.ideal[end] = fit->levels.at[region][end][c] / grid->step - grid->offset;
    line.stiffness = fit->stiffness.at[region][1][c];
    line.follow = fit->coupling[region][c] / line.stiffness;
    line.alone = fit->stiffness.at[region][0][c] - line.follow * fit->coupling[region][c];
    return line;
}

INLINE code_pair complete_pair(const code_line *line, code_range range, vfloat first)
{
    vfloat off = first - line->ideal[0], wanted = line->ideal[1] - line->follow * off;
    vfloat second = v_round(within(range, wanted)), miss = second - wanted;
    return (code_pair){{first, second}, line->alone * off * off + line->stiffness * miss * miss};
}

INLINE code_pair select_pair(vmask lanes, code_pair yes, code_pair no)
{
    return (code_pair){
        {v_select(lanes, yes.code[0], no.code[0]), v_select(lanes, yes.code[1], no.code[1])},
        v_select(lanes, yes.error, no.error)};
}

/* Where end 0 is best once end 1 has been brought into the range. */
INLINE vfloat ideal_first(const code_line *line, code_range range)
{
    vfloat coupling = line->follow * line->stiffness;
    vfloat off = within(range, line->ideal[1]) - line->ideal[1];
    return line->ideal[0] - off * (coupling / (line->alone + line->follow * coupling));
}

INLINE code_pair best_pair(const code_line *line, code_range range)
{
    vfloat below = v_floor(within(range, ideal_first(line, range)));
    code_pair low = complete_pair(line, range, below);
    code_pair high = complete_pair(line, range, v_min(below + 1.0f, range.high));
    return select_pair(v_less(high.error, low.error), high, low);
}

/* The first code gives way towards the ends that it cannot reach. */
INLINE vfloat ideal_base(int regions, const line_fit *fit, const code_grid *grid,
                         const code_line *lines, int c)
{
    code_range all = {v_splat(0), grid->ceiling};
    vfloat base = within(all, ideal_first(lines, all)), force = {0};
    vfloat stiffness = fit->stiffness.at[0][0][c];
    code_range reached = {base - grid->reach[c], base + grid->reach[c] - 1.0f};
    UNROLL
    for (int n = 1; n < 2 * regions; n++) {
        vfloat ideal = within(all, lines[n / 2].ideal[n % 2]),
               excess = ideal - within(reached, ideal);
        vfloat own = fit->stiffness.at[n / 2][n % 2][c];
        vfloat shared = n == 1 ? fit->coupling[0][c] : v_splat(0);
        force += (own + shared) * excess;
        stiffness += v_select(v_equal(excess, v_splat(0)), v_splat(0), own + 2.0f * shared);
    }
    return within(all, base + force / stiffness);
}

INLINE void quantise_channel(int regions, const line_fit *fit, const code_grid *grid, int c,
                             endpoints *codes)
{
    const code_line lines[2] = {line_in_codes(fit, grid, 0, c),
                                line_in_codes(fit, grid, regions - 1, c)};
    vfloat below = v_floor(ideal_base(regions, fit, grid, lines, c));
    code_pair tried[2][2];
    UNROLL
    for (int n = 0; n < 2; n++) {
        vfloat base = v_min(below + (float)n, grid->ceiling);
        code_range range = {v_max(base - grid->reach[c], v_splat(0)),
                            v_min(base + grid->reach[c] - 1.0f, grid->ceiling)};
        tried[n][0] = complete_pair(&lines[0], range, base);
        tried[n][1] = regions == 2 ? best_pair(&lines[1], range) : tried[n][0];
    }
    vmask upper =
        v_less(tried[1][0].error + tried[1][1].error, tried[0][0].error + tried[0][1].error);
    UNROLL
    for (int r = 0; r < 2; r++) {
        code_pair chosen = select_pair(upper, tried[1][r], tried[0][r]);
        codes->at[r][0][c] = chosen.code[0];
        codes->at[r][1][c] = chosen.code[1];
    }
}

void KERNEL(bc6h_quantise)(int regions, const line_fit *fit, const code_grid *grid,
                           endpoints *codes)
{
    for (int c = 0; c < 3; c++) {
        if (regions == 1)
            quantise_channel(1, fit, grid, c, codes);
        else
            quantise_channel(2, fit, grid, c, codes);
    }
}

void KERNEL(bc6h_levels_of)(const candidate *block, endpoints *levels)
{
    const code_grid grid = block->grid;
    for (int n = 0; n < 4; n++) {
        UNROLL
        for (int c = 0; c < 3; c++) {
            vfloat code = block->codes.at[n / 2][n % 2][c],
                   level = (code + grid.offset) * grid.step;
            level = v_select(v_equal(code, grid.top_code), v_splat(TOP_LEVEL), level);
            levels->at[n / 2][n % 2][c] = v_select(v_equal(code, v_splat(0)), code, level);
        }
    }
}
