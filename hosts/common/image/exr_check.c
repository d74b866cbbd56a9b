#include "image/exr_check.h"

#define ZLIB_CONST
#include <zlib.h>

#include "container/bytes.h"

/* PIZ's Huffman coder. Its table lists code lengths, where the last few values stand for runs of
 * unused symbols; the last symbol repeats the word before it. */
enum {
    BITMAP_BYTES = 8192,
    HUFFMAN_HEADER_BYTES = 20,
    LAST_SYMBOL = 1 << 16,
    MAX_CODE_BITS = 58,
    SHORT_RUN = 59,
    SHORTEST_RUN = 2,
    LONG_RUN = 63,
    SHORTEST_LONG_RUN = 6,
    WINDOW_BITS = 57
};

typedef struct bit_reader {
    const uint8_t *data;
    uint64_t at, end; /* in bits */
} bit_reader;

typedef struct code_table {
    uint64_t count[MAX_CODE_BITS + 1], first[MAX_CODE_BITS + 1];
    uint32_t shortest, repeat_length;
} code_table;

bool zip_unpacks_to(const uint8_t *data, size_t bytes, size_t unpacked_bytes)
{
    z_stream stream = {.next_in = data, .avail_in = (uInt)bytes};
    int result = inflateInit(&stream);
    while (result == Z_OK && stream.total_out <= unpacked_bytes) {
        uint8_t discarded[1 << 15];
        stream.next_out = discarded;
        stream.avail_out = sizeof discarded;
        result = inflate(&stream, Z_NO_FLUSH);
    }
    bool ok = result == Z_STREAM_END && stream.total_out == unpacked_bytes;
    (void)inflateEnd(&stream);
    return ok;
}

/* At least WINDOW_BITS of the next bits, from the top down. */
static uint64_t peek(const bit_reader *in)
{
    return __builtin_bswap64(load_u64(in->data + in->at / 8)) << in->at % 8;
}

static uint32_t take_bits(bit_reader *in, uint32_t count)
{
    uint32_t value = (uint32_t)(peek(in) >> (64 - count));
    in->at += count;
    return value;
}

static bool read_lengths(bit_reader *in, uint32_t symbols, code_table *table)
{
    uint32_t symbol = 0;
    while (symbol < symbols && in->at < in->end) {
        uint32_t length = take_bits(in, 6);
        if (length == LONG_RUN)
            symbol += take_bits(in, 8) + SHORTEST_LONG_RUN;
        else
            symbol += length >= SHORT_RUN ? length - SHORT_RUN + SHORTEST_RUN : 1;
        table->repeat_length = length < SHORT_RUN ? length : 0;
        table->count[table->repeat_length]++;
    }
    in->at = round_up_to(in->at, 8);
    return symbol == symbols;
}

/* The longest codes have the lowest values. False unless the codes fill the tree exactly. */
static bool assign_codes(code_table *table)
{
    uint64_t next = 0;
    for (uint32_t length = MAX_CODE_BITS; length > 0; length--) {
        table->first[length] = next;
        next += table->count[length];
        if (next % 2)
            return false;
        next /= 2;
        if (table->count[length])
            table->shortest = length;
    }
    return next == 1 && !table->count[MAX_CODE_BITS];
}

static bool holds_words(bit_reader *in, const code_table *table, size_t wanted)
{
    uint32_t repeat_length = table->repeat_length;
    uint64_t repeat_code = table->first[repeat_length] + table->count[repeat_length] - 1;
    size_t words = 0;
    while (in->at < in->end) {
        uint64_t window = peek(in);
        uint32_t length = table->shortest;
        while (length < WINDOW_BITS && window >> (64 - length) < table->first[length])
            length++;
        in->at += length;
        bool repeats = length == repeat_length && window >> (64 - length) == repeat_code;
        if (repeats && !words)
            return false;
        words += repeats ? take_bits(in, 8) : 1;
    }
    return in->at == in->end && words == wanted;
}

static bool huffman_holds(const uint8_t *data, size_t bytes, size_t words)
{
    if (bytes < HUFFMAN_HEADER_BYTES)
        return false;
    uint32_t lowest = load_u32(data), highest = load_u32(data + 4), bits = load_u32(data + 12);
    bit_reader in = {data, (uint64_t)HUFFMAN_HEADER_BYTES * 8, (uint64_t)bytes * 8};
    code_table table = {0};
    if (lowest > highest || highest > LAST_SYMBOL ||
        !read_lengths(&in, highest - lowest + 1, &table) || !assign_codes(&table) ||
        !range_fits(in.at, bits, in.end))
        return false;
    in.end = in.at + bits;
    return holds_words(&in, &table, words);
}

bool piz_unpacks_to(const uint8_t *data, size_t bytes, size_t unpacked_bytes)
{
    uint32_t lowest = load_u32(data) & 0xFFFF, highest = load_u32(data) >> 16;
    size_t at = 4 + (lowest <= highest ? highest - lowest + 1 : 0);
    if (highest >= BITMAP_BYTES || !range_fits(at, 4, bytes))
        return false;
    uint32_t huffman_bytes = load_u32(data + at);
    return range_fits(at + 4, huffman_bytes, bytes) &&
           huffman_holds(data + at + 4, huffman_bytes, unpacked_bytes / 2);
}
