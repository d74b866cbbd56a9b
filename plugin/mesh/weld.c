#include "mesh/weld.h"

#include "mesh/numbers.h"

/* Transforms and text files move a vertex by up to about this share of the scene. */
#define SCENE_TOLERANCE 1e-5
/* In tolerances. Most corners then need no cell but their own, and a cell holds few vertices. */
#define CELL_SIDE 8

typedef struct slot {
    uint32_t corner;
    uint32_t hash; /* of its cell */
} slot;

typedef struct welder {
    const position *positions;
    double tolerance, cells_per_unit;
    slot *slots;
    uint32_t mask;
} welder;

double edge_length(const lm_mesh *mesh, uint32_t corner)
{
    const position *positions = mesh->positions.items;
    double squares = 0;
    for (int c = 0; c < 3; c++) {
        double step = (double)positions[next_corner(corner)].at[c] - positions[corner].at[c];
        squares += step * step;
    }
    return __builtin_sqrt(squares);
}

/* A far sky or a stray vertex must not melt the rest, so the usual edge limits it too. */
static double choose_tolerance(const lm_mesh *mesh)
{
    double lengths[MAGNITUDE_STEPS] = {0}, low = 0, high = 0;
    for (uint32_t corner = 0; corner < mesh->positions.count; corner++) {
        for (int c = 0; c < 3; c++) {
            low = least(low, mesh->positions.items[corner].at[c]);
            high = most(high, mesh->positions.items[corner].at[c]);
        }
        lengths[magnitude_step(edge_length(mesh, corner))]++;
    }
    return least(SCENE_TOLERANCE * (high - low), start_of_step(step_at_share(lengths, 0.1)) / 16);
}

/* The offset keeps round coordinates off the cells' walls. */
static uint64_t cell_of(const welder *w, double coordinate)
{
    double cell = __builtin_floor(coordinate * w->cells_per_unit + 0.43);
    uint64_t bits;
    memcpy(&bits, &cell, sizeof bits);
    return bits;
}

static uint32_t hash_of(uint64_t x, uint64_t y, uint64_t z)
{
    return (uint32_t)mix_hash(mix_hash(mix_hash(0, x), y), z);
}

static bool is_near(const welder *w, uint32_t corner, const float at[3])
{
    const float *other = w->positions[corner].at;
    return magnitude((double)other[0] - at[0]) <= w->tolerance &&
           magnitude((double)other[1] - at[1]) <= w->tolerance &&
           magnitude((double)other[2] - at[2]) <= w->tolerance;
}

/* The slot of a vertex near `at` in a cell, or else the empty one where the search ends. */
static slot *search_cell(const welder *w, uint32_t hash, const float at[3])
{
    for (uint32_t n = hash;; n++) {
        slot *s = &w->slots[n & w->mask];
        if (s->corner == NO_INDEX || (s->hash == hash && is_near(w, s->corner, at)))
            return s;
    }
}

static uint32_t weld_corner(const welder *w, uint32_t corner)
{
    const float *at = w->positions[corner].at;
    uint64_t cells[3][2];
    for (int c = 0; c < 3; c++)
        cells[c][0] = cell_of(w, at[c]);
    uint32_t hash = hash_of(cells[0][0], cells[1][0], cells[2][0]);
    slot *own = search_cell(w, hash, at);
    if (own->corner != NO_INDEX)
        return own->corner;
    uint32_t near_walls = 0;
    for (int c = 0; c < 3; c++) {
        cells[c][1] = cell_of(w, at[c] - w->tolerance);
        if (cells[c][1] == cells[c][0])
            cells[c][1] = cell_of(w, at[c] + w->tolerance);
        near_walls |= (uint32_t)(cells[c][1] != cells[c][0]) << c;
    }
    for (uint32_t n = near_walls; n > 0; n = (n - 1) & near_walls) {
        const slot *found =
            search_cell(w, hash_of(cells[0][n & 1], cells[1][n >> 1 & 1], cells[2][n >> 2]), at);
        if (found->corner != NO_INDEX)
            return found->corner;
    }
    *own = (slot){corner, hash};
    return corner;
}

lm_status weld_corners(const lm_mesh *mesh, uint32_t *vertices)
{
    uint32_t count = mesh->positions.count, size = table_size_for(count - count / 4);
    welder w = {.positions = mesh->positions.items,
                .tolerance = most(choose_tolerance(mesh), 1e-40),
                .slots = allocate_filled(&mesh->allocator, size, sizeof(slot), 0xff),
                .mask = size - 1};
    w.cells_per_unit = 1 / (CELL_SIDE * w.tolerance);
    lm_status status = w.slots ? LM_OK : LM_ERROR_MEMORY;
    for (uint32_t corner = 0; corner < count && status == LM_OK; corner++) {
        vertices[corner] = weld_corner(&w, corner);
        status = is_cancelled_at(&mesh->cancelled, corner) ? LM_ERROR_CANCELLED : LM_OK;
    }
    release_aligned(&mesh->allocator, w.slots);
    return status;
}
