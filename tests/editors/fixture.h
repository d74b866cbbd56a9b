/* What the tests of lmedit's logic share: the plugin, a folder, and waiting for work to end. */
#ifndef LMEDIT_TEST_FIXTURE_H
#define LMEDIT_TEST_FIXTURE_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
/* The hosts have a function of this name. */
#undef fail
#undef fail_msg
#define fail_msg(...) (print_error(__VA_ARGS__), _fail(__FILE__, __LINE__))

#include "model/session.h"

extern const lm_plugin_v1 *api;

/* For cmocka_run_group_tests. */
int fixture_set_up(void **state);
int fixture_tear_down(void **state);

/* These three return interned paths. */
const char *sample_path(const char *name);
const char *scratch_path(const char *name);
typedef float light_function(uint32_t x, uint32_t y, int channel);
const char *write_pfm(const char *name, uint32_t width, uint32_t height, light_function *light);
light_function waves;
/* An OBJ of one wall in two charts, each a square from 1/8 to 3/8 or from 5/8 to 7/8 across, and
 * from 1/8 to 1/2 down. Their facing edges are a seam. */
const char *write_wall(void);

/* `reading` may be NULL. */
document *open_path(const char *path, const convert_settings *reading);
/* `choices` need not say how the document was read. */
preview *finished_preview(document *map, convert_settings choices);
void wait_for_preview(const preview *shown);

#endif
