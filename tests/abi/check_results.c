/* Results depend on the texels and the request alone. */
#include <fenv.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "checks.h"

static void run_backwards(session *s, tile_call call, uint32_t scale)
{
    for (uint32_t i = tile_count(s, scale); i-- > 0;) {
        lm_tile tile = tile_at(s, scale, i);
        OK(call(s->codec, &tile, ERR));
    }
}

void check_tile_order(const subject *what)
{
    lm_encoder_request request = request_for(what);
    session s;
    session_open(&s, &request);
    run_backwards(&s, lm->analyse_tile, 1);
    OK(lm->finish_analysis(s.codec, ERR));
    run_backwards(&s, lm->encode_tile, 2);
    run_backwards(&s, lm->decode_tile, 3);
    check_same(outcome_of(&s), plain_outcome(&request));
    session_close(&s);
}

enum { GAP = 3, FILL = 0xa5 };

/* A grid of cells at odd addresses, bottom row first, with gaps that must stay as they are. */
typedef struct scattered {
    uint8_t *memory, *first;
    size_t bytes, cell_bytes, columns, rows;
    int64_t cell_stride, row_stride;
} scattered;

static scattered scatter(size_t cell_bytes, size_t columns, size_t rows)
{
    size_t cell = cell_bytes + GAP, row = cell * columns + GAP;
    scattered grid = {zeroed(1 + row * rows), .bytes = 1 + row * rows, .cell_bytes = cell_bytes,
                      .columns = columns, .rows = rows};
    memset(grid.memory, FILL, grid.bytes);
    grid.first = grid.memory + 1 + row * (rows - 1) + cell * (columns - 1);
    grid.cell_stride = -(int64_t)cell;
    grid.row_stride = -(int64_t)row;
    return grid;
}

static uint8_t *cell_at(const scattered *grid, size_t index)
{
    return grid->first + (int64_t)(index / grid->columns) * grid->row_stride +
           (int64_t)(index % grid->columns) * grid->cell_stride;
}

/* Packs the cells into `packed`, if there is one, and frees the grid. */
static void gather(scattered *grid, uint8_t *packed)
{
    for (size_t i = 0; i < grid->columns * grid->rows; i++) {
        if (packed)
            memcpy(packed + i * grid->cell_bytes, cell_at(grid, i), grid->cell_bytes);
        memset(cell_at(grid, i), FILL, grid->cell_bytes);
    }
    for (size_t i = 0; i < grid->bytes; i++)
        CHECK(grid->memory[i] == FILL);
    free(grid->memory);
}

/* The test pattern is exact in half floats. */
static uint16_t exact_half(float value)
{
    int exponent;
    frexpf(value, &exponent);
    exponent = value == 0 || exponent < -13 ? -13 : exponent;
    float steps = ldexpf(fabsf(value), 11 - exponent);
    CHECK(steps == floorf(steps));
    return (uint16_t)((value < 0) << 15 | (((exponent + 13) << 10) + (int)steps));
}

static lm_image scatter_image(const lm_image *image, uint32_t type, scattered *grid)
{
    size_t sample_bytes = type == LM_TYPE_HALF ? 2 : 4;
    *grid = scatter(sample_bytes * image->channels, image->width, image->height);
    const float *samples = image->data;
    for (size_t i = 0; type == LM_TYPE_HALF && i < image_bytes(image) / sizeof(float); i++) {
        uint16_t half = exact_half(samples[i]);
        memcpy(cell_at(grid, i / image->channels) + i % image->channels * 2, &half, 2);
    }
    lm_image window = *image;
    window.type = type;
    window.data = grid->first;
    window.pixel_stride = grid->cell_stride;
    window.row_stride = grid->row_stride;
    return window;
}

void check_misaligned_windows(const subject *what)
{
    lm_encoder_request request = request_for(what);
    session s;
    session_open(&s, &request);
    scattered input_grids[MAX_LIST] = {0}, plane_grids[MAX_LIST] = {0};
    scattered output_grids[MAX_LIST] = {0};
    lm_image inputs[MAX_LIST], outputs[MAX_LIST];
    lm_blocks planes[MAX_LIST];
    for (uint32_t i = 0; i < MAX_LIST; i++) {
        if (s.input_list[i]) {
            inputs[i] = scatter_image(&s.inputs[i], LM_TYPE_HALF, &input_grids[i]);
            s.input_list[i] = &inputs[i];
        }
        if (s.output_list[i]) {
            outputs[i] = scatter_image(&s.outputs[i], LM_TYPE_FLOAT, &output_grids[i]);
            s.output_list[i] = &outputs[i];
        }
        if (s.plane_list[i]) {
            planes[i] = s.planes[i];
            plane_grids[i] = scatter(plane_bytes(&s, i) / planes[i].rows, 1, planes[i].rows);
            planes[i].data = plane_grids[i].first;
            planes[i].row_stride = plane_grids[i].row_stride;
            s.plane_list[i] = &planes[i];
        }
    }
    run_whole(&s);
    for (uint32_t i = 0; i < MAX_LIST; i++) {
        gather(&input_grids[i], NULL);
        gather(&plane_grids[i], s.planes[i].data);
        gather(&output_grids[i], s.outputs[i].data);
    }
    check_same(outcome_of(&s), plain_outcome(&request));
    session_close(&s);
}

/* Engines flush denormals, and applications take the user's locale, which may have a decimal
 * comma. The plugin must neither depend on these nor change them. */
void check_process_modes(const subject *what)
{
    lm_encoder_request request = request_for(what);
    outcome wanted = plain_outcome(&request);

    fenv_t saved;
    fegetenv(&saved);
    fesetround(FE_UPWARD);
#ifdef __SSE__
    const unsigned flush_denormals = 0x8040;
    _mm_setcsr(_mm_getcsr() | flush_denormals);
#endif
    setlocale(LC_ALL, "");
    outcome got = plain_outcome(&request);
    setlocale(LC_ALL, "C");
    CHECK(fegetround() == FE_UPWARD);
#ifdef __SSE__
    CHECK((_mm_getcsr() & flush_denormals) == flush_denormals);
#endif
    fesetenv(&saved);
    check_same(got, wanted);
}
