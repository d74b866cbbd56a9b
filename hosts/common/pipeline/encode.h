/* The passes of an encoder over a source: analysis, then each level. */
#ifndef LM_HOST_PIPELINE_ENCODE_H
#define LM_HOST_PIPELINE_ENCODE_H

#include "measure/meter.h"

typedef struct encode_run {
    work *job;
    lm_codec *encoder;
    row_source *source;
    texture_shape shape;
    row_source *given[MAX_TEXTURE_LEVELS + 1]; /* by level; NULL is filtered from the last */
    texture_writer *writer;                    /* may be NULL */
    meter *gauge;                              /* may be NULL */
    bool black_is_unused;                      /* when level 0 is filtered */
    lm_tile_report report;                     /* filled in for level 0 */
} encode_run;

/* Each takes `share` of what is left of the progress bar. */

/* Feeds the encoder for as long as it wants, and finishes its analysis. */
bool analyse_source(work *job, lm_codec *encoder, row_source *source, double share,
                    host_error *error);
/* The settings' reference encoder, once it has analysed the source. NULL on failure. */
lm_codec *open_analysed_reference(work *job, const convert_settings *settings, row_source *source,
                                  double share, host_error *error);
/* Sets the coverage in `settings` if only the repeated edges make alpha look suspect. */
bool overlook_padding(work *job, convert_settings *settings, row_source *source, row_source *padded,
                      host_error *error);
bool encode_levels(encode_run *run, double share, host_error *error);

#endif
