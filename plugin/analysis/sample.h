/* A sample of a map's cells, for trial encoding. Cells are numbered in rows through all layers, and
 * a hash picks one from each run of `period`: which tile brings it, and when, plays no part. */
#ifndef LM_ANALYSIS_SAMPLE_H
#define LM_ANALYSIS_SAMPLE_H

#include "codec/geometry.h"

typedef struct cell_sample {
    extent cell; /* whole blocks of the light's planes */
    extent grid; /* cells in a layer */
    uint64_t period;
    int count;
    bool is_settled;
    float *texels; /* RGB and coverage, cell after cell. Coverage is -1 past the map's edge */
} cell_sample;

/* `wanted` is how many texels to keep, at most. False if memory runs out. */
bool open_sample(cell_sample *sample, const lm_codec *codec, uint64_t wanted);
void take_cells(cell_sample *sample, const patch *light, uint32_t layer);

/* Drops the cells that cover nothing. */
void settle_sample(cell_sample *sample, bool covers_all);

/* Lays cells side by side from `first` on, as many as the patch holds, and fills its margin. */
void lay_out_cells(const cell_sample *sample, int first, const patch *out);

#endif
