#include "analysis/trial_error.h"

double KERNEL(compare_light)(const display_curve *curve, const patch *source, const patch *decoded)
{
    /* A sum a column keeps the order of the additions the same at every vector width. */
    double total = 0;
    for (int x = 0; x < source->shape.width; x += LANES) {
        vfloat sum = v_splat(0);
        for (int y = 0; y < source->shape.height; y++) {
            int at = y * source->stride + x;
            for (int c = 0; c < 3; c++) {
                vfloat light = v_load(decoded->channel[c] + (ptrdiff_t)y * decoded->stride + x);
                vfloat difference = display_of_light(curve, v_load(source->channel[c] + at)) -
                                    display_of_light(curve, light);
                difference *= v_load(source->channel[3] + at);
                sum += difference * difference;
            }
        }
        for (int lane = 0; lane < LANES && x + lane < source->shape.width; lane++)
            total += sum[lane];
    }
    return total;
}
