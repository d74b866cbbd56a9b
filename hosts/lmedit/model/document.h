/* An open lightmap, set or compressed file. It never changes, so threads share it freely. */
#ifndef LMEDIT_DOCUMENT_H
#define LMEDIT_DOCUMENT_H

#include "model/held_rows.h"
#include "model/histogram.h"
#include "model/texels.h"
#include "source/lightmap.h"

typedef struct document {
    const lm_plugin_v1 *api;
    GStrv paths;
    convert_settings settings; /* how it was read, with any guesses */
    held_rows *rows;
    lightmap *files;     /* stay open only with a mesh, which they own */
    float *mesh_normals; /* page after page, where a set has no others; or NULL */
    lm_codec *reference; /* analysed, for reference_tile */
    codec_description codec;
    warning_list warnings; /* of reading it */
    histogram light;
    bool is_compressed;
} document;

/* Reads all of it. `paths` ends in NULL. Unless the settings name a source, it guesses one. */
document *document_open(const lm_plugin_v1 *api, const convert_settings *settings,
                        const char *const *paths, const atomic_bool *is_cancelled,
                        host_error *error);
document *document_ref(document *map);
void document_unref(document *map);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(document, document_unref)

/* NULL if it has none. */
const placed_mesh *document_mesh(const document *map);
/* Opens its files again, for a conversion. */
lightmap *document_reopen(const document *map, host_error *error);

/* Whether it is a compressed file whose blocks lie as its pages do. */
bool document_has_blocks(const document *map);

/* Adds a window for each output to `outputs`: the texels as `encoder` would store them without
 * loss. `rect` counts every `step`th texel. */
bool document_reference(const document *map, lm_codec *encoder, uint32_t layer, texel_rect rect,
                        uint32_t step, image_set *outputs);
/* A page of the surface normals of a set in world space. False if it has none. */
bool document_normals(const document *map, uint32_t layer, lm_image *normals);

#endif
