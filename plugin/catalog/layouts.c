#include "layout/ahd/layouts.h"
#include "catalog/catalog.h"
#include "layout/sh/layouts.h"

/* A source's default is the layout of its own name, or else the first that takes it. */
static const layout *const layouts[] = {
    &plain_layout,          &ahd_luma_layout,    &ahd_rgb_layout,
    &ahd_irradiance_layout, &ahd_classic_layout, &unity_directional_layout,
    &godot_sh_layout,       &bakery_sh_layout,   &bakery_monosh_layout};

const layout *layout_at(uint32_t index)
{
    return index < COUNT_OF(layouts) ? layouts[index] : NULL;
}
