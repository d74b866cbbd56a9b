/* What a container cannot hold, and what would work instead. */
#ifndef LM_HOST_CONTAINER_REFUSAL_H
#define LM_HOST_CONTAINER_REFUSAL_H

#include "container/plane_file.h"

bool check_container_options(const container_options *options, const char *path, host_error *error);
bool check_container_holds(const lm_plugin_v1 *plugin, const lm_codec_info *codec,
                           const plane_output *plane, host_error *error);
bool container_is_lossy(const container_options *options);

#endif
