/* Paints scenes on a thread of its own, again and again while their tiles arrive. */
#ifndef LMEDIT_RENDERER_H
#define LMEDIT_RENDERER_H

#include "view/painter.h"

typedef struct frame {
    viewport view;
    GBytes *source, *result; /* see picture_pair */
    bool is_final;           /* it shows the last scene asked for, and will not get better */
} frame;

typedef struct renderer renderer;

renderer *renderer_new(uint32_t threads);
void renderer_free(renderer *self);

/* Replaces any scene that is not yet begun. It takes its own references. */
void renderer_show(renderer *self, const scene *wanted);
/* Hands over the newest frame, if there is one that has not been taken. */
bool renderer_take(renderer *self, frame *newest);
void frame_clear(frame *taken);

#endif
