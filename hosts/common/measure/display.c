#include "measure/display.h"

#include <math.h>

static const double EXPOSURES[DISPLAY_EXPOSURES] = {2.2, 1.0, 0.22};

static double shown_at_start(int32_t piece, double exposure)
{
    int32_t bits = DISPLAY_FIRST_BITS + (piece << DISPLAY_PIECE_SHIFT);
    float biased;
    memcpy(&biased, &bits, sizeof biased);
    double light = (double)biased - DISPLAY_BIAS;
    double mapped = light / (light + exposure);
    return mapped <= 0.0031308 ? 12.92 * mapped : 1.055 * pow(mapped, 1 / 2.4) - 0.055;
}

void display_table_fill(display_table *table)
{
    memset(table, 0, sizeof *table);
    for (int e = 0; e < DISPLAY_EXPOSURES; e++) {
        double start = 0;
        for (int32_t i = 0; i < DISPLAY_PIECES; i++) {
            double end = shown_at_start(i + 1, EXPOSURES[e]);
            table->pieces[i].start[e] = (float)start;
            table->pieces[i].slope[e] = (float)((end - start) / (1 << DISPLAY_PIECE_SHIFT));
            start = end;
        }
    }
}
