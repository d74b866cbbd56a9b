/* Binds image files to a codec's inputs: picks layers, finds companion files, undoes the input's
 * encoding, cuts stacks into pages and flips. */
#ifndef LM_HOST_SOURCE_LIGHTMAP_H
#define LM_HOST_SOURCE_LIGHTMAP_H

#include "settings/settings.h"
#include "source/recognise.h"
#include "tiles/rows.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct lightmap lightmap;

/* What the files say of themselves, whatever settings->flip is. */
typedef struct lightmap_findings {
    warning_list warnings;
    bool bottom_up; /* the file's first row is the bottom of the picture */
    /* If lmcodec has padded it: the size before, and else zeros. Over the size of the rows that is
     * its uv_scale. A flip leaves the padding in the last rows, so both still hold. */
    uint32_t source_size[2];
    bool black_is_unused;     /* it is a Godot atlas, and the user has set no coverage or mask */
    primaries kept_primaries; /* with settings->keep_primaries: what to tag the output with */
    const char *form;         /* of a Godot directional bake, by its texels; else NULL */
    recognition likely;       /* what it looks like, if it was opened with no source */
} lightmap_findings;

/* With settings->array each path is a page. Otherwise one path has all the inputs as its layers,
 * or several paths are the inputs in order. A compressed lightmap is decoded. Without
 * settings->stacked_pages, a Godot NAME.import beside a file counts its pages. The settings are
 * copied, and their strings and `paths` must outlive the lightmap. It then serves any settings with
 * the same source, inputs and flip, so one can be encoded to many formats. */
lightmap *lightmap_open(const lm_plugin_v1 *api, const convert_settings *settings,
                        const char *const *paths, uint32_t count, host_error *error);
/* The same for one open image, which it closes in the end, or at once on failure. */
lightmap *lightmap_from_image(const lm_plugin_v1 *api, const convert_settings *settings,
                              image_file *image, host_error *error);
/* NULL is allowed. */
void lightmap_close(lightmap *map);

/* The lightmap owns these rows. It keeps a small image in memory once it has been read. */
row_source *lightmap_rows(lightmap *map);
const lightmap_findings *lightmap_found(const lightmap *map);
/* The mesh of its settings, which follows its flip; or NULL. The lightmap owns it. */
const placed_mesh *lightmap_mesh(const lightmap *map);
/* Fills in what the settings leave open and the lightmap knows: its source, form and mesh. */
bool lightmap_complete(const lightmap *map, convert_settings *settings, host_error *error);
/* Changes settings->flip after opening. */
bool lightmap_set_flip(lightmap *map, bool flip, host_error *error);
/* Whether it was asked for as an array, even of one page. */
bool lightmap_is_array(const lightmap *map);
/* Whether writing to `path` would replace one of its files. */
bool lightmap_reads(const lightmap *map, const char *path);

#ifdef __cplusplus
}
#endif

#endif
