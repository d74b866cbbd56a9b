/* Levels, tiles and patches, in texels and in blocks. */
#ifndef LM_CODEC_GEOMETRY_H
#define LM_CODEC_GEOMETRY_H

#include "codec/codec.h"

typedef struct extent {
    int width, height;
} extent;

typedef struct area {
    int x, y, width, height;
} area;

bool has_level(const lm_codec *codec, uint32_t level);
extent level_size(const lm_codec *codec, uint32_t level);
int source_apron(const lm_codec *codec);
int block_apron(const texture_plane *plane);

extent plane_texels(const texture_plane *plane, extent level);
extent plane_blocks(const texture_plane *plane, extent level);
/* What a part of the first plane's level owns of a plane. It may be empty. */
area texels_under(const texture_plane *plane, extent level, area part);
area blocks_under(const texture_plane *plane, extent level, area part);
/* `part` and `by` more on each side, as far as that lies inside `limit`. */
area grown_within(area part, int by, extent limit);

/* Steps *part, which starts zeroed, through the patches of a tile. False after the last. */
bool next_patch(const lm_codec *codec, area tile, area *part);
/* The part as it is, with no margin. */
patch_shape exact_shape(extent level, area part);
/* The part, grown at the level's edge to whole blocks of every plane. */
patch_shape block_shape(const lm_codec *codec, extent level, area part, int margin);

/* `blocks` lies inside the window. */
block_window blocks_in(const lm_blocks *window, const texture_plane *plane, area blocks);

/* Where a window that starts at `start` holds coordinate `at` of a level that wraps. */
static inline int wrap_into(int at, int level_side, int32_t start, uint32_t length)
{
    bool spans_level = start <= 0 && start + (int64_t)length >= level_side;
    return spans_level ? (at % level_side + level_side) % level_side : at;
}

#endif
