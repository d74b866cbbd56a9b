/* What the user left open, decided: the container, the format, and what an engine needs. */
#ifndef LM_HOST_PIPELINE_PLAN_H
#define LM_HOST_PIPELINE_PLAN_H

#include "engine/route.h"

typedef struct conversion_plan {
    convert_settings settings; /* AUTO_FORMAT stays; planning these again changes nothing */
    engine_route route;
} conversion_plan;

/* `output` is NULL if the file has no name yet, or if none is written. */
bool plan_conversion(const lm_plugin_v1 *api, const convert_settings *settings, const char *output,
                     conversion_plan *plan, host_error *error);

/* The containers in which these settings work, as a set of 1 << container. */
unsigned plan_containers(const lm_plugin_v1 *api, const convert_settings *settings);

/* Whether the settings' container, if they name one, holds every plane. */
bool container_holds_codec(const container_options *options, const codec_description *codec);

#endif
