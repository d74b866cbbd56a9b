/* What the user has chosen, as a convert_settings. Its strings are interned, so a copy of the
 * struct may go to any thread and last any time. */
#ifndef LMEDIT_CHOICES_H
#define LMEDIT_CHOICES_H

#include <glib.h>

#include "loader/plugin.h"
#include "settings/settings.h"

#define SPACE_OPTION "space"

/* These two replace what was there. NULL unsets it. */
void choices_set_option(convert_settings *settings, const char *key, const char *value);
void choices_set_input(convert_settings *settings, const char *name, const char *path);

/* Copies the members that say how to read the input. */
void choices_copy_reading(convert_settings *settings, const convert_settings *from);
/* Names the format and the layout that the settings imply, and replaces a layout that does not
 * take their source. Fails if the plugin refuses them. */
bool choices_resolve(const lm_plugin_v1 *api, convert_settings *settings, host_error *error);
/* The settings for this format, without the options and values that it does not take. Those of a
 * download name its container, and no platform. */
convert_settings choices_for_format(const lm_plugin_v1 *api, const convert_settings *settings,
                                    const char *format);

/* The lm_option_info of each option that the settings' format, layout and source take. */
GArray *choices_describe_options(const lm_plugin_v1 *api, const convert_settings *settings);
bool option_accepts(const lm_option_info *option, const char *value);

/* Whether it is the format of an AVIF, which is made into blocks after the download. */
bool format_is_download(const lm_plugin_v1 *api, const char *format);
/* Its id, or NULL if the plugin has none. */
const char *download_format(const lm_plugin_v1 *api);
/* What users know it as. */
const char *format_title(const lm_plugin_v1 *api, const char *format);
const char *format_help(const lm_plugin_v1 *api, const char *format);

/* These lists hold the plugin's own strings. Every platform's formats end in the download. */
GPtrArray *list_sources(const lm_plugin_v1 *api);
GPtrArray *list_layouts(const lm_plugin_v1 *api, const char *source);
GPtrArray *list_formats(const lm_plugin_v1 *api, const char *platform);
/* "low, normal", or NULL if the platform has the format in no tier. It lasts for good. */
const char *tiers_of_format(const lm_platform_info *platform, const char *format);

#endif
