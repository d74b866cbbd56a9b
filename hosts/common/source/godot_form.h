/* Tells Godot's directional bakes from plain ones, and their forms apart, by their texels. A file
 * says neither. docs/directional.md describes the forms. */
#ifndef LM_HOST_SOURCE_GODOT_FORM_H
#define LM_HOST_SOURCE_GODOT_FORM_H

#include "source/slices.h"
#include "tiles/rows.h"

#define GODOT_SOURCE "godot-sh"
/* The option that names the form. */
#define FORM_OPTION "form"

enum { GODOT_SLICES = 4 };

/* It reads a few rows, and is false if it cannot. */
bool looks_like_godot_slices(const slice_stack *stack);

/* Sets *form if the codec's inputs are Godot's slices, and warns if `given`, which may be NULL,
 * contradicts it. Of other harmonics, it warns if they seem to be packed. */
bool inspect_bands(row_source *rows, const codec_description *codec, const char *given,
                   const char **form, warning_list *warnings, host_error *error);

#endif
