#include "model/texels.h"

void image_set_add(image_set *set, texel_rect rect, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++, set->count++) {
        set->list[set->count] = &set->images[set->count];
        set->images[set->count] = (lm_image){
            .struct_size = sizeof(lm_image),
            .type = LM_TYPE_FLOAT,
            .data = g_malloc_n((size_t)rect.width * rect.height, 4 * sizeof(float)),
            .x = (int32_t)rect.x,
            .y = (int32_t)rect.y,
            .width = rect.width,
            .height = rect.height,
            .channels = 4,
        };
    }
}

void image_set_clear(image_set *set)
{
    while (set->count > 0)
        g_free(set->images[--set->count].data);
}

lm_tile tile_of_rect(texel_rect rect, uint32_t layer)
{
    return (lm_tile){.struct_size = sizeof(lm_tile),
                     .layer = layer,
                     .x = rect.x,
                     .y = rect.y,
                     .width = rect.width,
                     .height = rect.height};
}

texel_rect rect_grown(texel_rect rect, uint32_t margin, uint32_t step_x, uint32_t step_y,
                      uint32_t level_width, uint32_t level_height)
{
    uint32_t left = minus_u32(rect.x, margin) / step_x * step_x;
    uint32_t top = minus_u32(rect.y, margin) / step_y * step_y;
    uint32_t right = divide_up(rect.x + rect.width + margin, step_x) * step_x;
    uint32_t bottom = divide_up(rect.y + rect.height + margin, step_y) * step_y;
    return (texel_rect){left, top, MIN(right, level_width) - left, MIN(bottom, level_height) - top};
}
