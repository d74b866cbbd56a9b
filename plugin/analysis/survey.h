/* What an encoder gathers from analysed tiles, until it chooses its parameters. */
#ifndef LM_ANALYSIS_SURVEY_H
#define LM_ANALYSIS_SURVEY_H

#include "codec.h"

/* False if memory runs out. */
bool open_survey(lm_codec *codec);
void close_survey(lm_codec *codec);
bool wants_analysis(const lm_codec *codec);

/* `is_alpha` says that a patch's coverage is the source's alpha. Patches may come at once. */
bool survey_needs_patch(lm_codec *codec, bool is_alpha);
void survey_patch(lm_codec *codec, const patch *light, uint32_t layer, bool is_alpha);

lm_status finish_analysis(lm_codec *codec, const lm_workers *workers, lm_error *error);

#endif
