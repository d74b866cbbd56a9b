/* Light as the display shows it at three exposures, from a table. */
#ifndef LM_HOST_MEASURE_DISPLAY_H
#define LM_HOST_MEASURE_DISPLAY_H

#include <string.h>

#include "system/common.h"
#include "tiles/scratch.h"

/* The table goes by the bits of (light + DISPLAY_BIAS), with 64 straight pieces an octave. Below
 * the bias the curves are all but straight. */
#define DISPLAY_BIAS 0x1p-12f
enum {
    DISPLAY_EXPOSURES = 3,
    DISPLAY_FIRST_BITS = (127 - 12) << 23,
    DISPLAY_PIECE_SHIFT = 23 - 6,
    DISPLAY_PIECES = (12 + 16) << 6
};

typedef struct display_table {
    struct display_piece {
        rgba start, slope; /* a lane for each exposure */
    } pieces[DISPLAY_PIECES];
} display_table;

void display_table_fill(display_table *table);

static inline rgba display_values(const display_table *table, float light)
{
    light = light > 0 ? light : 0;
    float biased = (light < MAX_LIGHT ? light : MAX_LIGHT) + DISPLAY_BIAS;
    int32_t bits;
    memcpy(&bits, &biased, sizeof bits);
    const struct display_piece *piece =
        &table->pieces[(bits - DISPLAY_FIRST_BITS) >> DISPLAY_PIECE_SHIFT];
    return piece->start + piece->slope * (float)(bits & ((1 << DISPLAY_PIECE_SHIFT) - 1));
}

/* For each exposure, the squared differences summed over R, G and B. */
static inline rgba display_distances(const display_table *table, const rgba *a, const rgba *b)
{
    rgba red = display_values(table, (*a)[0]) - display_values(table, (*b)[0]);
    rgba green = display_values(table, (*a)[1]) - display_values(table, (*b)[1]);
    rgba blue = display_values(table, (*a)[2]) - display_values(table, (*b)[2]);
    return red * red + green * green + blue * blue;
}

#endif
