/* Writes what Bakery does: NAME_L0.hdr, and NAME_L1x.tga to NAME_L1z.tga or NAME_L1.tga. */
#ifndef LM_TESTS_BAKERY_FILES_H
#define LM_TESTS_BAKERY_FILES_H

#include "conventions.h"

/* `path` is that of L0. It prints the cause of a failure. */
bool write_bakery_files(const char *path, const scene_bake *bake, bake_convention convention);

#endif
