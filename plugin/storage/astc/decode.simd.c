/* One block at a time, with a row of its texels across the lanes. */
#include "simd/look_up.h"
#include "storage/astc/codec.h"
#include "storage/astc/endpoints.h"

/* Lanes past the end of a row repeat its last texel. */
enum { ROW_LANES = 16, ROW_VECTORS = ROW_LANES / LANES };

typedef struct decoder {
    const astc_codes *codes;
    astc_size size;
    astc_decoding byte_decoding;
    bool takes_log;
    vint columns[ROW_VECTORS];
    vint column_places[ASTC_MOST_SIDE + 1][ROW_VECTORS]; /* by the grid's width */
} decoder;

/* A weighted block, ready for look-ups. */
typedef struct block_tables {
    astc_weight_mode mode;
    astc_sawteeth teeth;
    int second_channel;
    float weights[2][ASTC_MOST_WEIGHTS + 2 * ROW_LANES];
    float dark[4][8], rise[4][8], is_log[4][8]; /* by channel and region */
    bool has_log[4];
} block_tables;

static const float error_color[4] = {1, 0, 1, 1};

static void fill_block(astc_size size, const float color[4], const patch *stored, int at)
{
    for (int c = 0; c < 4; c++)
        for (int y = 0; y < size.height; y++)
            for (int x = 0; x < size.width; x++)
                stored->channel[c][at + y * stored->stride + x] = color[c];
}

static float constant_sample(const decoder *d, const astc_block *block, int c)
{
    int code = block->constant[c], magnitude = code & 0x7fff;
    if (block->kind == ASTC_CONSTANT)
        return sample_of_code(d->byte_decoding,
                              i_splat(d->byte_decoding == DECODE_HALF ? code : code >> 8))[0];
    if (block->kind == ASTC_ILLEGAL || !d->takes_log || magnitude > 0x7c00)
        return error_color[c];
    float value = v_from_half_bits(i_splat(magnitude < 0x7c00 ? magnitude : 0x7bff))[0];
    return code == magnitude ? value : -value;
}

static void tabulate_block(const decoder *d, const astc_block *block, block_tables *tables)
{
    int planes = tables->mode.planes, points = astc_weight_count(&tables->mode) / planes;
    for (int plane = 0; plane < planes; plane++)
        for (int n = 0; n < points; n++)
            tables->weights[plane][n] = block->weights[n * planes + plane];
    tables->teeth = sawteeth_of_seed(block->seed, block->regions, d->size);
    tables->second_channel = planes == 2 ? block->second_channel : -1;
    memset(tables->has_log, 0, sizeof tables->has_log);
    const uint8_t *values = block->values;
    for (int region = 0; region < block->regions; region++) {
        int mode = block->endpoint_modes[region], ends[2][4];
        bool is_refused = is_log_mode(mode) && !d->takes_log;
        unpack_astc_endpoints(mode, values, ends);
        values += astc_value_count(mode);
        for (int c = 0; c < 4; c++) {
            bool is_log = !is_refused && (c < 3 ? is_log_mode(mode) : mode == ENDS_LOG_RGBA);
            tables->dark[c][region] = 64 * (is_refused ? 255 * error_color[c] : (float)ends[0][c]);
            tables->rise[c][region] = is_refused ? 0 : (float)(ends[1][c] - ends[0][c]);
            tables->is_log[c][region] = is_log;
            tables->has_log[c] |= is_log;
        }
    }
}

INLINE vfloat infill(const float *grid, int width, vint across, int down)
{
    vint shares[4];
    infill_shares(across & 15, i_splat(down & 15), shares);
    const float *row = grid + (down >> 4) * width;
    vfloat sum = v_splat(8);
    UNROLL
    for (int n = 0; n < 4; n++)
        sum += look_up_16(row + n / 2 * width + n % 2, across >> 4) * i_to_float(shares[n]);
    return i_to_float(v_to_int(sum) >> 4);
}

INLINE void decode_texels(const decoder *d, const block_tables *tables, int vector, int y,
                          float rows[4][ROW_LANES])
{
    astc_size grid = tables->mode.grid;
    vint across = d->column_places[grid.width][vector];
    int down = place_on_grid(y, d->size.height, grid.height);
    vfloat first = infill(tables->weights[0], grid.width, across, down);
    vint region = region_at(&tables->teeth, d->columns[vector], i_splat(y));
    for (int c = 0; c < 4; c++) {
        vfloat weight = c == tables->second_channel
                            ? infill(tables->weights[1], grid.width, across, down)
                            : first;
        vfloat blend =
            look_up_8(tables->dark[c], region) + look_up_8(tables->rise[c], region) * weight;
        vfloat sample = sample_of_code(d->byte_decoding, code_of_blend(d->byte_decoding, blend));
        if (tables->has_log[c])
            sample = v_select(v_less(v_splat(0), look_up_8(tables->is_log[c], region)),
                              sample_of_code(DECODE_LOG, code_of_blend(DECODE_LOG, blend)), sample);
        v_store(rows[c] + vector * LANES, sample);
    }
}

static void decode_block(const decoder *d, const uint8_t *bytes, block_tables *tables,
                         const patch *stored, int at)
{
    astc_block block = {0};
    unpack_astc(d->codes, d->size, bytes, &block, &tables->mode);
    if (block.kind != ASTC_WEIGHTED) {
        float color[4];
        for (int c = 0; c < 4; c++)
            color[c] = constant_sample(d, &block, c);
        fill_block(d->size, color, stored, at);
        return;
    }
    tabulate_block(d, &block, tables);
    for (int y = 0; y < d->size.height; y++, at += stored->stride) {
        float rows[4][ROW_LANES];
        for (int vector = 0; vector * LANES < d->size.width; vector++)
            decode_texels(d, tables, vector, y, rows);
        for (int c = 0; c < 4; c++) {
            for (int x = 0; x < d->size.width - 4; x += 4)
                memcpy(stored->channel[c] + at + x, rows[c] + x, sizeof(float[4]));
            memcpy(stored->channel[c] + at + d->size.width - 4, rows[c] + d->size.width - 4,
                   sizeof(float[4]));
        }
    }
}

lm_status KERNEL(decode_astc)(const storage_job *job, const block_window *blocks,
                              const patch *stored, workspace *space)
{
    (void)space;
    decoder d = {.codes = &plan_of(job)->codes,
                 .size = plan_of(job)->size,
                 .byte_decoding = decoding_of_bytes(job),
                 .takes_log = holds_floats(job)};
    for (int n = 0; n < ROW_LANES; n++) {
        int x = n < d.size.width ? n : d.size.width - 1;
        d.columns[n / LANES][n % LANES] = x;
        for (int width = 2; width <= d.size.width; width++)
            d.column_places[width][n / LANES][n % LANES] = place_on_grid(x, d.size.width, width);
    }
    block_tables tables = {0};
    for (int row = 0; row < blocks->rows; row++)
        for (int column = 0; column < blocks->columns; column++)
            decode_block(&d, block_at(blocks, column, row), &tables, stored,
                         row * d.size.height * stored->stride + column * d.size.width);
    return LM_OK;
}
