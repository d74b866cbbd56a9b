/* The few lines that put a converted file on an engine's screen. */
#ifndef LM_HOST_ENGINE_ADVICE_H
#define LM_HOST_ENGINE_ADVICE_H

#include "engine/route.h"

typedef struct engine_advice {
    const char *engine, *label, *language; /* NULL if no engine is named */
    double intensity;
    char *code, *notes; /* each line ends in a newline */
} engine_advice;

typedef struct advice_subject {
    const char *const *paths; /* a file for each plane */
    uint32_t path_count;
    const char *parameters; /* JSON */
    const texture_shape *shape;
    const lm_storage_info *storage;
} advice_subject;

/* Free the advice even after a failure. */
bool advice_write(const engine_route *route, const advice_subject *subject, engine_advice *advice,
                  host_error *error);
void advice_free(engine_advice *advice);

#endif
