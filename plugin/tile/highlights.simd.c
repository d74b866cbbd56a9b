#include "tile/highlights.h"

#include "encoding/transfer_resolve.h"

/* Times white. Storages that are not float promise less: they spend few bits on highlights. */
#define BRIGHT_LIGHT(storage) ((storage)->info.flags & LM_STORAGE_FLOAT ? 8.0f : 32.0f)
/* A channel may be off by this share of itself, or of a quarter of the brightest channel. */
#define TOLERANCE 0.25f

INLINE vmask bright_at(const light_coder *coder, const patch *light, int x, int y, int end)
{
    int at = y * light->stride + x;
    vfloat bright =
        v_splat(BRIGHT_LIGHT(coder->planes[0].storage) / coder->settings.value[OPTION_EXPOSURE]);
    return first_lanes(end - x) & v_less_equal(bright, peak_at(light, at)) &
           v_less(v_splat(0), v_load(light->channel[3] + at));
}

/* The whole blocks of `rows` from its first bright texel to its last. It may be empty. */
static area bright_span(const light_coder *coder, const patch *light, area rows, int block_width)
{
    int first = rows.width, last = -1;
    for (int y = rows.y; y < rows.y + rows.height; y++)
        for (int x = 0; x < rows.width; x += LANES)
            for (uint32_t lanes = mask_bits(bright_at(coder, light, x, y, rows.width)); lanes;
                 lanes &= lanes - 1) {
                int column = x + __builtin_ctz(lanes);
                first = column < first ? column : first;
                last = column > last ? column : last;
            }
    first -= first % block_width;
    return (area){first, rows.y, last < 0 ? 0 : last + 1 - first, rows.height};
}

static uint64_t count_in_span(const light_coder *coder, const patch *light, area span,
                              const patch *decoded)
{
    uint64_t count = 0;
    for (int y = 0; y < span.height; y++)
        for (int x = 0; x < span.width; x += LANES) {
            int at = (span.y + y) * light->stride + span.x + x;
            vmask is_lost = {0};
            for (int c = 0; c < 3; c++) {
                vfloat source = v_load(light->channel[c] + at);
                vfloat miss = v_load(decoded->channel[c] + (y * decoded->stride + x)) - source;
                is_lost |=
                    v_less(v_max(source, peak_at(light, at) * 0.25f) * TOLERANCE, v_abs(miss));
            }
            is_lost &= bright_at(coder, light, span.x + x, span.y + y, span.x + span.width);
            count += (uint64_t)__builtin_popcount(mask_bits(is_lost));
        }
    return count;
}

lm_status KERNEL(count_lost_highlights)(const light_coder *coder, const patch *light,
                                        extent counted, const block_window *blocks,
                                        workspace *space, lm_tile_report *report)
{
    const storage_job *job = &coder->planes[0];
    /* Light that also depends on other tiles' blocks cannot be decoded here. */
    if (coder->plane_count > 1 || job->storage->codec->block_apron)
        return LM_OK;
    const int width = blocks->block_width, height = blocks->block_height, taken = space->taken;
    for (int y = 0; y < counted.height; y += height) {
        area rows = {0, y, counted.width,
                     y + height < counted.height ? height : counted.height - y};
        area span = bright_span(coder, light, rows, width);
        if (span.width == 0)
            continue;
        block_window some = *blocks;
        some.data = block_at(blocks, span.x / width, y / height);
        some.columns = (span.width + width - 1) / width;
        some.rows = 1;
        patch_shape shape = {.width = some.columns * width, .height = height};
        patch stored, decoded;
        space->taken = taken;
        if (!take_patch(space, &shape, &stored) || !take_patch(space, &shape, &decoded))
            return LM_ERROR_MEMORY;
        lm_status status = decode_storage(job, &some, &stored, space);
        if (status != LM_OK)
            return status;
        if (job->storage->info.flags & LM_STORAGE_SRGB)
            KERNEL(apply_srgb)(&stored);
        resolve_light(coder, &stored, &decoded);
        report->clipped_texels += count_in_span(coder, light, span, &decoded);
    }
    return LM_OK;
}
