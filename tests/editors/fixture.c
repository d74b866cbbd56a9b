#include "fixture.h"

#include <glib/gstdio.h>
#include <math.h>

#include "model/background.h"
#include "model/choices.h"

const lm_plugin_v1 *api;
static host_plugin plugin;
static char *folder;

int fixture_set_up(void **state)
{
    (void)state;
    host_error error;
    folder = g_dir_make_tmp("lmedit-test-XXXXXX", NULL);
    if (!folder || !plugin_load(NULL, &plugin, &error))
        return -1;
    api = plugin.api;
    return 0;
}

int fixture_tear_down(void **state)
{
    (void)state;
    background_finish();
    g_autoptr(GDir) files = g_dir_open(folder, 0, NULL);
    for (const char *name; (name = g_dir_read_name(files));)
        g_remove(scratch_path(name));
    return g_rmdir(folder);
}

static const char *path_in(const char *parent, const char *name)
{
    g_autofree char *path = g_build_filename(parent, name, NULL);
    return g_intern_string(path);
}

const char *sample_path(const char *name)
{
    assert_non_null(g_getenv("LMCODEC_SAMPLES"));
    return path_in(g_getenv("LMCODEC_SAMPLES"), name);
}

const char *scratch_path(const char *name)
{
    return path_in(folder, name);
}

const char *write_pfm(const char *name, uint32_t width, uint32_t height, light_function *light)
{
    g_autoptr(GString) file = g_string_new(NULL);
    g_string_printf(file, "PF\n%u %u\n%s\n", width, height,
                    G_BYTE_ORDER == G_LITTLE_ENDIAN ? "-1.0" : "1.0");
    for (uint32_t y = height; y-- > 0;) {
        for (uint32_t x = 0; x < width; x++) {
            float texel[3] = {light(x, y, 0), light(x, y, 1), light(x, y, 2)};
            g_string_append_len(file, (const char *)texel, sizeof texel);
        }
    }
    assert_true(g_file_set_contents_full(scratch_path(name), file->str, (gssize)file->len,
                                         G_FILE_SET_CONTENTS_NONE, 0600, NULL));
    return scratch_path(name);
}

/* Each value is a half float, so that hdr-rgba16f loses nothing. */
float waves(uint32_t x, uint32_t y, int channel)
{
    return roundf(300 + 280 * sinf(0.11f * (float)x + 0.07f * (float)y * (float)(channel + 1))) /
           256;
}

const char *write_wall(void)
{
    assert_true(g_file_set_contents(scratch_path("wall.obj"),
                                    "v 0 0 0\nv 1 0 0\nv 2 0 0\nv 0 1 0\nv 1 1 0\nv 2 1 0\n"
                                    "vt .125 .5\nvt .375 .5\nvt .375 .875\nvt .125 .875\n"
                                    "vt .625 .5\nvt .875 .5\nvt .875 .875\nvt .625 .875\n"
                                    "f 1/1 2/2 5/3 4/4\nf 2/5 3/6 6/7 5/8\n",
                                    -1, NULL));
    return scratch_path("wall.obj");
}

document *open_path(const char *path, const convert_settings *reading)
{
    host_error error;
    atomic_bool is_cancelled = false;
    document *map = document_open(api, reading ? reading : &(convert_settings){0},
                                  (const char *[]){path, NULL}, &is_cancelled, &error);
    if (!map)
        fail_msg("%s", error.message);
    return map;
}

void wait_for_preview(const preview *shown)
{
    while (preview_state_of(shown) < PREVIEW_DONE)
        g_usleep(1000);
    if (preview_state_of(shown) == PREVIEW_FAILED)
        fail_msg("%s", preview_failure(shown));
}

preview *finished_preview(document *map, convert_settings choices)
{
    choices_copy_reading(&choices, &map->settings);
    preview *shown = preview_start(map, &choices, (preview_focus){0});
    wait_for_preview(shown);
    return shown;
}
