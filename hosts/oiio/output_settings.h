/* Turns an image's attributes into the settings that lmconvert's flags of the same names give. */
#ifndef LM_OIIO_OUTPUT_SETTINGS_H
#define LM_OIIO_OUTPUT_SETTINGS_H

#include <map>
#include <string>
#include <vector>

#include "settings/settings.h"

/* The lmcodec:* attributes as text, without their prefix. */
using Attributes = std::map<std::string, std::string>;

struct OutputSettings {
    convert_settings settings{};
    bool quiet = false;
    std::vector<std::string> arguments; /* `settings` points into these */

    bool parse(Attributes attributes, host_error *error);
    /* Programs hand a writer the compression of the file that they read, so any but ours is passed
     * over. */
    void take_compression(const lm_plugin_v1 *api, std::string name);
    /* An image that our reader opened keeps its parameters if its encoding stays the same, so the
     * shader that decoded the old file decodes the new one. */
    bool keep_inherited(const lm_plugin_v1 *api, host_error *error);

  private:
    Attributes inherited;
    std::string compression;
};

#endif
