/* The files that the settings give for a codec's inputs by name. */
#ifndef LM_HOST_SOURCE_NAMED_INPUTS_H
#define LM_HOST_SOURCE_NAMED_INPUTS_H

#include "settings/settings.h"

/* Refuses a name that the codec has no input for. */
bool check_input_names(const convert_settings *settings, const codec_description *codec,
                       host_error *error);
/* The input's file for one of an array's `files`. Leaves *path alone if none is given. */
bool named_path(const convert_settings *settings, const codec_description *codec, uint32_t input,
                uint32_t index, uint32_t files, const char **path, host_error *error);
/* Whether the user has given a mask, or the `coverage` option. */
bool has_coverage_setting(const convert_settings *settings, const codec_description *codec);

#endif
