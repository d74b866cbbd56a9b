/* A directional set in AVIF is on its way to blocks, so as an input it stays the set that it is. */
#ifndef LM_HOST_SOURCE_OWN_SET_H
#define LM_HOST_SOURCE_OWN_SET_H

#include "settings/settings.h"

/* What such a file asks for. The strings are the plugin's. All are NULL for any other input. */
typedef struct own_set {
    const char *layout, *source, *space, *form;
    bool brings_normals; /* see image_owning_texture */
} own_set;

/* Finds none if the settings ask for something else of the file, such as its light alone. */
own_set own_set_find(const lm_plugin_v1 *api, const convert_settings *settings, const char *path);
/* Fills in what the settings leave open. */
bool own_set_apply(const own_set *set, convert_settings *settings, host_error *error);

#endif
