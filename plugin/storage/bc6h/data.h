/* Data in BC6H, signed or not, judged by weight * miss^2 in each channel.
 *
 * Signed levels and codes count from the most negative, so that the search for light serves them
 * too: 0 lies in the middle. Levels are logarithms on both sides of it, and a line that crosses it
 * spends most of its indices near 0. No model of second order holds there, only the true error. */
#ifndef LM_STORAGE_BC6H_DATA_H
#define LM_STORAGE_BC6H_DATA_H

#include "storage/bc6h/search.h"

typedef struct data_texels {
    bool is_signed;
    vfloat value[3][BLOCK_TEXELS], weight[3][BLOCK_TEXELS];
    vfloat mean[3], size[3];      /* weighted: the mean, and the root mean square */
    vfloat lowest[3], highest[3]; /* the levels that an end may take */
    source_texels outline;        /* what the shared stages read: leeway, peak and grey */
} data_texels;

void KERNEL(bc6h_load_data)(const batch *b, const patch *texels, const data_metric *metric,
                            data_texels *data);
/* Values nearer to 0 than `floor` times their channel's size are modelled as that much. With
 * `takes_one_side`, so are those whose sign is not that of their channel's mean. */
void KERNEL(bc6h_model_data)(const data_texels *data, float floor, bool takes_one_side,
                             error_model *model);
/* As bc6h_model_decoded. */
void KERNEL(bc6h_model_decoded_data)(const region_map *map, const data_texels *data,
                                     const endpoints *levels, const vfloat *positions,
                                     error_model *model);
/* As bc6h_place_exactly. */
void KERNEL(bc6h_place_data)(const region_map *map, const data_texels *data,
                             const endpoints *levels, vfloat *positions, vfloat error[2]);

void KERNEL(bc6h_quantise_data)(int regions, const data_texels *data, const line_fit *fit,
                                candidate *block);
void KERNEL(bc6h_data_levels_of)(const data_texels *data, const candidate *block,
                                 endpoints *levels);
/* Turns the codes into those that a block holds. */
void KERNEL(bc6h_finish_data_codes)(const data_texels *data, candidate *block);

#endif
