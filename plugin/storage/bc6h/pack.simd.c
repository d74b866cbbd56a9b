#include "storage/bc6h/search.h"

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

/* Removes a bit that is 0, in the lanes of the mask. */
INLINE vint drop_bit(vmask lanes, vint bits, int at)
{
    vint below = bits & i_splat((1 << at) - 1);
    return i_select(lanes, below | (bits - below) >> 1, bits);
}

/* An anchor's index lacks its top bit. That of a second region is texel 2, 8 or 15. */
void KERNEL(bc6h_pack)(uint32_t lanes, const region_map *map, const candidate *block,
                       const vfloat *positions, vuint words[4])
{
    const int regions = map->regions, width = bc6h_index_bits(regions);
    vint anchor = {0}, header[3] = {{0}};
    for (int lane = 0; lane < LANES && regions == 2; lane++)
        anchor[lane] = bptc_halves[(int)block->partition[lane]].anchor;
    vmask at_2 = i_equal(anchor, i_splat(2)), at_8 = i_equal(anchor, i_splat(8));
    vfloat of_anchor = v_select(at_2, positions[2], v_select(at_8, positions[8], positions[15]));
    vmask reversed = v_less(v_splat(regions == 2 ? 0.5f : 2), of_anchor);
    pack_headers(block, lanes, reversed, header);

    vuint halves[2] = {{0}};
    for (int i = 0; i < BLOCK_TEXELS; i++) {
        vint index = v_to_int(positions[i] * last_index(regions) + 0.5f);
        if (regions == 2)
            index = i_select(reversed & map->in_second[i], 7 - index, index);
        halves[i / 8] |= (vuint)index << (i % 8 * width);
    }
    memcpy(words, header, sizeof header);
    if (regions == 1) {
        words[2] |= halves[0] + (halves[0] & 7);
        words[3] = halves[1];
        return;
    }
    vuint first = (vuint)drop_bit(first_lanes(LANES), drop_bit(at_2, (vint)halves[0], 8), 2);
    vint second = drop_bit(at_8, (vint)halves[1], 2);
    words[2] |= first << 18;
    words[3] = first >> 14 | (vuint)i_select(at_2, second, second + second) << 8;
}
