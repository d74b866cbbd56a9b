/* Estimates the errors of candidates, on a mosaic of the map or on all of a tiny one. */
#ifndef LM_HOST_PIPELINE_AUTO_TRIALS_H
#define LM_HOST_PIPELINE_AUTO_TRIALS_H

#include "pipeline/auto/candidates.h"
#include "source/mosaic.h"
#include "system/common.h"
#include "tiles/work.h"

typedef struct trials {
    work *job;
    row_source *source;
    row_source *on_surface; /* with a mesh, the source that mosaics are cut from */
    convert_settings settings;
    decimal exposure; /* of the whole map, for the settings */
    mosaic sample;    /* without patches if the trials take the whole map */
    uint64_t spent;   /* texels encoded so far */
} trials;

/* Takes the largest sample on which `expected` trials cost about as much as the map itself. End it
 * even after a failure. */
bool trials_begin(trials *all, work *job, const convert_settings *asked, row_source *source,
                  uint32_t expected, host_error *error);
void trials_end(trials *all);

bool trials_are_exact(const trials *all);
/* Whether so many trials on a sample of four times the size are worth their time. */
bool trials_can_grow(const trials *all, uint32_t count);
bool trials_grow(trials *all, host_error *error);

/* Fills in the estimate of each, on all threads. */
bool trials_run(trials *all, candidate *const *entries, uint32_t count, host_error *error);

#endif
