/* The ends of a block of one region, for the search for fewer bytes. */
#ifndef LM_STORAGE_ASTC_RATE_ENDS_H
#define LM_STORAGE_ASTC_RATE_ENDS_H

#include "search/rate/part.h"
#include "storage/astc/codec.h"

/* An endpoint of the LOG modes is this many levels. */
#define LOG_UNIT (1 / 128.0f)

enum { ASTC_END_VARIANTS = 3 };

/* Sets the endpoint mode, the range and the values. False if the variant cannot hold the ends. */
bool choose_astc_ends(const storage_job *job, const astc_weight_mode *mode, const ends_wish *wish,
                      int variant, astc_block *block);

#endif
