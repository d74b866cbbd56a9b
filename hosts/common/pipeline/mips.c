#include "pipeline/mips.h"

#include <string.h>

#include "container/container.h"
#include "system/common.h"
#include "tiles/scratch.h"

enum {
    MAX_TEXEL_FLOATS = 4 * MAX_CODEC_IMAGES,
    /* Source texels around a box: those under the mip texels that touch it. */
    NEIGHBOUR_REACH = 2,
    MAX_TAPS = 3 + 2 * NEIGHBOUR_REACH
};

typedef struct worker_images {
    scratch_image reference, weights;
} worker_images;

struct mip_maker {
    const work *job;
    lm_codec *encoder;
    const row_source *source;
    row_source *next;
    const lm_mesh_v1 *mesh;    /* NULL if the encoder has none */
    bool takes_stitched_light; /* from the reference, in place of the first input's */
    bool black_is_unused;
    uint32_t coverage_at;           /* in a texel of the next level */
    float lowest[MAX_TEXEL_FLOATS]; /* that each float of a texel may be */
    float *strip;                   /* of the next level */
    worker_images images[];         /* for each worker */
};

/* The source texels under a mip texel, along one axis. */
typedef struct span {
    uint32_t first, count;
    float weights[MAX_TAPS];
} span;

typedef struct filter_input {
    const mip_maker *maker;
    const strip *rows;
    const scratch_image *coverage;
    bool takes_reference;
} filter_input;

/* The first mip texel whose box starts at or after a source texel. */
static uint32_t first_box_from(uint32_t texel, uint32_t side)
{
    return divide_up(texel * level_side(side, 1), side);
}

/* With an odd side a box is a little over two texels, and takes a part of those at its ends. */
static span box_of(uint32_t index, uint32_t side)
{
    if (side % 2 == 0)
        return (span){2 * index, 2, {0.5f, 0.5f}};
    uint32_t boxes = level_side(side, 1), start = index * side, end = start + side;
    span box = {.first = start / boxes};
    for (uint32_t at = box.first * boxes; at < end; at += boxes)
        box.weights[box.count++] =
            (float)(min_u32(at + boxes, end) - max_u32(at, start)) / (float)side;
    return box;
}

static span around(const span *box, uint32_t side)
{
    span wide = {.first = minus_u32(box->first, NEIGHBOUR_REACH)};
    wide.count = min_u32(box->first + box->count + NEIGHBOUR_REACH, side) - wide.first;
    for (uint32_t i = 0; i < wide.count; i++)
        wide.weights[i] = 1;
    return wide;
}

typedef int32_t lane_mask __attribute__((vector_size(16)));

/* One NaN or negative sample must not spoil its neighbours. NaN passes no test, and becomes 0. */
static inline rgba cleaned(rgba samples, rgba lowest)
{
    const rgba highest = {MAX_LIGHT, MAX_LIGHT, MAX_LIGHT, MAX_LIGHT};
    return (rgba)(((samples < lowest) & (lane_mask)lowest) |
                  ((samples > highest) & (lane_mask)highest) |
                  ((samples >= lowest) & (samples <= highest) & (lane_mask)samples));
}

/* Averages the four floats from `first` on, and returns the mean coverage. */
static inline float average_four(const filter_input *in, const span *columns, const span *rows,
                                 bool by_coverage, uint32_t first, float *mean)
{
    const row_source *source = in->maker->source;
    size_t floats = source->layout.floats;
    rgba sum = {0}, lowest = *(const rgba *)&in->maker->lowest[first];
    float area = 0, total = 0;
    for (uint32_t j = 0; j < rows->count; j++) {
        uint32_t y = rows->first + j;
        size_t row = (size_t)((int32_t)y - in->rows->window_y);
        const rgba *reference = scratch_at(in->coverage, columns->first, y);
        const float *texel = in->rows->texels + (row * source->width + columns->first) * floats;
        for (uint32_t i = 0; i < columns->count; i++, texel += floats) {
            float share = rows->weights[j] * columns->weights[i];
            float weight = by_coverage ? share * reference[i][3] : share;
            area += share;
            total += weight;
            sum += weight * cleaned(*(const rgba *)&texel[first], lowest);
        }
    }
    *(rgba *)&mean[first] = sum / (total > 0 ? total : 1);
    return total / area;
}

