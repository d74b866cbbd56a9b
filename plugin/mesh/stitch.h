/* Changes the texels along the seams, so that a sampler finds one light on both sides. */
#ifndef LM_MESH_STITCH_H
#define LM_MESH_STITCH_H

#include "mesh/atlas.h"

typedef struct stitching stitching;

/* Returns a bare status. Close *made after a failure too. */
lm_status open_stitching(const lm_codec *codec, const atlas *a, stitching **made);
void close_stitching(stitching *s);

/* The patches below lie inside level 0 and have no margin. `outputs` are the codec's. */

/* Keeps the seams' texels. The first output has draw_surface's weights. Patches may come at once.
 */
void gather_seam_texels(stitching *s, uint32_t page, const patch *outputs);
bool has_all_seam_texels(const stitching *s);

/* Once, with the parameters chosen. Returns a bare status, and changes nothing if it fails. */
lm_status stitch_seams(stitching *s, const light_coder *coder, lm_mesh_fit *fit);

void write_stitched_texels(const stitching *s, uint32_t page, const patch *outputs);
/* An error there shows twice: on the surface, and as a seam. */
void add_seam_weights(const stitching *s, uint32_t page, const patch *light);

#endif
