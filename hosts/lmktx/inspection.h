/* Checks a KTX2 file against the specification, and against what the plugin needs to decode it. */
#ifndef LM_KTX_INSPECTION_H
#define LM_KTX_INSPECTION_H

#include "container/ktx2.h"
#include "container/reader.h"

enum { MAX_FINDINGS = 16 };

typedef struct inspection {
    const lm_plugin_v1 *api;
    plane_input file;
    bool has_header;
    ktx2_header header;
    const lm_storage_info *storage; /* NULL if the plugin does not know it */
    texture_reader *reader;         /* NULL unless the file decodes */
    /* A warning has CODE_OK. Those beyond the last place overwrite it. */
    host_error findings[MAX_FINDINGS];
    uint32_t finding_count;
    exit_code verdict; /* of the first error */
} inspection;

/* Fails only if the file cannot be read at all. Free the inspection either way. */
bool inspect(const lm_plugin_v1 *api, const char *path, inspection *result, host_error *error);
void inspection_free(inspection *result);

#endif
