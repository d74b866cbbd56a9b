/* The colour matrix of one map. */
#ifndef LM_HOST_CONTAINER_AVIF_AXES_H
#define LM_HOST_CONTAINER_AVIF_AXES_H

#include "container/avif/sheet.h"

/* Sets the axes, the ceiling, and the greatest gain at which nothing clips. Luma follows the colour
 * in which light varies most, so that little is left for the chromas. */
bool choose_axes(sheet *layout, plane_texels plane, bool is_light, host_error *error);

#endif
