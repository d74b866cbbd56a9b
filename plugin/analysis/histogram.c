#include "analysis/histogram.h"

/* Fireflies are at most this many texels, or one in FIREFLY_RARITY if that is more, with a gap of
 * this many bins between them and the rest. A lamp fades into its surroundings, and has no gap. */
enum { FEW_FIREFLIES = 16, FIREFLY_RARITY = 2048, FIREFLY_GAP = 2 * BINS_PER_OCTAVE };

static int32_t bits_of(float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static float float_of(int32_t bits)
{
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static float bin_start(int bin)
{
    return float_of((bin + FIRST_BIN) << BIN_SHIFT);
}

static void raise_to(_Atomic int32_t *extreme, int32_t value)
{
    int32_t seen = atomic_load(extreme);
    while (seen < value && !atomic_compare_exchange_weak(extreme, &seen, value))
        continue;
}

void clear_histogram(histogram *h)
{
    for (int bin = 0; bin < BIN_COUNT; bin++)
        atomic_init(&h->counts[bin], 0);
    atomic_init(&h->negated_darkest, -bits_of(LARGEST_HALF));
    atomic_init(&h->brightest, 0);
}

void add_to_histogram(histogram *h, const patch_histogram *part, bool uncovered)
{
    for (int bin = 0; bin < BIN_COUNT; bin++) {
        const uint16_t *ways = part->counts[uncovered * BIN_COUNT + bin];
        if (ways[0] | ways[1])
            atomic_fetch_add_explicit(&h->counts[bin], (uint64_t)ways[0] + ways[1],
                                      memory_order_relaxed);
    }
    raise_to(&h->negated_darkest, -bits_of(part->darkest[uncovered]));
    raise_to(&h->brightest, bits_of(part->brightest[uncovered]));
}

void merge_histogram(histogram *h, const histogram *other)
{
    for (int bin = 0; bin < BIN_COUNT; bin++)
        h->counts[bin] += other->counts[bin];
    raise_to(&h->negated_darkest, other->negated_darkest);
    raise_to(&h->brightest, other->brightest);
}

static uint64_t lit_texels(const histogram *h)
{
    uint64_t lit = 0;
    for (int bin = 1; bin < OVERFLOW_BIN; bin++)
        lit += h->counts[bin];
    return lit;
}

/* The lowest bin that has at most `count` texels above it. */
static int bin_below(const histogram *h, uint64_t count)
{
    int bin = OVERFLOW_BIN - 1;
    for (uint64_t above = h->counts[bin]; bin > 0 && above <= count; above += h->counts[bin])
        bin--;
    return bin;
}

static int top_bin_of_bulk(const histogram *h, uint64_t lit)
{
    uint64_t most = lit / FIREFLY_RARITY > FEW_FIREFLIES ? lit / FIREFLY_RARITY : FEW_FIREFLIES;
    int top = bin_below(h, most < lit / 100 ? most : lit / 100);
    for (int bin = top; bin < OVERFLOW_BIN && bin <= top + FIREFLY_GAP; bin++)
        top = h->counts[bin] ? bin : top;
    return top;
}

light_statistics summarise(const histogram *h)
{
    float brightest = float_of(h->brightest), darkest = float_of(-h->negated_darkest);
    /* Overflow sets the range only if there is no other light. */
    if (brightest == 0 && h->counts[OVERFLOW_BIN])
        return (light_statistics){darkest, LARGEST_HALF, LARGEST_HALF, LARGEST_HALF};
    uint64_t lit = lit_texels(h);
    float bulk = bin_start(top_bin_of_bulk(h, lit) + 1);
    bulk = bulk < brightest ? bulk : brightest;
    return (light_statistics){darkest < bulk ? darkest : bulk, brightest, bulk,
                              bin_start(bin_below(h, lit / 100))};
}

/* Bakes for a white of 1 put all but 3% of their lit texels below some level from 0.03 to 6, and
 * typically below 1. Many lamps can raise that level too, but they leave most of the map dim. */
float choose_exposure(const histogram *h)
{
    uint64_t lit = lit_texels(h);
    int key_bin = bin_below(h, lit * 3 / 100);
    float key = bin_start(key_bin), upper_quartile = bin_start(bin_below(h, lit / 4));
    if (lit == 0 || !(key < 0x1p-7f || (key >= 16 && upper_quartile >= 2)))
        return 1;
    return 0.5f / bin_start(key_bin - key_bin % BINS_PER_OCTAVE);
}

double clipping_error(const histogram *h, const display_curve *curve, float bulk_brightest,
                      float limit)
{
    /* The other two channels are dimmed as well, and seldom by much less. */
    const double channels = 2.5;
    float shown_limit = display_of_light(curve, v_splat(limit))[0];
    double error = 0;
    for (int bin = 0; bin < OVERFLOW_BIN && bin_start(bin) < bulk_brightest; bin++) {
        float end = bin_start(bin + 1) < bulk_brightest ? bin_start(bin + 1) : bulk_brightest;
        float light = end < bulk_brightest ? 0.5f * (bin_start(bin) + end) : end;
        if (light <= limit)
            continue;
        double lost = display_of_light(curve, v_splat(light))[0] - shown_limit;
        error += channels * lost * lost * (double)h->counts[bin];
    }
    return error;
}
