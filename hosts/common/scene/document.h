/* A glTF's JSON as it was written, and the bytes that it names. */
#ifndef LM_HOST_SCENE_DOCUMENT_H
#define LM_HOST_SCENE_DOCUMENT_H

#include <cjson/cJSON.h>

#include "scene/readers/shim.h"
#include "system/file.h"

/* Of a mesh file together with all that it names. */
#define MAX_SCENE_BYTES ((size_t)INT32_MAX)

enum { GLB_HEADER_BYTES = 12, GLB_CHUNK_HEADER_BYTES = 8, GLB_VERSION = 2 };

typedef struct held_bytes held_bytes;

typedef struct gltf_document {
    const char *path;
    const mesh_shim *shim;
    cJSON *json;
    byte_span *buffers;
    uint32_t buffer_count;
    path_list files; /* all that its buffers and images name, read or not */
    held_bytes *held;
    size_t bytes_read;
} gltf_document;

/* Whether these bytes, which end in a NUL, start as a GLB or as JSON does. */
bool looks_like_gltf(byte_span file);

/* Reads the buffers and the model. `path` and `file`, which ends in a NUL, must outlive the
 * document. Close both even after a failure. */
bool gltf_open(gltf_document *document, const char *path, byte_span file, const mesh_shim *shim,
               scene_model *model, host_error *error);
void gltf_close(gltf_document *document);

/* A data URI, or a file within the document's folder. The bytes last as long as the document. */
bool gltf_read_uri(gltf_document *document, const char *uri, byte_span *bytes, host_error *error);

/* The line, from 1, at which cJSON stopped. */
unsigned long json_line_of(const char *text, const char *stop);

/* Each takes NULL. */
cJSON *gltf_member(const cJSON *object, const char *key);
/* A whole number from 0 to INT32_MAX; `absent` if there is no such member; otherwise -1. */
int32_t gltf_index(const cJSON *object, const char *key, int32_t absent);

#endif
