#include "tiles/scratch.h"

#include "system/common.h"

rectangle grow_tile(const lm_tile *tile, uint32_t before, uint32_t after, uint32_t width,
                    uint32_t height)
{
    uint32_t x = minus_u32(tile->x, before), y = minus_u32(tile->y, before);
    return (rectangle){x, y, min_u32(tile->x + tile->width + after, width) - x,
                       min_u32(tile->y + tile->height + after, height) - y};
}

lm_tile moved_tile(const lm_tile *tile, rectangle area)
{
    lm_tile moved = *tile;
    moved.x = area.x;
    moved.y = area.y;
    moved.width = area.width;
    moved.height = area.height;
    return moved;
}

bool scratch_place(scratch_image *scratch, rectangle area, host_error *error)
{
    size_t texels = (size_t)area.width * area.height;
    if (texels > scratch->capacity) {
        free(scratch->image.data);
        scratch->image.data = malloc(texels * sizeof(rgba));
        scratch->capacity = scratch->image.data ? texels : 0;
    }
    scratch->image = (lm_image){sizeof(lm_image),      LM_TYPE_FLOAT,        scratch->image.data,
                                .x = (int32_t)area.x,  .y = (int32_t)area.y, .width = area.width,
                                .height = area.height, .channels = 4};
    return scratch->image.data || fail_memory(error);
}

bool call_tile(tile_call *call, lm_codec *codec, const lm_tile *tile, host_error *error)
{
    lm_error cause;
    cause.struct_size = sizeof cause;
    return call(codec, tile, &cause) == LM_OK || fail_plugin(error, NULL, &cause);
}

bool scratch_fill(scratch_image *scratch, tile_call *call, lm_codec *codec, const lm_tile *tile,
                  rectangle area, host_error *error)
{
    lm_tile moved = moved_tile(tile, area);
    moved.outputs = (const lm_image *[]){&scratch->image};
    moved.output_count = 1;
    return scratch_place(scratch, area, error) && call_tile(call, codec, &moved, error);
}
