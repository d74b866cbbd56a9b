#include "layout/layout.h"

/* The first that takes a source is its default. */
static const layout *const layouts[] = {&plain_layout};

const layout *layout_at(uint32_t index)
{
    return index < COUNT_OF(layouts) ? layouts[index] : NULL;
}
