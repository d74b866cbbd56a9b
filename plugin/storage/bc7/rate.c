/* BC7's mode 6, its one plain line, for the search for fewer bytes. */
#include "storage/bptc_indices.h"
#include "storage/codecs.h"

enum { MODE_BITS = 7, MODE_TAG = 0x40, CODE_BITS = 7 };

static bool read_line(const void *job, const uint8_t *block, part_line *line)
{
    (void)job;
    if ((block[0] & 0x7f) != MODE_TAG)
        return false;
    uint64_t bits;
    memcpy(&bits, block, sizeof bits);
    quad ends[2] = {{0}};
    for (int n = 0; n < 8; n++)
        ends[n % 2][n / 2] = (float)((bits >> (MODE_BITS + CODE_BITS * n) & 127) << 1 |
                                     (n % 2 ? block[8] & 1u : bits >> 63));
    line->ends = (line_ends){ends[0] / 255, (ends[1] - ends[0]) / 255};
    read_bptc_indices(block, line);
    return true;
}

static bool write_indices(const void *job, const indices_wish *wish, uint8_t *block)
{
    (void)job;
    if (!wish->keeps_ends)
        block[0] = MODE_TAG;
    write_bptc_indices(wish, block);
    return true;
}

/* The variant is the low bit of both ends. */
static bool write_ends(const void *job, const ends_wish *wish, int variant, uint8_t *block)
{
    (void)job;
    const end_lattice lattice = {quad_of(2 / 255.0f), quad_of(0.5f * (float)variant), quad_of(0),
                                 quad_of(127)};
    quad codes[2];
    round_ends(wish, &lattice, codes);
    if (wish->sums.aim->channels == 3)
        codes[0][3] = codes[1][3] = 127;
    uint64_t bits = MODE_TAG | (uint64_t)variant << 63;
    for (int n = 0; n < 8; n++)
        bits |= (uint64_t)(int)codes[n % 2][n / 2] << (MODE_BITS + CODE_BITS * n);
    memcpy(block, &bits, sizeof bits);
    block[8] = (uint8_t)((block[8] & 0xfe) | variant);
    return true;
}

static const part_codec line_codec = {FIRST_TEXEL_NEAR_START, BPTC_FORMS, 2, false, read_line,
                                      write_indices,          write_ends};

const rate_codec bc7_rate = {
    .depth = DEPTH_DEEP,
    .parts = {[2] = {{&line_codec, 0, 16, 0, 3}}, [3] = {{&line_codec, 0, 16, 0, 4}}},
    .lambda_factor = 0.07f};
