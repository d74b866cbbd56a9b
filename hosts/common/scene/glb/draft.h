/* A GLB in the making: its JSON, and the pieces of its one buffer. Edits take NULL, and a failed
 * one sets `has_failed`, so that only the end needs a check. */
#ifndef LM_HOST_SCENE_GLB_DRAFT_H
#define LM_HOST_SCENE_GLB_DRAFT_H

#include "scene/glb/glb.h"

typedef struct binary_piece binary_piece;

typedef struct glb_draft {
    scene *source;
    cJSON *json;
    binary_piece *first_piece, *last_piece;
    uint64_t binary_bytes;
    bool has_failed;
} glb_draft;

/* Both take over `item`, and return it. The first replaces a member of that name. */
cJSON *draft_set(glb_draft *draft, cJSON *object, const char *key, cJSON *item);
cJSON *draft_append(glb_draft *draft, cJSON *array, cJSON *item);
void draft_set_number(glb_draft *draft, cJSON *object, const char *key, double number);
void draft_set_text(glb_draft *draft, cJSON *object, const char *key, const char *text);
/* The member, which is made if there is none of that type. */
cJSON *draft_object(glb_draft *draft, cJSON *object, const char *key);
cJSON *draft_array(glb_draft *draft, cJSON *object, const char *key);
/* Adds an extension's name to "extensionsUsed" or "extensionsRequired". */
void draft_declare(glb_draft *draft, const char *list, const char *extension);
/* Zeroed memory for the caller to free. */
void *draft_allocate(glb_draft *draft, size_t count, size_t size);

/* One of the top-level arrays, which cJSON holds as linked lists. Free `items` in the end. */
typedef struct json_list {
    const char *key;
    cJSON *array;
    cJSON **items; /* as it was opened */
    uint32_t count, total;
} json_list;

json_list list_open(glb_draft *draft, const char *key);
/* NULL unless it was there as the list was opened. */
cJSON *list_at(const json_list *list, int32_t index);
/* Takes over `item`, and returns its index. */
uint32_t list_add(glb_draft *draft, json_list *list, cJSON *item);

/* Adds bytes to the buffer, `misalignment` past a multiple of 4, and returns their offset. With
 * `is_owned` it frees them in the end. */
uint64_t draft_add_bytes(glb_draft *draft, byte_span bytes, uint32_t misalignment, bool is_owned);
/* The same, and returns a buffer view of them. */
cJSON *draft_view_of(glb_draft *draft, byte_span bytes, bool is_owned);

bool draft_write(glb_draft *draft, output_file *file, host_error *error);
void draft_free(glb_draft *draft);

/* ---- The steps ---------------------------------------------------------------------------- */

/* Gives an empty draft the nodes and meshes of an OBJ. */
bool draft_obj_geometry(glb_draft *draft, host_error *error);

/* Gives each lit primitive a material with MOZ_lightmap, which lacks only its "index". Meshes and
 * materials are copied where their users differ. `uv_scale` is that of the padding. */
bool draft_lit_materials(glb_draft *draft, const double uv_scale[2], host_error *error);

#endif
