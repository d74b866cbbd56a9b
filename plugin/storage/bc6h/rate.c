/* BC6H's blocks of one region, for the search for fewer bytes. A level is the bits of a half float
 * over 1024, with its sign. */
#include "storage/bc6h/format.h"
#include "storage/bptc_indices.h"
#include "storage/codecs.h"

static float level_unit(bool is_signed)
{
    return is_signed ? 31 / 32768.0f : 31 / 65536.0f;
}

static void to_levels(float *samples, int count)
{
    for (int n = 0; n < count; n += LANES) {
        vfloat sample = v_load(samples + n), level = half_level(v_abs(sample));
        v_store(samples + n, v_select(v_less(sample, v_splat(0)), -level, level));
    }
}

static bool read_line(const void *job, const uint8_t *block, part_line *line)
{
    const bool is_signed = is_signed_bc6h(job);
    int fields[BC6H_FIELDS] = {0};
    if (!read_bc6h_line(block, is_signed, fields))
        return false;
    const quad start = {(float)fields[0], (float)fields[1], (float)fields[2]},
               end = {(float)fields[3], (float)fields[4], (float)fields[5]};
    line->ends = (line_ends){start * level_unit(is_signed), (end - start) * level_unit(is_signed)};
    line->start_form = block[0] & 31;
    read_bptc_indices(block, line);
    return true;
}

static bool write_indices(const void *job, const indices_wish *wish, uint8_t *block)
{
    (void)job;
    if (!wish->keeps_ends)
        block[0] = bc6h_modes[BC6H_TWO_REGION_MODES].tag;
    write_bptc_indices(wish, block);
    return true;
}

static end_lattice lattice_of(const bc6h_mode *mode, bool is_signed, quad middle)
{
    const float codes = (float)(1 << mode->endpoint_bits), half = codes < 65536 ? 0.5f : 0;
    return (end_lattice){quad_of(level_unit(is_signed) * 65536 / codes),
                         quad_select(middle < 0, quad_of(-half), quad_of(half)),
                         quad_of(is_signed ? 1 - codes / 2 : 0),
                         quad_of((is_signed ? codes / 2 : codes) - 1)};
}

static bool is_within_reach(const bc6h_mode *mode, quad steps)
{
    const float reach = mode->delta_bits[0] ? (float)(1 << (mode->delta_bits[0] - 1)) : 1e9f;
    const quad_mask fits = (steps >= -reach) & (steps <= reach - 1);
    return fits[0] && fits[1] && fits[2];
}

static void pack_ends(const bc6h_mode *mode, const quad codes[2], uint8_t *block)
{
    uint32_t fields[6];
    for (int c = 0; c < 3; c++) {
        fields[c] = (uint32_t)(int)codes[0][c];
        fields[3 + c] = (uint32_t)(int)codes[1][c] - (mode->delta_bits[0] ? fields[c] : 0);
    }
    /* All that follows the tag, which leaves room for the 65th bit. */
    uint64_t bits = 0;
    int at = 0;
    for (const bc6h_run *run = mode->runs; run->length; at += run->length, run++)
        bits |= (uint64_t)(fields[run->field] >> run->lowest_bit & ((1u << run->length) - 1)) << at;
    memcpy(block, &(uint64_t){bits << mode->tag_bits | mode->tag}, sizeof bits);
    block[8] = (uint8_t)((block[8] & 0xfe) | bits >> (64 - mode->tag_bits));
}

/* The finest mode that holds the ends, and then the next. A kept run needs the block's own. */
static bool write_ends(const void *job, const ends_wish *wish, int variant, uint8_t *block)
{
    for (int m = BC6H_MODES - 1; m >= BC6H_TWO_REGION_MODES; m--) {
        const bc6h_mode *mode = &bc6h_modes[m];
        const end_lattice lattice = lattice_of(mode, is_signed_bc6h(job), wish->sums.aim->mean);
        if ((wish->keeps_run && mode->tag != (block[0] & 31)) ||
            !is_within_reach(mode, wish->ends.run / lattice.step) || variant-- > 0)
            continue;
        quad codes[2];
        round_ends(wish, &lattice, codes);
        if (!is_within_reach(mode, codes[1] - codes[0]))
            return false;
        pack_ends(mode, codes, block);
        return true;
    }
    return false;
}

static const part_codec line_codec = {FIRST_TEXEL_NEAR_START, BPTC_FORMS, 2, false, read_line,
                                      write_indices,          write_ends};

const rate_codec bc6h_rate = {.depth = DEPTH_DEEP,
                              .parts[2] = {{&line_codec, 0, 16, 0, 3}},
                              .to_levels = to_levels,
                              .lambda_factor = 0.073f};
