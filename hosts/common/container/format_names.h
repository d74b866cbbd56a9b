/* The storage of another tool's texture. Each container's codes come down to Vulkan's names, which
 * spell out the bits of a texel: "B8G8R8A8_UNORM", "R5G6B5_UNORM_PACK16". */
#ifndef LM_HOST_CONTAINER_FORMAT_NAMES_H
#define LM_HOST_CONTAINER_FORMAT_NAMES_H

#include "system/error.h"

typedef struct format_name {
    char text[64];
} format_name;

/* A code that has no name here gives "VkFormat 1000156000" or "DXGI format 103". */
format_name name_of_vk_format(uint32_t vk_format);
format_name name_of_dxgi_format(uint32_t dxgi_format);

/* Of lm_storage_sample.channel_type. */
enum { SAMPLE_CHANNEL = 0x0F, SAMPLE_ALPHA = 0x0F, SAMPLE_IS_FLOAT = 0x80 };

/* A storage that the plugin lacks and the hosts unpack. It points into itself. */
typedef struct host_storage {
    lm_storage_info info;
    lm_storage_sample samples[4];
    format_name name;
} host_storage;

/* The plugin's storage of this name, or one that it decodes alike, or else `own`. NULL if neither
 * the plugin nor the hosts decode it. Besides Vulkan's letters a name may have L for grey and X
 * for unused bits. */
const lm_storage_info *storage_of_name(const lm_plugin_v1 *plugin, const char *name,
                                       host_storage *own);

#endif
