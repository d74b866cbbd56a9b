#include "base/patch.h"

enum { WIDEST_VECTOR = 16, PATCH_PLANES = 5 };

static int whole_vectors(int floats)
{
    return (floats + WIDEST_VECTOR - 1) / WIDEST_VECTOR * WIDEST_VECTOR;
}

bool take_patch(workspace *space, const patch_shape *shape, patch *out)
{
    int margin = shape->margin + GUTTER_REACH, left = whole_vectors(margin);
    int stride = left + whole_vectors(shape->width + margin) + WIDEST_VECTOR;
    size_t plane = (size_t)stride * (size_t)(shape->height + 2 * margin) + WIDEST_VECTOR;
    float *memory = workspace_take(space, plane * PATCH_PLANES * sizeof(float));
    if (!memory)
        return false;
    float *origin = memory + (ptrdiff_t)margin * stride + left;
    *out = (patch){.shape = *shape, .stride = stride, .weight = origin + 4 * plane};
    for (size_t c = 0; c < 4; c++)
        out->channel[c] = origin + c * plane;
    return true;
}