static void average_reference(const filter_input *in, const span *columns, const span *rows,
                              bool by_coverage, float light[3])
{
    rgba sum = {0};
    float total = 0;
    for (uint32_t j = 0; j < rows->count; j++) {
        const rgba *reference = scratch_at(in->coverage, columns->first, rows->first + j);
        for (uint32_t i = 0; i < columns->count; i++) {
            float weight =
                rows->weights[j] * columns->weights[i] * (by_coverage ? reference[i][3] : 1);
            total += weight;
            sum += weight * reference[i];
        }
    }
    for (int c = 0; c < 3 && total > 0; c++)
        light[c] = sum[c] / total;
}

/* A texel has at least four floats, so the last four can overlap those before them. */
static inline float average(const filter_input *in, const span *columns, const span *rows,
                            bool by_coverage, float *mean)
{
    uint32_t last = in->maker->source->layout.floats - 4;
    for (uint32_t first = 0; first < last; first += 4)
        average_four(in, columns, rows, by_coverage, first, mean);
    float coverage = average_four(in, columns, rows, by_coverage, last, mean);
    if (in->takes_reference)
        average_reference(in, columns, rows, by_coverage,
                          mean + in->maker->source->layout.inputs[0].first);
    return coverage;
}

static bool has_coverage(const scratch_image *coverage, const span *columns, const span *rows)
{
    for (uint32_t j = 0; j < rows->count; j++) {
        const rgba *reference = scratch_at(coverage, columns->first, rows->first + j);
        for (uint32_t i = 0; i < columns->count; i++) {
            if (reference[i][3] > 0)
                return true;
        }
    }
    return false;
}

static void filter_texel(const filter_input *in, const span *columns, const span *rows,
                         float *texel)
{
    const row_source *source = in->maker->source;
    float coverage = average(in, columns, rows, true, texel);
    if (coverage == 0) {
        /* Beside a chart it takes the chart's colour, since the sampler will blend it in. */
        span wide_columns = around(columns, source->width),
             wide_rows = around(rows, source->height);
        if (has_coverage(in->coverage, &wide_columns, &wide_rows))
            average(in, &wide_columns, &wide_rows, true, texel);
        else
            average(in, columns, rows, false, texel);
    }
    texel[in->maker->coverage_at] = coverage;
}

static void uncover_black(const lm_image *reference)
{
    rgba *texels = reference->data;
    for (size_t i = 0; i < (size_t)reference->width * reference->height; i++) {
        if (texels[i][0] + texels[i][1] + texels[i][2] == 0)
            texels[i][3] = 0;
    }
}

/* With a mesh, the reference's coverage gives way to the area that each texel shows. */
static bool read_reference(const mip_maker *maker, const lm_tile *tile, worker_images *images,
                           host_error *error)
{
    rectangle area =
        grow_tile(tile, NEIGHBOUR_REACH, MIP_MARGIN, maker->source->width, maker->source->height);
    /* Only level 0 is stitched, so on a mesh the others need nothing of the reference. */
    bool has_light = !maker->mesh || tile->level == 0;
    scratch_image *weighed = has_light ? &images->weights : &images->reference;
    if ((has_light && !scratch_fill(&images->reference, maker->job->api->reference_tile,
                                    maker->encoder, tile, area, error)) ||
        (maker->mesh &&
         !scratch_fill(weighed, maker->mesh->surface_tile, maker->encoder, tile, area, error)))
        return false;
    rgba *texels = images->reference.image.data;
    const rgba *weights = weighed->image.data;
    for (size_t i = 0; maker->mesh && i < (size_t)area.width * area.height; i++)
        texels[i][3] = weights[i][0];
    if (maker->black_is_unused)
        uncover_black(&images->reference.image);
    return true;
}

