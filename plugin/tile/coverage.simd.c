#include "tile/coverage.h"

static void clean_sample(float *sample, bool is_signed, bool counts, lm_tile_report *report)
{
    float value = *sample;
    if (value != value) {
        report->nan_samples += counts;
        *sample = 0;
    } else if (value > LARGEST_HALF || (is_signed && value < -LARGEST_HALF)) {
        report->overflowed_samples += counts;
        *sample = value > 0 ? LARGEST_HALF : -LARGEST_HALF;
    } else if (!is_signed && value <= 0) {
        report->negative_samples += counts && value < 0;
        *sample = 0;
    }
}

/* As unsigned integers, negative numbers, infinity and NaN all lie above the largest half. */
static bool is_row_clean(const float *row, int count, int32_t sign_mask)
{
    vint lowest = i_splat(0), highest = i_splat(0);
    if (count < LANES)
        return false;
    for (int x = 0; x < count; x += LANES) {
        vint bits = (vint)v_load(row + (x + LANES > count ? count - LANES : x)) & sign_mask;
        lowest = i_min(lowest, bits);
        highest = i_max(highest, bits);
    }
    return !mask_any(i_less(lowest, i_splat(0)) | i_less((vint)v_splat(LARGEST_HALF), highest));
}

void KERNEL(clean_samples)(const patch *image, int channels, bool is_signed, extent counted,
                           lm_tile_report *report)
{
    int margin = image->shape.margin, end = image->shape.width + margin;
    for (int c = 0; c < channels; c++)
        for (int y = -margin; y < image->shape.height + margin; y++) {
            float *row = image->channel[c] + (ptrdiff_t)y * image->stride;
            if (is_row_clean(row - margin, end + margin, is_signed ? INT32_MAX : -1))
                continue;
            for (int x = -margin; x < end; x++)
                clean_sample(row + x, is_signed,
                             x >= 0 && x < counted.width && y >= 0 && y < counted.height, report);
        }
}

void KERNEL(set_coverage)(const patch *image, const float *mask, int rule)
{
    const patch *light = LOCAL_COPY(image);
    FOR_PATCH (at, light, LANES) {
        vfloat coverage = v_splat(1);
        if (mask)
            coverage = v_clamp(v_load(mask + at), 0, 1);
        else if (rule == COVERAGE_NONBLACK)
            coverage = v_select(v_less(v_splat(0), peak_at(light, at)), coverage, v_splat(0));
        v_store(light->channel[3] + at, coverage);
    }
}

static void mark_unseen_past_level(const patch *light)
{
    const patch_shape *s = &light->shape;
    int end = s->width + s->margin;
    for (int y = -s->margin; y < s->height + s->margin; y++) {
        float *row = light->weight + (ptrdiff_t)y * light->stride;
        bool is_inside = s->y + y >= 0 && s->y + y < s->level_height;
        for (int x = -s->margin; x < (is_inside ? -s->x : end); x++)
            row[x] = UNSEEN_WEIGHT;
        for (int x = s->level_width - s->x; x < end; x++)
            row[x] = UNSEEN_WEIGHT;
    }
}

INLINE vfloat widest_of_three(const float *middle)
{
    return v_max3(v_load(middle - 1), v_load(middle), v_load(middle + 1));
}

void KERNEL(set_weights)(const patch *image, bool wraps)
{
    const patch *light = LOCAL_COPY(image);
    FOR_PATCH (at, light, LANES) {
        const float *here = light->channel[3] + at;
        vfloat weight = v_load(here) * v_load(here);
        vfloat near = v_max3(widest_of_three(here - light->stride), widest_of_three(here),
                             widest_of_three(here + light->stride));
        weight = v_max(weight, v_select(v_less(v_splat(0), near), v_splat(GUTTER_WEIGHT),
                                        v_splat(UNSEEN_WEIGHT)));
        v_store(light->weight + at, weight);
    }
    if (!wraps)
        mark_unseen_past_level(light);
}

void KERNEL(count_texels)(const patch *light, extent counted, float max_light,
                          lm_tile_report *report)
{
    vint covered = i_splat(0), clipped = i_splat(0);
    for (int y = 0; y < counted.height; y++)
        for (int x = 0; x < counted.width; x += LANES) {
            int at = y * light->stride + x;
            vmask counts =
                first_lanes(counted.width - x) & v_less(v_splat(0), v_load(light->channel[3] + at));
            vmask is_over = v_less(v_splat(max_light), peak_at(light, at));
            covered = i_select(counts, covered + 1, covered);
            clipped = i_select(counts & is_over, clipped + 1, clipped);
            if (mask_any(counts & is_over))
                v_store(light->channel[3] + at,
                        v_select(counts & is_over, v_splat(0), v_load(light->channel[3] + at)));
        }
    for (int lane = 0; lane < LANES; lane++) {
        report->covered_texels += (uint64_t)covered[lane];
        report->clipped_texels += (uint64_t)clipped[lane];
    }
}
