/* Searches for one half of a block on its own. Both write the half's two words. */
#ifndef LM_STORAGE_S3TC_FIT_H
#define LM_STORAGE_S3TC_FIT_H

#include "storage/s3tc/target.h"

/* Minimises the weighted squared error of values from 0 to 1. Weights are at most 1. */
void KERNEL(fit_channel)(const vfloat value[BLOCK_TEXELS], const vfloat weight[BLOCK_TEXELS],
                         quality effort, vuint words[2]);

/* Chooses between candidates by `judge`'s curve, or by the target's weights if it is NULL. */
void KERNEL(fit_color)(const stored_target *target, const storage_job *judge, bool is_bc1,
                       quality effort, vuint words[2]);

#endif
