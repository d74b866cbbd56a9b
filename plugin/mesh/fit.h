/* Judges from a few thousand samples whether a mesh belongs to a map. */
#ifndef LM_MESH_FIT_H
#define LM_MESH_FIT_H

#include "mesh/atlas.h"

/* The shares and misfits that need no light. */
void judge_layout(const atlas *a, lm_mesh_fit *fit);

/* Texels whose light tells whether the mesh fits. */
typedef struct probes probes;

/* NULL if memory runs out. */
probes *open_probes(const atlas *a);
void close_probes(probes *p);
/* The patch lies inside level 0 and has no margin. Patches may come at once. */
void gather_probes(probes *p, uint32_t page, const patch *light);
/* Adds the other shares and misfits, if every probe was gathered. */
void judge_light(const probes *p, float exposure, lm_mesh_fit *fit);

#endif
