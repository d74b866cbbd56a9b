/* The parts of `lmktx create`. */
#ifndef LM_KTX_CREATE_H
#define LM_KTX_CREATE_H

#include "command.h"

typedef enum origin { ORIGIN_UNSET, ORIGIN_TOP_LEFT, ORIGIN_BOTTOM_LEFT } origin;

typedef struct create_options {
    uint32_t levels, layers, width, height; /* 0 if not given */
    uint32_t zstd_level;
    const char *transfer, *primaries; /* of the input */
    origin assigned_origin, converted_origin;
    bool generate_mipmap, raw, sidecar, omit_metadata, quiet;
    bool fail_on_origin_changes, warn_on_origin_changes;
} create_options;

/* NULL unless the text is the VkFormat name of one of the plugin's storages. */
const lm_storage_info *find_vk_storage(const lm_plugin_v1 *api, const char *text);
/* If settings->format is a VkFormat name, puts a format of that storage in its place. */
bool resolve_vk_format(invocation *call, host_error *error);

/* The inputs are blocks, level after level. */
bool create_from_raw(const invocation *call, host_error *error);

#endif
