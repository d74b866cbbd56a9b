/* The edges of a mesh's charts, drawn over the picture. */
#ifndef LMEDIT_OVERLAY_H
#define LMEDIT_OVERLAY_H

#include "scene/mesh.h"
#include "view/viewport.h"

/* 0xRRGGBB. Neither is a colour that light often has. */
enum { COLOUR_BORDER = 0x35d0e0, COLOUR_SEAM = 0xff3cc8 };

typedef struct overlay {
    bool shows_charts, shows_seams;
} overlay;

/* Sets the pixels under the lines of one page to opaque ARGB. A seam is a chart's edge too. */
void overlay_paint(overlay shown, const placed_mesh *mesh, uint32_t page, const viewport *view,
                   uint32_t *pixels);

#endif
