/* What files are, where the user has not said. */
#ifndef LMEDIT_GUESS_H
#define LMEDIT_GUESS_H

#include <glib.h>

#include "settings/settings.h"

/* Sets the source if it is NULL. One file is a set if it has a set's layers, or is recognised
 * as Godot's or Bakery's. Several are a set if
 * their names end in its inputs' ("hut-sh0.exr"), and `paths` is then put in its order; otherwise
 * they are the pages of an array. */
void guess_reading(const lm_plugin_v1 *api, convert_settings *settings, GStrv paths);

/* The colour layers of an image, interned. Empty if it cannot be read. */
GPtrArray *list_colour_layers(const char *path);

#endif
