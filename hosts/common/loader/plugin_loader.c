#include <stdio.h>
#include <string.h>

#include "loader/plugin.h"

#define PLUGIN_FILE LIBRARY_PREFIX "lmcodec" LIBRARY_SUFFIX
#define PLUGIN_VARIABLE "LMCODEC_PLUGIN_PATH"

#ifndef LMCODEC_LIBDIR_FROM_BINDIR
#define LMCODEC_LIBDIR_FROM_BINDIR "../lib"
#endif

static bool is_found(int length, const char *path)
{
    return length < LIBRARY_PATH_CAPACITY && library_is_file(path);
}

bool find_own_module(const char *name, char path[LIBRARY_PATH_CAPACITY])
{
    /* The last serves a module in a folder of its own under the library folder. */
    static const char *const places[] = {".", LMCODEC_LIBDIR_FROM_BINDIR, "../lib", ".."};
    char folder[LIBRARY_PATH_CAPACITY];
    if (!library_own_folder(folder))
        return false;
    for (size_t i = 0; i < sizeof places / sizeof *places; i++) {
        if (is_found(snprintf(path, LIBRARY_PATH_CAPACITY, "%s/%s/%s", folder, places[i], name),
                     path))
            return true;
    }
    return false;
}

static bool find_at(const char *place, size_t length, char path[LIBRARY_PATH_CAPACITY])
{
    return is_found(snprintf(path, LIBRARY_PATH_CAPACITY, "%.*s", (int)length, place), path) ||
           is_found(snprintf(path, LIBRARY_PATH_CAPACITY, "%.*s/" PLUGIN_FILE, (int)length, place),
                    path);
}

static bool find_in_list(const char *list, char path[LIBRARY_PATH_CAPACITY])
{
    while (*list) {
        size_t length = strcspn(list, LIBRARY_LIST_SEPARATOR);
        if (length > 0 && find_at(list, length, path))
            return true;
        list += length + (list[length] != '\0');
    }
    return false;
}

static bool find_plugin(const char *given, char path[LIBRARY_PATH_CAPACITY], host_error *error)
{
    char list[LIBRARY_PATH_CAPACITY];
    if (given)
        return find_at(given, strlen(given), path) ||
               fail(error, CODE_IO,
                    "%s: the plugin is missing: this is neither a file nor a "
                    "folder with " PLUGIN_FILE,
                    given);
    if (library_variable(PLUGIN_VARIABLE, list))
        return find_in_list(list, path) ||
               fail(error, CODE_IO,
                    "the plugin " PLUGIN_FILE " is missing from " PLUGIN_VARIABLE " (%s)", list);
    return find_own_module(PLUGIN_FILE, path) ||
           fail(error, CODE_IO,
                "the plugin " PLUGIN_FILE " is missing from this installation; "
                "name it with --plugin or " PLUGIN_VARIABLE);
}

static bool enter_plugin(const char *path, host_plugin *plugin, host_error *error)
{
    lm_plugin_entry_fn entry =
        (lm_plugin_entry_fn)library_find(plugin->library, LM_PLUGIN_ENTRY_NAME);
    if (!entry)
        return fail(error, CODE_INVALID_FILE, "%s: not an lmcodec plugin: it has no %s", path,
                    LM_PLUGIN_ENTRY_NAME);
    const lm_plugin_v1 *api = entry(LM_PLUGIN_VERSION);
    if (!api || api->struct_size < sizeof *api || api->version != LM_PLUGIN_VERSION)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: the plugin is of another version: this program needs ABI version %u", path,
                    LM_PLUGIN_VERSION);
    plugin->api = api;
    return true;
}

bool plugin_load(const char *path, host_plugin *plugin, host_error *error)
{
    char found[LIBRARY_PATH_CAPACITY], cause[512];
    *plugin = (host_plugin){0};
    if (!find_plugin(path, found, error))
        return false;
    plugin->library = library_open(found, cause, sizeof cause);
    if (!plugin->library)
        return fail(error, CODE_INVALID_FILE, "%s: cannot load the plugin: %s", found, cause);
    if (enter_plugin(found, plugin, error))
        return true;
    plugin_unload(plugin);
    return false;
}

void plugin_unload(host_plugin *plugin)
{
    if (plugin->library)
        library_close(plugin->library);
    *plugin = (host_plugin){0};
}
