/* Writes a scene as one GLB, with its lightmap as MOZ_lightmap. docs/mesh.md has the form. */
#ifndef LM_HOST_SCENE_GLB_GLB_H
#define LM_HOST_SCENE_GLB_GLB_H

#include "container/container.h"
#include "scene/scene.h"

typedef struct embedded_lightmap {
    byte_span file; /* one layer, top-down, in one plane */
    container kind;
    const char *parameters;
    bool has_mips;
} embedded_lightmap;

/* Whether glTF has a name for such a file. */
bool glb_embeds(container kind);

bool glb_write(scene *source, const embedded_lightmap *lightmap, output_file *file,
               host_error *error);

#endif
