/* Owners for what hosts/common hands out. */
#ifndef LM_OIIO_HANDLES_H
#define LM_OIIO_HANDLES_H

#include <cJSON.h>
#include <cstdio>
#include <memory>
#include <string>

#include "image/image.h"
#include "loader/plugin.h"

template <auto release> struct Releaser {
    template <typename T> void operator()(T *object) const
    {
        release(object);
    }
};

template <typename T, auto release> using Owned = std::unique_ptr<T, Releaser<release>>;
using OwnedImage = Owned<image_file, image_close>;
using OwnedJson = Owned<cJSON, cJSON_Delete>;

class LoadedPlugin
{
  public:
    LoadedPlugin() = default;
    LoadedPlugin(const LoadedPlugin &) = delete;
    LoadedPlugin &operator=(const LoadedPlugin &) = delete;

    ~LoadedPlugin()
    {
        if (plugin.api)
            plugin_unload(&plugin);
    }

    bool load(const char *path, host_error *error)
    {
        return plugin_load(path, &plugin, error);
    }

    const lm_plugin_v1 *api() const
    {
        return plugin.api;
    }

  private:
    host_plugin plugin{};
};

/* OpenImageIO has no channel for warnings. */
inline void print_warnings(const std::string &path, const warning_list &warnings)
{
    for (uint32_t i = 0; i < warnings.count; i++)
        (void)fprintf(stderr, "lmcodec: warning: %s: %s\n", path.c_str(), warnings.text[i]);
}

/* The value of the Orientation attribute, as in Exif. */
enum { BOTTOM_UP_ORIENTATION = 4 };

#define ATTRIBUTE_PREFIX "lmcodec:"
#define PARAMETERS_ATTRIBUTE "parameters"

#endif
