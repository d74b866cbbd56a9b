#include "codec/geometry.h"

#include "codec/assemble.h"

/* 512 blocks: enough to fill the lanes of a search on a few of them, and within the L2 cache. A
 * larger cell is a patch by itself. */
enum { PATCH_WIDTH = 128, PATCH_HEIGHT = 64 };

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static int larger(int a, int b)
{
    return a > b ? a : b;
}

static int pieces(int length, int piece)
{
    return (length + piece - 1) / piece;
}

bool has_level(const lm_codec *codec, uint32_t level)
{
    return level < 32 && (codec->width | codec->height) >> level != 0;
}

static extent shifted(extent size, uint32_t shift)
{
    return (extent){larger(size.width >> shift, 1), larger(size.height >> shift, 1)};
}

extent level_size(const lm_codec *codec, uint32_t level)
{
    return shifted((extent){(int)codec->width, (int)codec->height}, level);
}

int source_apron(const lm_codec *codec)
{
    return codec->margin + GUTTER_REACH;
}

int block_apron(const texture_plane *plane)
{
    /* Magnifying a smaller plane blends in the next texel. */
    return plane->size_shift ? 1 : plane->job->storage->codec->block_apron;
}

extent plane_texels(const texture_plane *plane, extent level)
{
    return shifted(level, plane->size_shift);
}

extent plane_blocks(const texture_plane *plane, extent level)
{
    const lm_storage_info *s = &plane->job->storage->info;
    extent texels = plane_texels(plane, level);
    return (extent){larger(pieces(texels.width, (int)s->block_width), (int)s->min_blocks),
                    larger(pieces(texels.height, (int)s->block_height), (int)s->min_blocks)};
}

/* Divides a part by `unit`. At the level's edge it takes all that is left of `whole`. */
static area share_of(extent whole, extent unit, extent level, area part)
{
    int right = part.x + part.width, bottom = part.y + part.height;
    int x = smaller(part.x / unit.width, whole.width);
    int y = smaller(part.y / unit.height, whole.height);
    right = right == level.width ? whole.width : smaller(right / unit.width, whole.width);
    bottom = bottom == level.height ? whole.height : smaller(bottom / unit.height, whole.height);
    return (area){x, y, right - x, bottom - y};
}

area texels_under(const texture_plane *plane, extent level, area part)
{
    int unit = 1 << plane->size_shift;
    return share_of(plane_texels(plane, level), (extent){unit, unit}, level, part);
}

area blocks_under(const texture_plane *plane, extent level, area part)
{
    const lm_storage_info *s = &plane->job->storage->info;
    extent unit = {(int)s->block_width << plane->size_shift,
                   (int)s->block_height << plane->size_shift};
    return share_of(plane_blocks(plane, level), unit, level, part);
}

area grown_within(area part, int by, extent limit)
{
    int x = larger(part.x - by, 0), y = larger(part.y - by, 0);
    return (area){x, y, smaller(part.x + part.width + by, limit.width) - x,
                  smaller(part.y + part.height + by, limit.height) - y};
}

bool next_patch(const lm_codec *codec, area tile, area *part)
{
    int right = tile.x + tile.width, bottom = tile.y + tile.height;
    if (part->width == 0) {
        *part = tile;
    } else if (part->x + part->width < right) {
        part->x += part->width;
    } else {
        part->x = tile.x;
        part->y += part->height;
    }
    part->width =
        smaller(pieces(PATCH_WIDTH, codec->cell_width) * codec->cell_width, right - part->x);
    part->height =
        smaller(pieces(PATCH_HEIGHT, codec->cell_height) * codec->cell_height, bottom - part->y);
    return part->height > 0;
}

patch_shape exact_shape(extent level, area part)
{
    return (patch_shape){part.x, part.y, part.width, part.height, 0, level.width, level.height};
}

patch_shape block_shape(const lm_codec *codec, extent level, area part, int margin)
{
    int least = (int)smallest_side(codec);
    patch_shape shape = exact_shape(level, part);
    int width = level.width < least ? least : part.width;
    int height = level.height < least ? least : part.height;
    shape.width = pieces(width, codec->tile_width) * codec->tile_width;
    shape.height = pieces(height, codec->tile_height) * codec->tile_height;
    shape.margin = margin;
    return shape;
}

block_window blocks_in(const lm_blocks *window, const texture_plane *plane, area blocks)
{
    const lm_storage_info *s = &plane->job->storage->info;
    block_window out = {.data = window->data,
                        .row_stride = (ptrdiff_t)window->row_stride,
                        .block_bytes = (int)s->block_bytes,
                        .block_width = (int)s->block_width,
                        .block_height = (int)s->block_height};
    if (blocks.width > 0 && blocks.height > 0) {
        out.data += ((int64_t)blocks.y - window->row) * out.row_stride +
                    ((int64_t)blocks.x - window->column) * out.block_bytes;
        out.columns = blocks.width;
        out.rows = blocks.height;
    }
    return out;
}
