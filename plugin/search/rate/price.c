#include "search/rate/price.h"

#include "simd/bytes.h"
#include "simd/vector_math.h"

enum { MOST_SOURCES = RECENT_DISTANCES + 2 * MOST_PARTS + MOST_BLOCK_BYTES / 4, MOST_MATCHES = 5 };
enum { BLOCKS_BETWEEN_PRICINGS = 32 };

#define RECENT_MATCH_BITS 6.0f
#define LONGER_MATCH_BITS 0.4f

typedef struct source {
    int block;
    uint32_t equal; /* a bit for each byte */
    float bits;
} source;

typedef struct match {
    int block;
    uint32_t bytes;
} match;

void start_packer(const block_window *blocks, int pitch, block_bytes *written, packer *p)
{
    p->columns = blocks->columns;
    p->block_size = blocks->block_bytes;
    p->pitch = pitch > blocks->columns ? pitch : blocks->columns;
    p->written = written;
    p->ends_in_match = false;
    memcpy(p->distances, (int[]){1, p->pitch, 2}, sizeof p->distances);
    memset(p->last_with_word, NO_BLOCK, sizeof p->last_with_word);
    for (int byte = 0; byte < 256; byte++)
        p->counts[byte] = 4;
}

static void price_literals(packer *p)
{
    float total = 0;
    for (int byte = 0; byte < 256; byte++)
        total += p->counts[byte];
    for (int byte = 0; byte < 256; byte += LANES)
        v_store(p->literal_bits + byte, v_log2(total / v_load(p->counts + byte)));
}

void move_to_block(packer *p, int block)
{
    if (block % BLOCKS_BETWEEN_PRICINGS == 0)
        price_literals(p);
    /* Between two rows of a cell lie other cells' blocks. */
    p->ends_in_match &= block % p->columns > 0 || p->pitch == p->columns;
    p->now = block;
    p->place = place_of(p, block);
    for (int n = 0; n < RECENT_DISTANCES; n++) {
        int place = p->place - p->distances[n], column = place % p->pitch;
        p->at_distance[n] =
            place >= 0 && column < p->columns ? place / p->pitch * p->columns + column : NO_BLOCK;
    }
}

static int slot_of_word(const block_bytes *bytes, int word)
{
    uint32_t value;
    memcpy(&value, bytes->at + sizeof value * (size_t)word, sizeof value);
    return (int)(value * 0x9e3779b1u / (UINT32_MAX / WORD_SLOTS + 1));
}

/* A float's bits are near its logarithm. */
static float distance_bits(const packer *p, int block)
{
    float bytes = (float)(p->place - place_of(p, block)) * (float)p->block_size;
    int32_t bits;
    memcpy(&bits, &bytes, sizeof bits);
    return (float)bits * 0x1p-23f - 127;
}

float match_bits(const packer *p, int block)
{
    for (int n = 0; n < RECENT_DISTANCES; n++)
        if (block == p->at_distance[n])
            return RECENT_MATCH_BITS;
    return MATCH_BITS + distance_bits(p, block);
}

/* Lists the blocks that share a run of three bytes or more, which is the shortest match. */
static int list_sources(const packer *p, const proposal *block, source *sources)
{
    int blocks[MOST_SOURCES], listed = RECENT_DISTANCES + 2 * MOST_PARTS, count = 0;
    memcpy(blocks, p->at_distance, sizeof p->at_distance);
    memcpy(blocks + RECENT_DISTANCES, block->sources, sizeof block->sources);
    for (int word = 0; word < p->block_size / 4; word++)
        blocks[listed++] = p->last_with_word[word][slot_of_word(&block->bytes, word)];
    for (int n = 0; n < listed; n++) {
        if (blocks[n] == NO_BLOCK || (count > 0 && blocks[n] == sources[count - 1].block))
            continue;
        uint32_t equal = equal_bytes(block->bytes.at, p->written[blocks[n]].at);
        equal &= (1u << p->block_size) - 1;
        if (equal & equal >> 1 & equal >> 2)
            sources[count++] = (source){blocks[n], equal, match_bits(p, blocks[n])};
    }
    return count;
}

/* Takes the run that saves most, until none saves anything. Returns the bits of the bytes in
 * `left`. */
static float parse(const packer *p, const proposal *block, uint32_t left,
                   match matches[MOST_MATCHES + 1])
{
    source sources[MOST_SOURCES];
    const int count = list_sources(p, block, sources);
    float before[MOST_BLOCK_BYTES + 1] = {0};
    for (int n = 0; n < p->block_size; n++)
        before[n + 1] = before[n] + (left >> n & 1 ? p->literal_bits[block->bytes.at[n]] : 0);
    float bits = before[p->block_size];
    for (;; left &= ~matches++->bytes) {
        source *best = NULL;
        float most = 0;
        matches->bytes = 0;
        for (source *s = sources; s < sources + count; s++) {
            uint32_t equal = s->equal & left;
            for (uint32_t starts = equal & equal >> 1 & equal >> 2; starts;) {
                int first = __builtin_ctz(starts), end = first + __builtin_ctz(~equal >> first);
                bool goes_on = first == 0 && p->ends_in_match && s->block == p->at_distance[0];
                float gain = before[end] - before[first] - (goes_on ? LONGER_MATCH_BITS : s->bits);
                if (gain > most) {
                    most = gain;
                    best = s;
                    *matches = (match){s->block, (1u << end) - (1u << first)};
                }
                starts &= UINT32_MAX << end;
            }
        }
        if (!best)
            return bits;
        bits -= most;
        best->bits = RECENT_MATCH_BITS;
    }
}

float price_block(const packer *p, const proposal *block)
{
    match matches[MOST_MATCHES + 1];
    return parse(p, block, UINT32_MAX, matches);
}

float price_rest(const packer *p, const proposal *block, const block_part *part)
{
    match matches[MOST_MATCHES + 1];
    return parse(p, block, ~(((1u << part->bytes) - 1) << part->offset), matches);
}

static void use_distance(packer *p, int distance)
{
    int n = 0;
    while (n < RECENT_DISTANCES - 1 && p->distances[n] != distance)
        n++;
    for (; n > 0; n--)
        p->distances[n] = p->distances[n - 1];
    p->distances[0] = distance;
}

void write_block(packer *p, const proposal *block)
{
    match matches[MOST_MATCHES + 1];
    (void)parse(p, block, UINT32_MAX, matches);
    for (int n = 0; n < p->block_size; n++) {
        const match *m = matches;
        while (m->bytes && !(m->bytes >> n & 1))
            m++;
        p->ends_in_match = m->bytes != 0;
        if (!m->bytes)
            p->counts[block->bytes.at[n]]++;
        else if (n == __builtin_ctz(m->bytes))
            use_distance(p, p->place - place_of(p, m->block));
    }
    for (int word = 0; word < p->block_size / 4; word++)
        p->last_with_word[word][slot_of_word(&block->bytes, word)] = p->now;
    p->written[p->now] = block->bytes;
}
