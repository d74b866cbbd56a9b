/* Least squares over the seams' texels, a channel a lane. It finds the values x that minimise
 *
 *     sum over texels of stiffness * (x - rest)^2
 *   + sum over points of tension * (one side's blend of x - the other's)^2 */
#ifndef LM_MESH_SOLVE_H
#define LM_MESH_SOLVE_H

#include "mesh/seam_points.h"

typedef struct seam_system {
    const seam_points *points;
    const atomic_bool *cancelled;
    vfloat *rest, *stiffness; /* by texel; the stiffness is above 0 */
    vfloat *tension;          /* by point */
    vfloat *scratch;
} seam_system;

/* False if memory runs out. Release it even then. */
bool open_seam_system(seam_system *s, const seam_points *points, const atomic_bool *cancelled);
void release_seam_system(const seam_system *s);

/* Improves `x` by at most so many steps. False if the codec was cancelled. */
bool solve_seams(const seam_system *s, int steps, vfloat *x);

/* Some CPUs flush subnormal numbers and some do not, so none may arise. */
INLINE vfloat without_dust(vfloat v)
{
    return v_keep(v_less(v_splat(0x1p-40f), v_abs(v)), v);
}

#endif
