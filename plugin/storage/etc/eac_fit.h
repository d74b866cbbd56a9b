/* Searches for an EAC code. Errors are weighted squares, in the unit of eac_block.h. */
#ifndef LM_STORAGE_ETC_EAC_FIT_H
#define LM_STORAGE_ETC_EAC_FIT_H

#include "storage/etc/eac_block.h"
#include "storage/storage.h"

enum { EAC_MOST_OPTIONS = 4, EAC_STARTS = EAC_TABLES + 1 };

/* A way to serve a texel, at an error of least + weight * (level - wanted)^2. */
typedef struct eac_option {
    vfloat wanted, weight, least;
} eac_option;

/* Each texel takes its cheapest option: a colour block offers one for each of its paints. */
typedef struct eac_options {
    int count;
    eac_option of[BLOCK_TEXELS][EAC_MOST_OPTIONS];
} eac_options;

typedef struct eac_budget {
    int tables; /* up to EAC_STARTS, the most useful first */
    int rounds; /* of least squares for each */
} eac_budget;

/* Returns the error. */
vfloat KERNEL(fit_eac)(const eac_format *format, const vfloat wanted[BLOCK_TEXELS],
                       const vfloat weight[BLOCK_TEXELS], eac_budget budget, eac_code *best);
/* Tries other tables over the same range, then steps of base and multiplier. */
void KERNEL(polish_eac)(const eac_format *format, const eac_options *options, eac_budget budget,
                        eac_code *code);

/* A channel of data from 0 to 1. */
etc_bits KERNEL(encode_eac_data)(const eac_format *format, quality preset,
                                 const vfloat data[BLOCK_TEXELS],
                                 const vfloat weight[BLOCK_TEXELS]);

#endif