bool mip_filter_tile(mip_maker *maker, const strip *rows, const lm_tile *tile, uint32_t worker,
                     host_error *error)
{
    uint32_t width = maker->source->width, height = maker->source->height;
    filter_input in = {maker, rows, &maker->images[worker].reference,
                       maker->takes_stitched_light && tile->level == 0};
    if (!read_reference(maker, tile, &maker->images[worker], error))
        return false;
    uint32_t left = first_box_from(tile->x, width);
    uint32_t right = first_box_from(tile->x + tile->width, width);
    uint32_t bottom = first_box_from(tile->y + tile->height, height);
    for (uint32_t y = first_box_from(tile->y, height); y < bottom; y++) {
        span box_rows = box_of(y, height);
        float *row =
            maker->strip + (y - first_box_from(rows->y, height)) * rows_floats(maker->next);
        for (uint32_t x = left; x < right; x++) {
            span box_columns = box_of(x, width);
            filter_texel(&in, &box_columns, &box_rows,
                         row + (size_t)x * maker->next->layout.floats);
        }
    }
    return true;
}

bool mip_finish_strip(mip_maker *maker, const strip *rows, host_error *error)
{
    uint32_t top = first_box_from(rows->y, maker->source->height);
    uint32_t bottom = first_box_from(rows->y + rows->height, maker->source->height);
    return rows_store(maker->next, rows->layer, top, bottom - top, maker->strip, error);
}

/* Gives the layout a mask, and finds the range of each float. */
static void lay_out_next(mip_maker *maker, texel_layout *layout)
{
    maker->coverage_at = layout->inputs[0].first + 3;
    for (uint32_t i = 0; i < layout->input_count; i++) {
        struct texel_input *input = &layout->inputs[i];
        bool is_positive = (input->flags & (LM_IMAGE_LIGHT | LM_IMAGE_SIGNED)) == LM_IMAGE_LIGHT;
        for (uint32_t c = 0; c < input->channels; c++)
            maker->lowest[input->first + c] = is_positive ? 0 : -MAX_LIGHT;
        if (!(input->flags & LM_IMAGE_COVERAGE))
            continue;
        /* The mask overrides the first input's alpha, so it can take that float. */
        if (!input->channels)
            *input = (struct texel_input){maker->coverage_at, 1, input->flags};
        maker->coverage_at = input->first;
    }
}

static void look_for_mesh(mip_maker *maker)
{
    const lm_plugin_v1 *api = maker->job->api;
    const void *found;
    lm_codec_info codec = ABI_STRUCT(lm_codec_info);
    if (api->get_extension(LM_MESH_EXTENSION, &found, NULL) != LM_OK ||
        ((const lm_mesh_v1 *)found)->fit_info(maker->encoder, &ABI_STRUCT(lm_mesh_fit), NULL) !=
            LM_OK ||
        api->codec_info(maker->encoder, &codec, NULL) != LM_OK)
        return;
    maker->mesh = found;
    /* The light of a set that is fitted from another kind is none of its inputs. */
    maker->takes_stitched_light =
        codec.output_count == 1 || strcmp(codec.layout, codec.source) == 0;
}

mip_maker *mip_maker_open(const work *job, lm_codec *encoder, const row_source *source,
                          bool black_is_unused, uint32_t strip_height, const char *output,
                          host_error *error)
{
    size_t scratch_bytes = pool_size(job->workers) * sizeof(worker_images);
    mip_maker *maker = allocate_zeroed(1, sizeof *maker + scratch_bytes, error);
    if (!maker)
        return NULL;
    maker->job = job;
    maker->encoder = encoder;
    maker->source = source;
    maker->black_is_unused = black_is_unused;
    look_for_mesh(maker);
    row_source shape = *source;
    shape.width = level_side(source->width, 1);
    shape.height = level_side(source->height, 1);
    lay_out_next(maker, &shape.layout);
    maker->next = rows_stored(&shape, output, error);
    if (maker->next)
        maker->strip =
            allocate_zeroed((strip_height / 2 + 1) * rows_floats(&shape), sizeof(float), error);
    if (maker->strip)
        return maker;
    rows_close(mip_maker_close(maker));
    return NULL;
}

row_source *mip_maker_close(mip_maker *maker)
{
    if (!maker)
        return NULL;
    row_source *next = maker->next;
    for (uint32_t i = 0; i < pool_size(maker->job->workers); i++) {
        free(maker->images[i].reference.image.data);
        free(maker->images[i].weights.image.data);
    }
    free(maker->strip);
    free(maker);
    return next;
}
