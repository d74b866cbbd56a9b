/* See "Integer Sequence Encoding" in the ASTC chapter of the Khronos Data Format Specification. */
#include "storage/astc/sequence.h"

#include <string.h>

/* A value is some low bits under a digit of base 1, 3 or 5. A group's digits share one code, whose
 * bits are dealt out after each value's own. */
typedef struct packing {
    int base, low_bits;
    int group_size;
    uint8_t code_bits[5];
} packing;

static packing packing_of(int levels)
{
    int low_bits = __builtin_ctz((unsigned)levels);
    if (levels % 3 == 0)
        return (packing){3, low_bits, 5, {2, 2, 1, 2, 1}};
    if (levels % 5 == 0)
        return (packing){5, low_bits, 3, {3, 2, 2}};
    return (packing){1, low_bits, 1, {0}};
}

static int field(int value, int first, int count)
{
    return value >> first & ((1 << count) - 1);
}

static int trits_of_code(int code)
{
    int rest = field(code, 0, 5), high;
    if (field(code, 2, 3) == 7) {
        rest = field(code, 5, 3) << 2 | field(code, 0, 2);
        high = 2 * 3 + 2;
    } else {
        high = field(code, 5, 2) == 3 ? 2 * 3 + (code >> 7) : (code >> 7) * 3 + field(code, 5, 2);
    }
    if (field(rest, 0, 2) == 3)
        return high * 27 + 2 * 9 + (rest >> 4) * 3 + (rest & 8 ? 2 : field(rest, 2, 1));
    if (field(rest, 2, 2) == 3)
        return high * 27 + 2 * 9 + 2 * 3 + field(rest, 0, 2);
    return high * 27 + (rest >> 4) * 9 + field(rest, 2, 2) * 3 + field(rest, 0, 2);
}

static int quints_of_code(int code)
{
    int rest = field(code, 0, 5), high = field(code, 5, 2);
    if (field(code, 1, 2) == 3) {
        if (high == 0)
            return (code & 1 ? 4 : field(code, 3, 2)) * 25 + 4 * 5 + 4;
        rest = (code & 0x19) | (3 - high) << 1;
        high = 4;
    }
    if (field(rest, 0, 3) == 5)
        return high * 25 + 4 * 5 + (rest >> 3);
    return high * 25 + (rest >> 3) * 5 + field(rest, 0, 3);
}

/* The least code wins, because a short last group leaves out the high bits. */
void astc_list_digit_codes(astc_digit_codes *codes)
{
    for (int code = 255; code >= 0; code--)
        codes->trits[trits_of_code(code)] = (uint8_t)code;
    for (int code = 127; code >= 0; code--)
        codes->quints[quints_of_code(code)] = (uint8_t)code;
}

/* Under a digit, the lowest bit mirrors the range, and the other bits outrank the digit. */
static int rank_of(const packing *p, int digit, int low)
{
    if (p->base == 1 || p->low_bits == 0)
        return digit + low;
    int from_end = (low >> 1) * p->base + digit;
    return low & 1 ? (p->base << p->low_bits) - 1 - from_end : from_end;
}

static int split_rank(const packing *p, int rank, int *digit)
{
    if (p->base == 1 || p->low_bits == 0) {
        *digit = p->base == 1 ? 0 : rank;
        return rank - *digit;
    }
    int levels = p->base << p->low_bits, is_mirrored = 2 * rank >= levels;
    int from_end = is_mirrored ? levels - 1 - rank : rank;
    *digit = from_end % p->base;
    return from_end / p->base * 2 + is_mirrored;
}

/* A block's bits in a sequence's order, with room to reach past them. */
typedef struct bit_stream {
    uint8_t bytes[sizeof(astc_block) + 1];
    int position;
} bit_stream;

static void copy_bits(uint8_t *to, const uint8_t *from, bool reverses)
{
    static const uint8_t mirrored[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
    if (!reverses) {
        memcpy(to, from, sizeof(astc_block));
        return;
    }
    for (int n = 0; n < 16; n++)
        to[n] = (uint8_t)(mirrored[from[15 - n] & 15] << 4 | mirrored[from[15 - n] >> 4]);
}

static bit_stream stream_of(const astc_block *block, const astc_sequence *sequence)
{
    bit_stream stream = {.position = sequence->first_bit};
    copy_bits(stream.bytes, block->bytes, sequence->runs_down);
    return stream;
}

static int take_bits(bit_stream *stream, int count)
{
    const uint8_t *at = stream->bytes + stream->position / 8;
    int value = field(at[0] | at[1] << 8, stream->position % 8, count);
    stream->position += count;
    return value;
}

static void put_bits(bit_stream *stream, int count, int value)
{
    uint8_t *at = stream->bytes + stream->position / 8;
    int shift = stream->position % 8, mask = ((1 << count) - 1) << shift;
    int pair = ((at[0] | at[1] << 8) & ~mask) | (value << shift & mask);
    at[0] = (uint8_t)pair;
    at[1] = (uint8_t)(pair >> 8);
    stream->position += count;
}

static int group_length(const packing *p, const astc_sequence *sequence, int first)
{
    return sequence->count - first < p->group_size ? sequence->count - first : p->group_size;
}

static void read_ranks(const astc_block *block, astc_sequence *sequence)
{
    packing p = packing_of(sequence->levels);
    bit_stream stream = stream_of(block, sequence);
    for (int first = 0; first < sequence->count; first += p.group_size) {
        int length = group_length(&p, sequence, first), low[5], code = 0;
        for (int n = 0, shift = 0; n < length; shift += p.code_bits[n++]) {
            low[n] = take_bits(&stream, p.low_bits);
            code |= take_bits(&stream, p.code_bits[n]) << shift;
        }
        int digits = p.base == 3 ? trits_of_code(code) : quints_of_code(code);
        for (int n = 0; n < length; n++, digits /= p.base)
            sequence->ranks[first + n] = (uint8_t)rank_of(&p, digits % p.base, low[n]);
    }
}

astc_sequence astc_read_colors(const astc_block *block, const astc_mode *mode)
{
    astc_sequence colors = {.count = mode->color_count,
                            .levels = mode->color_levels,
                            .first_bit = mode->partitions == 1 ? 17 : 29};
    read_ranks(block, &colors);
    return colors;
}

astc_sequence astc_read_weights(const astc_block *block, const astc_mode *mode)
{
    astc_sequence weights = {.count = mode->grid_width * mode->grid_height * mode->planes,
                             .levels = mode->weight_levels,
                             .runs_down = true};
    read_ranks(block, &weights);
    return weights;
}

void astc_write_sequence(const astc_digit_codes *codes, const astc_sequence *sequence,
                         astc_block *block)
{
    packing p = packing_of(sequence->levels);
    bit_stream stream = stream_of(block, sequence);
    for (int first = 0; first < sequence->count; first += p.group_size) {
        int length = group_length(&p, sequence, first), low[5], digits = 0;
        for (int n = length - 1, digit; n >= 0; n--) {
            low[n] = split_rank(&p, sequence->ranks[first + n], &digit);
            digits = digits * p.base + digit;
        }
        int code = p.base == 3 ? codes->trits[digits] : codes->quints[digits];
        for (int n = 0; n < length; code >>= p.code_bits[n++]) {
            put_bits(&stream, p.low_bits, low[n]);
            put_bits(&stream, p.code_bits[n], code);
        }
    }
    copy_bits(block->bytes, stream.bytes, sequence->runs_down);
}
