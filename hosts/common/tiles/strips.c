#include "tiles/strips.h"

#include <string.h>

#include "system/common.h"

enum {
    DEFAULT_TILE_WIDTH = 128,
    DEFAULT_TILE_HEIGHT = 32,
    /* Enough for the threads to end a strip at nearly the same time. */
    TILES_PER_THREAD = 32,
    MAX_STRIP_BYTES = 48 << 20
};

static uint32_t round_up(uint32_t value, uint32_t unit)
{
    return divide_up(value, unit) * unit;
}

tiling plan_tiling(const work *job, const lm_codec_info *codec, uint32_t width, uint32_t height,
                   size_t texel_bytes)
{
    uint32_t asked = job->options.tile;
    /* A tile's apron is work done twice, so a wide apron gets a large tile. */
    uint32_t wide = asked ? asked : max_u32(DEFAULT_TILE_WIDTH, 8 * codec->apron);
    uint32_t high = asked ? asked : max_u32(DEFAULT_TILE_HEIGHT, 8 * codec->apron);
    tiling plan = {round_up(min_u32(wide, width), codec->tile_width),
                   round_up(min_u32(high, height), codec->tile_height), 0};
    uint32_t wanted =
        divide_up(TILES_PER_THREAD * pool_size(job->workers), divide_up(width, plan.tile_width));
    uint32_t affordable = (uint32_t)(MAX_STRIP_BYTES / (texel_bytes * width * plan.tile_height));
    uint32_t tile_rows = min_u32(min_u32(wanted, affordable), divide_up(height, plan.tile_height));
    plan.strip_height = max_u32(tile_rows, 1) * plan.tile_height;
    return plan;
}

uint32_t tiles_in_strip(const tiling *plan, uint32_t width, uint32_t rows)
{
    return divide_up(width, plan->tile_width) * divide_up(rows, plan->tile_height);
}

void place_tile(const tiling *plan, uint32_t width, uint32_t y, uint32_t rows, uint32_t index,
                lm_tile *tile)
{
    uint32_t columns = divide_up(width, plan->tile_width);
    tile->x = index % columns * plan->tile_width;
    tile->y = y + index / columns * plan->tile_height;
    tile->width = min_u32(plan->tile_width, width - tile->x);
    tile->height = min_u32(plan->tile_height, y + rows - tile->y);
}

typedef struct strip_run {
    work *job;
    const strip_pass *pass;
    strip *current, *next; /* no next after the last */
} strip_run;

static void place_strip(const strip_pass *pass, uint32_t index, strip *rows)
{
    uint32_t height = pass->source->height, per_layer = divide_up(height, pass->plan.strip_height);
    rows->layer = index / per_layer;
    rows->y = index % per_layer * pass->plan.strip_height;
    rows->height = min_u32(pass->plan.strip_height, height - rows->y);
    if (pass->wraps && per_layer > 1) {
        rows->window_y = (int32_t)rows->y - (int32_t)pass->margin;
        rows->window_rows = rows->height + 2 * pass->margin;
    } else {
        uint32_t top = minus_u32(rows->y, pass->margin);
        rows->window_y = (int32_t)top;
        rows->window_rows = min_u32(rows->y + rows->height + pass->margin, height) - top;
    }
    rows_as_inputs(pass->source, rows->texels, rows->window_y, rows->window_rows, &rows->inputs);
}

/* Rows that the strip above holds are copied, so that the source is read only forwards. */
static bool load_strip(row_source *source, const strip *above, strip *rows, host_error *error)
{
    size_t row_floats = rows_floats(source);
    uint32_t done = 0;
    if (above && above->layer == rows->layer) {
        uint32_t skipped = (uint32_t)(rows->window_y - above->window_y);
        done = above->window_rows - skipped;
        memcpy(rows->texels, above->texels + skipped * row_floats,
               done * row_floats * sizeof(float));
    }
    int32_t height = (int32_t)source->height;
    while (done < rows->window_rows) {
        uint32_t y = (uint32_t)(((rows->window_y + (int32_t)done) % height + height) % height);
        uint32_t count = min_u32(rows->window_rows - done, source->height - y);
        if (!source->read(source, rows->layer, y, count, rows->texels + done * row_floats, error))
            return false;
        done += count;
    }
    return true;
}

static bool step_on_tile(const strip_run *run, tile_step *step, uint32_t index, uint32_t worker,
                         host_error *error)
{
    const strip_pass *pass = run->pass;
    const strip *rows = run->current;
    lm_tile tile = {sizeof tile, pass->level, rows->layer, .input_count = rows->inputs.count,
                    .inputs = rows->inputs.list};
    place_tile(&pass->plan, pass->source->width, rows->y, rows->height, index, &tile);
    if (step == pass->first)
        work_count(run->job, (uint64_t)tile.width * tile.height);
    return step(pass->user, rows, &tile, worker, error);
}

static bool first_round(void *user, uint32_t item, uint32_t worker, host_error *error)
{
    const strip_run *run = user;
    if (item > 0)
        return step_on_tile(run, run->pass->first, item - 1, worker, error);
    return !run->next || load_strip(run->pass->source, run->current, run->next, error);
}

static bool second_round(void *user, uint32_t item, uint32_t worker, host_error *error)
{
    const strip_run *run = user;
    if (item > 0)
        return step_on_tile(run, run->pass->second, item - 1, worker, error);
    return !run->pass->finish || run->pass->finish(run->pass->user, run->current, error);
}

static bool run_strip(strip_run *run, host_error *error)
{
    const strip_pass *pass = run->pass;
    uint32_t tiles = tiles_in_strip(&pass->plan, pass->source->width, run->current->height);
    return (!pass->prepare || pass->prepare(pass->user, run->current, error)) &&
           work_run(run->job, 1 + tiles, first_round, run, error) &&
           work_run(run->job, 1 + (pass->second ? tiles : 0), second_round, run, error);
}

static bool run_all(work *job, const strip_pass *pass, strip strips[2], host_error *error)
{
    uint32_t count =
        pass->source->layers * divide_up(pass->source->height, pass->plan.strip_height);
    place_strip(pass, 0, &strips[0]);
    if (!load_strip(pass->source, NULL, &strips[0], error))
        return false;
    for (uint32_t i = 0; i < count && !(pass->is_done && pass->is_done(pass->user)); i++) {
        strip_run run = {job, pass, &strips[i % 2], i + 1 < count ? &strips[(i + 1) % 2] : NULL};
        if (run.next)
            place_strip(pass, i + 1, run.next);
        if (!run_strip(&run, error))
            return false;
    }
    return true;
}

bool run_strips(work *job, const strip_pass *pass, host_error *error)
{
    size_t floats = (pass->plan.strip_height + 2 * pass->margin) * rows_floats(pass->source);
    float *texels = malloc(2 * floats * sizeof(float));
    if (!texels)
        return fail_memory(error);
    strip strips[2] = {{.texels = texels}, {.texels = texels + floats}};
    bool ok = run_all(job, pass, strips, error);
    free(texels);
    return ok;
}
