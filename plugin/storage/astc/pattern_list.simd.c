/* Of the 1024 seeds, many leave a region empty or repeat another's division. */
#include "storage/astc/plan.h"
#include "storage/astc/texel.h"

enum { TEXEL_VECTORS = ASTC_MOST_TEXELS / LANES, STEEPEST = 128, SLOTS = 2 * ASTC_SEEDS };

/* The divisions that UASTC HDR allows, because BC6H has them too. */
static const int16_t uastc_seeds[] = {28,  20,  16,  29,  91,  9,   107, 72,  149,
                                      204, 50,  114, 496, 17,  78,  39,  252, 828,
                                      43,  156, 116, 210, 476, 273, 684, 359, 246};

typedef struct lister {
    astc_size size;
    int regions, texels;
    vint x[TEXEL_VECTORS], y[TEXEL_VECTORS];
    uint64_t seen[SLOTS]; /* an open hash table */
} lister;

static int steepness_of(const astc_sawteeth *teeth)
{
    int sum = 0;
    for (int n = 0; n < teeth->count; n++)
        sum += teeth->of[n].across + teeth->of[n].down;
    return sum < STEEPEST ? sum : STEEPEST - 1;
}

static void sort_by_steepness(astc_size size, int regions, int16_t seeds[ASTC_SEEDS])
{
    uint8_t steepness[ASTC_SEEDS];
    int starts[STEEPEST + 1] = {0};
    for (int seed = 0; seed < ASTC_SEEDS; seed++) {
        astc_sawteeth teeth = sawteeth_of_seed(seed, regions, size);
        steepness[seed] = (uint8_t)steepness_of(&teeth);
        starts[steepness[seed] + 1]++;
    }
    for (int n = 1; n < STEEPEST; n++)
        starts[n] += starts[n - 1];
    for (int seed = 0; seed < ASTC_SEEDS; seed++)
        seeds[starts[steepness[seed]]++] = (int16_t)seed;
}

/* Returns a hash that the regions' order does not change, or 0 if one of them is empty. */
static uint64_t draw_pattern(const lister *l, int seed, astc_pattern *pattern)
{
    astc_sawteeth teeth = sawteeth_of_seed(seed, l->regions, l->size);
    uint32_t words[SEARCHED_REGIONS][PATTERN_WORDS] = {0};
    for (int first = 0; first < l->texels; first += LANES) {
        vint region = region_at(&teeth, l->x[first / LANES], l->y[first / LANES]);
        vmask is_texel = first_lanes(l->texels - first);
        for (int n = 0; n < l->regions; n++)
            words[n][first / 32] |= mask_bits(is_texel & i_equal(region, i_splat(n))) << first % 32;
    }
    memcpy(pattern->texels, words[1], sizeof pattern->texels);
    pattern->seed = seed;
    uint64_t sum = 0;
    for (int n = 0; n < l->regions; n++) {
        uint64_t hash = 0;
        for (int word = 0; word < PATTERN_WORDS; word++) {
            hash = (hash + words[n][word]) * 0x9e3779b97f4a7c15u;
            hash ^= hash >> 29;
        }
        if (hash == 0)
            return 0;
        sum += hash;
    }
    return sum;
}

static bool is_new(lister *l, uint64_t hash)
{
    for (uint64_t slot = hash % SLOTS; l->seen[slot] != hash; slot = (slot + 1) % SLOTS)
        if (l->seen[slot] == 0) {
            l->seen[slot] = hash;
            return true;
        }
    return false;
}

void KERNEL(list_astc_patterns)(astc_size size, int regions, bool is_uastc, int most,
                                astc_pattern_list *list)
{
    lister l = {.size = size, .regions = regions, .texels = size.width * size.height};
    for (int n = 0; n < l.texels; n++) {
        l.x[n / LANES][n % LANES] = n % size.width;
        l.y[n / LANES][n % LANES] = n / size.width;
    }
    int16_t sorted[ASTC_SEEDS];
    const int16_t *seeds = is_uastc ? uastc_seeds : sorted;
    int count = is_uastc ? (int)(sizeof uastc_seeds / sizeof *uastc_seeds) : ASTC_SEEDS;
    sort_by_steepness(size, regions, sorted);
    list->count = 0;
    for (int n = 0; n < count && list->count < most; n++) {
        uint64_t hash = draw_pattern(&l, seeds[n], &list->patterns[list->count]);
        list->count += hash != 0 && is_new(&l, hash);
    }
}
