/* The NAME.import file in which Godot says how to cut the image NAME into pages. */
#ifndef LM_HOST_SOURCE_GODOT_IMPORT_H
#define LM_HOST_SOURCE_GODOT_IMPORT_H

#include "system/error.h"

/* Takes the .import file's own path. *pages is 0 if it names none, as that of a plain texture.
 * Limits: MAX_METADATA_BYTES of text, and LM_MAX_LAYERS pages in one column. */
bool godot_import_read(const char *path, uint32_t *pages, warning_list *warnings,
                       host_error *error);
/* The same for the file beside an image, if there is one. */
bool godot_import_beside(const char *image, uint32_t *pages, warning_list *warnings,
                         host_error *error);

#endif
