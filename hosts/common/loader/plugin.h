/* Finds and loads the plugin, and asks an open codec for what every host wants to know. */
#ifndef LM_HOST_LOADER_PLUGIN_H
#define LM_HOST_LOADER_PLUGIN_H

#include "system/error.h"
#include "system/library.h"
#include "system/pool.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct host_plugin {
    const lm_plugin_v1 *api;
    void *library;
} host_plugin;

/* `path` is a file or its folder. With NULL, the files and folders in LMCODEC_PLUGIN_PATH are
 * tried if it is set, and otherwise the places of find_own_module. */
bool plugin_load(const char *path, host_plugin *plugin, host_error *error);
void plugin_unload(host_plugin *plugin);

/* Looks beside the program or shared module that this code is linked into, then in the library
 * folder of its installation. */
bool find_own_module(const char *name, char path[LIBRARY_PATH_CAPACITY]);

/* An initialiser for any struct of the ABI. */
#define ABI_STRUCT(type) ((type){.struct_size = sizeof(type)})

/* Both are all zero, but for their size, if there is none. `platform` may be NULL. */
lm_format_info catalog_format(const lm_plugin_v1 *api, const char *platform, const char *id);
lm_platform_info catalog_platform(const lm_plugin_v1 *api, const char *id);

enum { MAX_CODEC_IMAGES = 32, MAX_TEXTURE_PLANES = 8, MAX_NAME_BYTES = 64 };

/* The input of a set in world space that holds its surface normals. */
#define NORMALS_INPUT "normals"

typedef struct codec_description {
    lm_codec_info info;
    lm_image_info inputs[MAX_CODEC_IMAGES], outputs[MAX_CODEC_IMAGES];
    lm_plane_info planes[MAX_TEXTURE_PLANES];
} codec_description;

bool codec_describe(const lm_plugin_v1 *api, const lm_codec *codec, codec_description *description,
                    host_error *error);
/* The index of NORMALS_INPUT, or -1. */
int find_normals_input(const codec_description *codec);
/* How many inputs, from the first on, its baker stacks in one image. At least 1. */
uint32_t codec_slices(const codec_description *codec);
bool codec_takes_option(const lm_plugin_v1 *api, const lm_codec *encoder, const char *key);
/* Shares the choice of parameters out among the workers. `name` is the source's, or NULL. */
bool codec_finish_analysis(const lm_plugin_v1 *api, lm_codec *encoder, pool *workers,
                           const char *name, host_error *error);
/* These two return text for the caller to free. */
char *codec_parameters(const lm_plugin_v1 *api, const lm_codec *codec, host_error *error);
char *codec_shader(const lm_plugin_v1 *api, const lm_codec *codec, const char *language,
                   uint32_t flags, host_error *error);

#ifdef __cplusplus
}
#endif

#endif
