/* The parts of `lmktx extract`. */
#ifndef LM_KTX_EXTRACT_H
#define LM_KTX_EXTRACT_H

#include "container/reader.h"

/* Writes the first plane's values as they are stored, not as light, in 8 bits. */
bool extract_png(const lm_plugin_v1 *api, texture_reader *reader, uint32_t level, uint32_t layer,
                 const char *path, host_error *error);

#endif
