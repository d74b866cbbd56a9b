/* The decode parameters, to and from JSON. */
#ifndef LM_CODEC_PARAMETERS_H
#define LM_CODEC_PARAMETERS_H

#include "base/json.h"
#include "codec/codec.h"

/* Of an encoding's parameters, those that its curve needs. */
uint32_t parameters_in_use(uint32_t parameters, const settings *chosen);

/* False past the last. */
bool parameter_at(const lm_codec *codec, uint32_t index, lm_parameter *parameter);
void write_parameters(const lm_codec *codec, text *out);

/* Checks the syntax and the version. */
lm_status check_parameters(const char *json, lm_error *error);
/* Reads the members that `wanted` names. A missing number is an error. */
lm_status read_parameters(const char *json, uint32_t wanted, settings *into, lm_error *error);
/* Reads the exposure, the coverage and ASTC's decoding, where the JSON has them and they are
 * still at their defaults. */
lm_status read_analysis(const char *json, settings *into, lm_error *error);

#endif
