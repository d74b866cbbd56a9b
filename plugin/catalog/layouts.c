#include "layout/ahd/layouts.h"
#include "catalog/catalog.h"

/* The first that takes a source is its default. */
static const layout *const layouts[] = {&plain_layout,       &ahd_luma_layout,
                                        &ahd_rgb_layout,     &ahd_irradiance_layout,
                                        &ahd_classic_layout, &unity_directional_layout};

const layout *layout_at(uint32_t index)
{
    return index < COUNT_OF(layouts) ? layouts[index] : NULL;
}
