#include "tile/view.h"

#include "base/refusals.h"
#include "base/sized.h"

/* Far past any real tile, and low enough for sums of coordinates to fit an int. */
enum { FARTHEST_TEXEL = 1 << 28 };

static bool is_on_grid(int start, int length, int step, int side)
{
    return start % step == 0 && (length % step == 0 || start + length == side);
}

lm_status view_tile(const lm_codec *codec, const lm_tile *tile, tile_rule rule, tile_view *view,
                    lm_error *error)
{
    *view = (tile_view){.level = {FARTHEST_TEXEL, FARTHEST_TEXEL}};
    const lm_tile *t = &view->tile;
    if (!read_struct(&view->tile, sizeof view->tile, tile))
        return refuse_struct("tile", error);
    if (rule != TILE_ANYWHERE) {
        if (!has_level(codec, t->level) || t->layer >= codec->layers)
            return fail(error, LM_ERROR_ARGUMENT, "a codec of %ux%u has no level %u of layer %u",
                        codec->width, codec->height, t->level, t->layer);
        view->level = level_size(codec, t->level);
    }
    if (!t->width || !t->height || (int64_t)t->x + t->width > view->level.width ||
        (int64_t)t->y + t->height > view->level.height)
        return fail(error, LM_ERROR_ARGUMENT, "the %ux%u tile at (%u, %u) is empty or not in %dx%d",
                    t->width, t->height, t->x, t->y, view->level.width, view->level.height);
    area b = view->bounds = (area){(int)t->x, (int)t->y, (int)t->width, (int)t->height};
    extent step = rule == TILE_OF_CELLS  ? (extent){codec->cell_width, codec->cell_height}
                  : rule == TILE_ALIGNED ? (extent){codec->tile_width, codec->tile_height}
                                         : (extent){1, 1};
    if (!is_on_grid(b.x, b.width, step.width, view->level.width) ||
        !is_on_grid(b.y, b.height, step.height, view->level.height))
        return fail(error, LM_ERROR_ARGUMENT,
                    "the %dx%d tile at (%d, %d) does not start and end at multiples of %dx%d",
                    b.width, b.height, b.x, b.y, step.width, step.height);
    return LM_OK;
}

/* The host's list needs no alignment either. */
static const void *entry_of(const void *list, uint32_t count, uint32_t index)
{
    const void *entry = NULL;
    if (list && index < count)
        memcpy(&entry, (const char *)list + index * sizeof entry, sizeof entry);
    return entry;
}

static bool holds(int64_t start, int64_t length, int from, int to, int side, bool wraps)
{
    bool spans_level = start <= 0 && start + length >= side;
    if (!wraps) {
        from = from < 0 ? 0 : from;
        to = to > side ? side : to;
    }
    return spans_level || (start <= from && start + length >= to);
}

static lm_status check_window(const window_need *need, int32_t x, int32_t y, uint32_t width,
                              uint32_t height, lm_error *error)
{
    area p = need->part;
    int a = need->apron;
    if (holds(x, width, p.x - a, p.x + p.width + a, need->whole.width, need->wraps) &&
        holds(y, height, p.y - a, p.y + p.height + a, need->whole.height, need->wraps))
        return LM_OK;
    return fail(error, LM_ERROR_ARGUMENT,
                "the window of '%s', %ux%u at (%d, %d), must hold %dx%d at (%d, %d) and an apron "
                "of %d",
                need->name, width, height, x, y, p.width, p.height, p.x, p.y, a);
}

static lm_status refuse_window(const char *name, lm_error *error)
{
    return fail(error, LM_ERROR_ARGUMENT,
                "the window of '%s' is missing, or lacks its struct_size "
                "or data",
                name);
}

static lm_status view_image(const void *theirs, const window_need *need, uint32_t channels,
                            lm_image *image, lm_error *error)
{
    if (!theirs && need->is_optional)
        return LM_OK;
    if (!read_struct(image, sizeof *image, theirs) || !image->data)
        return refuse_window(need->name, error);
    if (image->type > LM_TYPE_HALF || image->channels < channels || image->channels > 4)
        return fail(error, LM_ERROR_ARGUMENT, "'%s' must be float or half, with %u to 4 channels",
                    need->name, channels);
    if (!image->pixel_stride)
        image->pixel_stride = (int64_t)image->channels * (image->type == LM_TYPE_HALF ? 2 : 4);
    if (image->pixel_stride > INT32_MAX || image->pixel_stride < INT32_MIN)
        return fail(error, LM_ERROR_ARGUMENT, "the pixel stride of '%s' is too large", need->name);
    if (!image->row_stride)
        image->row_stride =
            image->width * (image->pixel_stride < 0 ? -image->pixel_stride : image->pixel_stride);
    return check_window(need, image->x, image->y, image->width, image->height, error);
}

lm_status view_input(tile_view *view, uint32_t index, const window_need *need, uint32_t channels,
                     lm_error *error)
{
    return view_image(entry_of(view->tile.inputs, view->tile.input_count, index), need, channels,
                      &view->inputs[index], error);
}

lm_status view_output(tile_view *view, uint32_t index, const char *name, area part, lm_error *error)
{
    if (part.width == 0 || part.height == 0)
        return LM_OK;
    window_need need = {name, part, 0, view->level, false, true};
    return view_image(entry_of(view->tile.outputs, view->tile.output_count, index), &need, 1,
                      &view->outputs[index], error);
}

lm_status view_outputs(const lm_codec *codec, tile_view *view, lm_error *error)
{
    lm_status status = LM_OK;
    for (uint32_t n = 0; n < codec->output_count && status == LM_OK; n++)
        status = view_output(view, n, codec->outputs[n].name, view->bounds, error);
    return status;
}

lm_status view_plane(const lm_codec *codec, tile_view *view, uint32_t index, int apron,
                     lm_error *error)
{
    const texture_plane *plane = &codec->set.planes[index];
    const storage *s = plane->job->storage;
    window_need need = {plane->name,
                        blocks_under(plane, view->level, view->bounds),
                        apron,
                        plane_blocks(plane, view->level),
                        s->codec->block_apron > 0,
                        false};
    if (apron == 0 && (need.part.width == 0 || need.part.height == 0))
        return LM_OK;
    lm_blocks *window = &view->planes[index];
    const void *theirs = entry_of(view->tile.planes, view->tile.plane_count, index);
    if (!read_struct(window, sizeof *window, theirs) || !window->data)
        return refuse_window(plane->name, error);
    if (!window->row_stride)
        window->row_stride = (int64_t)window->columns * s->info.block_bytes;
    return check_window(&need, window->column, window->row, window->columns, window->rows, error);
}
