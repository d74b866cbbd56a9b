/* All that a codec keeps of its mesh, and what that does to the patches of a tile. */
#ifndef LM_MESH_SURFACE_H
#define LM_MESH_SURFACE_H

#include "mesh/fit.h"
#include "mesh/stitch.h"

typedef struct surface {
    atlas atlas;
    lm_mesh_fit fit;
    probes *probes;       /* while analysis lasts */
    stitching *stitching; /* NULL with `seams=keep`, and in a decoder */
} surface;

/* Sets codec->surface. The placement is complete and checked. Returns a bare status. */
lm_status open_surface(lm_codec *codec, lm_mesh *mesh, const lm_mesh_placement *placement);
void close_surface(lm_codec *codec);

/* `outputs` are the codec's, and the first has draw_mesh's weights. Patches may come at once. */
void survey_surface(const lm_codec *codec, uint32_t page, const patch *outputs);
/* The mesh's part of finish_analysis. Returns a bare status. */
lm_status finish_surface(lm_codec *codec, const light_coder *coder);

/* The rest fill a patch's margin too. */

/* As draw_surface. Past the level's edge nothing is seen, unless the storage wraps. */
bool draw_mesh(const lm_codec *codec, uint32_t page, bool has_normals, const patch *out);
/* Puts the stitched texels into the codec's outputs, which are of level 0. */
void stitch_outputs(const lm_codec *codec, uint32_t page, const patch *outputs);
/* Turns draw_mesh's weights into those that the encoders take. */
void weigh_for_encoding(const lm_codec *codec, uint32_t page, uint32_t level, const patch *light);

#endif
