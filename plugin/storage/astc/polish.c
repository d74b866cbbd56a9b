/* Every step is tried through the library's decoder, so no endpoint mode needs a model here. */
#include "storage/astc/search.h"

typedef struct polisher {
    const astc_search *search;
    astc_mode mode;
    astc_sequence colors, weights;
    astc_candidate *best;
} polisher;

static void try_sequence(const polisher *p, const astc_sequence *sequence, astc_candidate *trial)
{
    trial->block = p->best->block;
    astc_write_sequence(pooled_digit_codes(p->search->job), sequence, &trial->block);
    judge_astc(p->search, trial);
}

static bool keep_if_better(polisher *p, const astc_sequence *sequence, astc_sequence *kept)
{
    astc_candidate trial;
    try_sequence(p, sequence, &trial);
    if (!(trial.error < p->best->error))
        return false;
    *p->best = trial;
    *kept = *sequence;
    return true;
}

static bool step_rank(astc_sequence *sequence, int n, int step)
{
    int rank = sequence->ranks[n] + step;
    if (rank < 0 || rank >= sequence->levels)
        return false;
    sequence->ranks[n] = (uint8_t)rank;
    return true;
}

/* Along one axis a texel blends two adjacent grid points ("Weight Infill" in the specification).
 * Returns the one of that parity. */
static int grid_point(int texel, int block_side, int grid_side, int parity)
{
    int scale = (1024 + block_side / 2) / (block_side - 1);
    int point = (scale * texel * (grid_side - 1) + 32) >> 10;
    point += (point ^ parity) & 1;
    return point < grid_side ? point : point - 2;
}

/* Weights of one plane and one parity in x and y share no texel, so one decode tries them all. */
static void step_weights(polisher *p, int plane, int parity_x, int parity_y)
{
    const astc_search *search = p->search;
    const astc_mode *mode = &p->mode;
    int owners[ASTC_MAX_TEXELS], columns[12];
    for (int x = 0; x < search->width; x++)
        columns[x] = grid_point(x, search->width, mode->grid_width, parity_x);
    for (int y = 0; y < search->height; y++) {
        int row = grid_point(y, search->height, mode->grid_height, parity_y);
        for (int x = 0; x < search->width; x++)
            owners[y * search->width + x] =
                (row * mode->grid_width + columns[x]) * mode->planes + plane;
    }

    astc_sequence chosen = p->weights;
    float best_gain[ASTC_MAX_SEQUENCE] = {0};
    bool has_moved = false;
    for (int step = -1; step <= 1; step += 2) {
        astc_sequence stepped = p->weights;
        for (int y = parity_y; y < mode->grid_height; y += 2)
            for (int x = parity_x; x < mode->grid_width; x += 2)
                step_rank(&stepped, (y * mode->grid_width + x) * mode->planes + plane, step);
        astc_candidate trial;
        try_sequence(p, &stepped, &trial);
        float gain[ASTC_MAX_SEQUENCE] = {0};
        for (int n = 0; n < search->width * search->height; n++)
            gain[owners[n]] += p->best->texel_errors[n] - trial.texel_errors[n];
        for (int n = 0; n < chosen.count; n++)
            if (gain[n] > best_gain[n]) {
                best_gain[n] = gain[n];
                chosen.ranks[n] = stepped.ranks[n];
                has_moved = true;
            }
    }
    if (has_moved)
        keep_if_better(p, &chosen, &p->weights);
}

/* Walks one endpoint value in whichever direction helps. */
static void walk_color(polisher *p, int n)
{
    enum { LONGEST_WALK = 8 };
    for (int step = -1, taken = 0; step <= 1 && taken == 0; step += 2) {
        astc_sequence stepped = p->colors;
        while (taken < LONGEST_WALK && step_rank(&stepped, n, step) &&
               keep_if_better(p, &stepped, &p->colors))
            taken++;
    }
}

void polish_astc(const astc_search *search, int rounds, astc_candidate *best)
{
    polisher p = {.search = search, .best = best};
    if (rounds == 0 || !astc_read_mode(search->tools[ASTC_TOOL_ENCODER], &best->block, &p.mode))
        return;
    p.colors = astc_read_colors(&best->block, &p.mode);
    p.weights = astc_read_weights(&best->block, &p.mode);
    for (int round = 0; round < rounds; round++) {
        float before = best->error;
        for (int plane = 0; plane < p.mode.planes; plane++)
            for (int parity = 0; parity < 4; parity++)
                step_weights(&p, plane, parity & 1, parity >> 1);
        for (int n = 0; n < p.colors.count; n++)
            walk_color(&p, n);
        if (best->error >= 0.99f * before)
            break;
    }
}
