/* The triangles that a lightmap is drawn on, in the plugin's hands. */
#ifndef LM_HOST_SCENE_MESH_H
#define LM_HOST_SCENE_MESH_H

#include "scene/options.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct placed_mesh {
    const char *name; /* for messages */
    const lm_mesh_v1 *table;
    lm_mesh *handle;
    lm_mesh_placement placement;
    lm_mesh_info info;
    struct scene *file; /* NULL for triangles from memory */
    bool runs_up;       /* the V that the plugin has is 0 at the bottom of the picture */
} placed_mesh;

typedef enum page_form {
    PAGES_CUT,     /* layers that were one picture, which a mesh with no pages addresses whole */
    PAGES_CUT_UP,  /* the same, with the first page at the bottom */
    PAGES_SEPARATE /* layers from a file each */
} page_form;

typedef struct map_pages {
    const char *path;       /* of the map */
    uint32_t width, height; /* of a layer, without padding */
    uint32_t count;
    page_form form;
    bool is_stacked; /* codecs get them as one layer, from the top down */
} map_pages;

placed_mesh *mesh_open(const lm_plugin_v1 *api, const mesh_options *options, const map_pages *pages,
                       host_error *error);
/* NULL is allowed. */
void mesh_close(placed_mesh *mesh);
/* Says which way up the rows are that codecs will be given. */
void mesh_orient(placed_mesh *mesh, bool is_bottom_up);

/* These take a NULL mesh, and then do nothing. */

bool mesh_reads(const placed_mesh *mesh, const char *path);
bool mesh_use(const placed_mesh *mesh, lm_codec *codec, host_error *error);
/* After the encoder's analysis. It refuses only a mesh that covers nothing. */
bool mesh_check_fit(const placed_mesh *mesh, const lm_codec *encoder, warning_list *warnings,
                    host_error *error);

#ifdef __cplusplus
}
#endif

#endif
