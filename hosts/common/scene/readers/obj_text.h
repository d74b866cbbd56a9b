/* OBJ text as tinyobjloader needs it. The library reads a malformed number, and NaN, as 0. */
#ifndef LM_HOST_SCENE_READERS_OBJ_TEXT_H
#define LM_HOST_SCENE_READERS_OBJ_TEXT_H

#include "scene/readers/reader.h"

/* Keeps the statements of geometry, without comments or continued lines, and with NaN and infinity
 * as numbers too large for a float. Refuses a malformed one by its line. */
bool clean_obj_text(byte_span bytes, std::string &clean, verdict &outcome);

#endif
