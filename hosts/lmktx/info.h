/* What `lmktx info` says of a file. */
#ifndef LM_KTX_INFO_H
#define LM_KTX_INFO_H

#include <cjson/cJSON.h>

#include "inspection.h"

/* Adds the members of ktx info's JSON, and "lmcodec" for a file that decodes. */
void report_file(const inspection *found, cJSON *report);

#endif
