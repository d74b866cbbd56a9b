/* The formats that --format auto may pick for a map. */
#ifndef LM_HOST_PIPELINE_AUTO_CANDIDATES_H
#define LM_HOST_PIPELINE_AUTO_CANDIDATES_H

#include "measure/measures.h"
#include "tiles/rows.h"

enum { MAX_CANDIDATES = 256 };

typedef struct candidate {
    const char *id, *encoding;
    double bits;
    uint32_t step_x, step_y; /* a trial's patches are trimmed to multiples of these */
    measures estimate;       /* its depth is MEASURE_NOTHING until it has been tried */
} candidate;

typedef struct candidate_list {
    candidate each[MAX_CANDIDATES]; /* by size, and otherwise in the plugin's order */
    uint32_t count;
} candidate_list;

/* `asked` are a plan's settings. It fails if there is none, and says why. */
bool find_candidates(const lm_plugin_v1 *api, const convert_settings *asked,
                     const row_source *source, candidate_list *found, host_error *error);

#endif
