/* Makes the next mip level while a level goes by in strips: a box filter in linear light, weighted
 * by coverage, or by the area that the encoder's mesh shows. The new level carries its coverage as
 * a mask. */
#ifndef LM_HOST_PIPELINE_MIPS_H
#define LM_HOST_PIPELINE_MIPS_H

#include "tiles/strips.h"

/* The rows that it reads above and below a strip. */
enum { MIP_MARGIN = 5 };

typedef struct mip_maker mip_maker;

/* A large level waits in a scratch file beside `output`, which may be NULL. */
mip_maker *mip_maker_open(const work *job, lm_codec *encoder, const row_source *source,
                          bool black_is_unused, uint32_t strip_height, const char *output,
                          host_error *error);
/* For every tile of a strip, and then once for the strip. */
bool mip_filter_tile(mip_maker *maker, const strip *rows, const lm_tile *tile, uint32_t worker,
                     host_error *error);
bool mip_finish_strip(mip_maker *maker, const strip *rows, host_error *error);
/* Frees the maker, and hands over the new level. NULL is allowed, and gives NULL. */
row_source *mip_maker_close(mip_maker *maker);

#endif
