/* What containers add to the plugin's parameter JSON, and the names of a set's files. */
#ifndef LM_HOST_CONTAINER_METADATA_H
#define LM_HOST_CONTAINER_METADATA_H

#include <cjson/cJSON.h>

#include "container/container.h"
#include "container/primaries.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct file_set {
    char id[17]; /* a hash of all the blocks, by which siblings know each other */
    uint32_t count;
    uint32_t slices; /* planes in the one file, as the layers of an array; else 1 */
    const char *planes[MAX_TEXTURE_PLANES];
    const char *paths[MAX_TEXTURE_PLANES];
} file_set;

/* The caller frees each `char *`. It is NULL if memory ran out. */
char *sibling_path(const char *path, const char *plane);
char *sidecar_path(const char *path);
bool has_sidecar(const char *path);
/* Takes the sidecar's own path. NULL on failure. */
char *sidecar_read(const char *name, host_error *error);

/* The first file's JSON. `parameters` must be an object. */
char *metadata_of_first(const char *parameters, bool bottom_up, const primaries *tag,
                        const file_set *set);
char *metadata_of_sibling(const file_set *set, uint32_t plane);

/* Refuses text that is not a JSON object. Free the result with cJSON_Delete. */
cJSON *metadata_parse(const char *text, const char *path, host_error *error);
bool metadata_is_bottom_up(const cJSON *metadata);
/* Leaves *found alone if they are not named. */
void metadata_primaries(const cJSON *metadata, primaries *found);
/* The size that a texture of `size` had before it was padded. False if it was not. */
bool metadata_source_size(const cJSON *metadata, const uint32_t size[2], uint32_t source_size[2]);
/* The member "slices": 1 if it is absent, and 0 if it is no count of planes. */
uint32_t metadata_slices(const cJSON *metadata);
/* A string of the member "set": "id", or in a sibling "plane". NULL if it is absent. */
const char *metadata_set_member(const cJSON *metadata, const char *key);
/* Where to look for a plane of the set whose first file is `path`. */
char *metadata_find_sibling(const cJSON *metadata, const char *path, const char *plane);

#ifdef __cplusplus
}
#endif

#endif
