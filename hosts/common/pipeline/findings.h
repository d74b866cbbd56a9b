/* What an encoder found in its input, as warnings. */
#ifndef LM_HOST_PIPELINE_FINDINGS_H
#define LM_HOST_PIPELINE_FINDINGS_H

#include "system/error.h"

void report_add(lm_tile_report *sum, const lm_tile_report *part);

/* `codec` is of an encoder past its analysis. `report` is the sum over level 0, or all zero. */
void warn_of_findings(const lm_codec_info *codec, const lm_tile_report *report,
                      warning_list *warnings);

#endif
