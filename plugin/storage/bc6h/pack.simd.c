#include "storage/bc6h/search.h"

/* The lanes whose second region must run the other way for its anchor's top bit to be 0. */
static vmask reversed_lanes(const candidate *block, const vfloat *positions)
{
    vint partition = v_to_int(block->partition);
    vfloat anchor = {0};
    for (int lane = 0; lane < LANES; lane++)
        anchor[lane] = positions[bptc_halves[partition[lane]].anchor][lane];
    return v_less(v_splat(0.5f), anchor);
}

/* The bits before the indices, in every lane as if it had this mode. */
static void pack_header(const bc6h_mode *mode, const vint fields[BC6H_FIELDS], vuint words[3])
{
    words[0] = (vuint)i_splat(mode->tag);
    words[1] = words[2] = (vuint){0};
    int at = mode->tag_bits;
    for (const bc6h_run *run = mode->runs; run->length; at += run->length, run++) {
        vint field = fields[run->field];
        if (run->field >= 3 && run->field < BC6H_PARTITION_FIELD && mode->delta_bits[0])
            field -= fields[run->field % 3];
        vuint bits = (vuint)field >> run->lowest_bit & ((1u << run->length) - 1);
        words[at / 32] |= bits << at % 32;
        if (at % 32 + run->length > 32)
            words[at / 32 + 1] |= bits >> (32 - at % 32);
    }
}

static void pack_headers(const candidate *block, uint32_t lanes, vmask reversed, vint header[3])
{
    vint fields[BC6H_FIELDS];
    for (int c = 0; c < 3; c++)
        for (int end = 0; end < 2; end++) {
            const vfloat(*second)[3] = block->codes.at[1];
            fields[3 * end + c] = v_to_int(block->codes.at[0][end][c]);
            fields[6 + 3 * end + c] =
                v_to_int(v_select(reversed, second[1 - end][c], second[end][c]));
        }
    fields[BC6H_PARTITION_FIELD] = v_to_int(block->partition);
    for (int m = 0; m < BC6H_MODES; m++) {
        vmask in_mode = v_equal(block->grid.mode, v_splat((float)m));
        if (!(mask_bits(in_mode) & lanes))
            continue;
        vuint words[3];
        pack_header(&bc6h_modes[m], fields, words);
        for (int w = 0; w < 3; w++)
            header[w] = i_select(in_mode, (vint)words[w], header[w]);
    }
}

/* Removes a bit that is 0. */
static uint64_t drop_bit(uint64_t bits, int at)
{
    uint64_t below = bits & ((UINT64_C(1) << at) - 1);
    return below | (bits - below) >> 1;
}

void KERNEL(bc6h_store)(const batch *b, uint32_t lanes, const region_map *map,
                        const candidate *block, const vfloat *positions)
{
    const int regions = map->regions, width = bc6h_index_bits(regions);
    vmask reversed = regions == 2 ? reversed_lanes(block, positions) : (vmask){0};
    vint header[3] = {{0}};
    pack_headers(block, lanes, reversed, header);

    vuint halves[2] = {{0}};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vint index = v_to_int(positions[i] * last_index(regions) + 0.5f);
        if (regions == 2)
            index = i_select(reversed & map->in_second[i], 7 - index, index);
        halves[i / 8] |= (vuint)index << (i % 8 * width);
    }
    for (; lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        uint64_t indices = halves[0][lane] | (uint64_t)halves[1][lane] << (8 * width);
        if (regions == 2)
            indices = drop_bit(indices, 3 * bptc_halves[(int)block->partition[lane]].anchor + 2);
        indices = drop_bit(indices, width - 1) << (regions == 2 ? 18 : 1);
        uint64_t words[2] = {(uint32_t)header[0][lane] | (uint64_t)(uint32_t)header[1][lane] << 32,
                             (uint32_t)header[2][lane] | indices};
        memcpy(b->blocks[lane], words, sizeof words);
    }
}
