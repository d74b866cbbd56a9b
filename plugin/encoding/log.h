/* light = 2^(16 * (rgb - add) / mul - 8) - 1/256 */
#ifndef LM_ENCODING_LOG_H
#define LM_ENCODING_LOG_H

#include "encoding/kernels.h"

#define LOG_BLACK_POINT 0x1p-8f

/* The value before mul and add: 0 at black, and 1 sixteen stops above the black point. */
INLINE vfloat log_level_of_light(vfloat light)
{
    return v_log2(light * (1 / LOG_BLACK_POINT) + 1.0f) * (1 / 16.0f);
}

INLINE vfloat light_of_log(const settings *s, vfloat stored)
{
    vfloat level = (stored - s->value[OPTION_ADD]) / s->value[OPTION_MUL];
    return v_clamp((v_exp2(level * 16.0f) - 1.0f) * LOG_BLACK_POINT, 0, LARGEST_HALF);
}

#endif
