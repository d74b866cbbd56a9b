#include "codec/sampler.h"

#include "encoding/transfer_resolve.h"

/* Points `out` at a copy of its blocks and their apron, so that the decoder need not know of the
 * level's edges. */
static bool gather_wrapped(const texture_plane *plane, const lm_blocks *window, extent whole,
                           area blocks, block_window *out, workspace *space)
{
    int apron = plane->job->storage->codec->block_apron;
    int bytes = (int)plane->job->storage->info.block_bytes;
    ptrdiff_t row_stride = (ptrdiff_t)(blocks.width + 2 * apron) * bytes;
    uint8_t *copy = workspace_take(space, (size_t)(row_stride * (blocks.height + 2 * apron)));
    if (!copy)
        return false;
    out->data = copy + apron * (row_stride + bytes);
    out->row_stride = row_stride;
    for (int row = -apron; row < blocks.height + apron; row++)
        for (int column = -apron; column < blocks.width + apron; column++) {
            area one = {wrap_into(blocks.x + column, whole.width, window->column, window->columns),
                        wrap_into(blocks.y + row, whole.height, window->row, window->rows), 1, 1};
            memcpy(block_at(out, column, row), blocks_in(window, plane, one).data, (size_t)bytes);
        }
    return true;
}

static lm_status decode_blocks(const texture_plane *plane, const lm_blocks *window, extent level,
                               area blocks, const patch_shape *shape, patch *out, workspace *space)
{
    const storage *s = plane->job->storage;
    block_window stored = blocks_in(window, plane, blocks);
    if (!take_patch(space, shape, out) ||
        (s->codec->block_apron &&
         !gather_wrapped(plane, window, plane_blocks(plane, level), blocks, &stored, space)))
        return LM_ERROR_MEMORY;
    lm_status status = decode_storage(plane->job, &stored, out, space);
    if (status == LM_OK && s->info.flags & LM_STORAGE_SRGB)
        KERNEL_FOR(plane->job->cpu, apply_srgb)(out);
    return status;
}

static patch_shape shape_of_blocks(const texture_plane *plane, extent level, area blocks)
{
    const lm_storage_info *s = &plane->job->storage->info;
    int width = (int)s->block_width, height = (int)s->block_height;
    area texels = {blocks.x * width, blocks.y * height, blocks.width * width,
                   blocks.height * height};
    return exact_shape(plane_texels(plane, level), texels);
}

lm_status sample_blocks(const texture_plane *plane, const lm_blocks *window, extent level,
                        area part, patch *out, workspace *space)
{
    area blocks = blocks_under(plane, level, part);
    patch_shape shape = shape_of_blocks(plane, level, blocks);
    return decode_blocks(plane, window, level, blocks, &shape, out, space);
}

typedef struct blend {
    int first, second;
    float fraction;
} blend;

/* The two texels of a smaller side around the centre of texel `at`, counted from `origin`. */
static blend blend_at(int at, int side, int small_side, int origin)
{
    double place = ((at < side ? at : side - 1) + 0.5) * small_side / side - 0.5;
    int first = place < 0 ? 0 : (int)place, second = first + (first + 1 < small_side);
    return (blend){first - origin, second - origin, place < 0 ? 0 : (float)(place - first)};
}

static void magnify(const patch *small, const patch *out)
{
    const patch_shape *from = &small->shape, *to = &out->shape;
    for (int x = 0; x < to->width; x++) {
        blend u = blend_at(to->x + x, to->level_width, from->level_width, from->x);
        for (int y = 0; y < to->height; y++) {
            blend v = blend_at(to->y + y, to->level_height, from->level_height, from->y);
            for (int c = 0; c < 4; c++) {
                const float *above = small->channel[c] + (ptrdiff_t)v.first * small->stride;
                const float *below = small->channel[c] + (ptrdiff_t)v.second * small->stride;
                float top = above[u.first] + (above[u.second] - above[u.first]) * u.fraction;
                float bottom = below[u.first] + (below[u.second] - below[u.first]) * u.fraction;
                out->channel[c][y * out->stride + x] = top + (bottom - top) * v.fraction;
            }
        }
    }
}

lm_status sample_plane(const texture_plane *plane, const lm_blocks *window, area part,
                       const patch_shape *shape, patch *out, workspace *space)
{
    extent level = {shape->level_width, shape->level_height};
    area blocks = blocks_under(plane, level, part);
    if (plane->size_shift == 0)
        return decode_blocks(plane, window, level, blocks, shape, out, space);

    blocks = grown_within(blocks, block_apron(plane), plane_blocks(plane, level));
    patch_shape small_shape = shape_of_blocks(plane, level, blocks);
    patch small;
    lm_status status = decode_blocks(plane, window, level, blocks, &small_shape, &small, space);
    if (status == LM_OK && !take_patch(space, shape, out))
        status = LM_ERROR_MEMORY;
    if (status == LM_OK)
        magnify(&small, out);
    return status;
}
