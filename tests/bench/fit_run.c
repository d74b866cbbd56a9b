/* Times the AHD fit through reference_tile, so reading nine inputs and writing the fit count too.
 */
#include <stdlib.h>

#include "bench.h"
#include "scene.h"

enum { SIDE = 128 };

typedef struct fit_run {
    const bench *b;
    lm_codec *codec;
    lm_tile tile;
} fit_run;

static void fit_once(void *user)
{
    const fit_run *run = user;
    CALL(run->b, reference_tile, run->codec, &run->tile);
}

double time_fit(const bench *b)
{
    scene_bake bake = bake_scene(&(scene_request){.width = SIDE, .height = SIDE, .paths = 1});
    bench_map shape = {SIDE, SIDE, NULL, true};
    fit_run run = {
        b, open_codec(b, &(convert_settings){.layout = "ahd-rgb", .source = "sh"}, &shape), {0}};
    lm_codec_info info = ABI_STRUCT(lm_codec_info);
    CALL(b, codec_info, run.codec, &info);
    CALL(b, finish_analysis, run.codec);

    lm_image windows[SCENE_SH_COUNT + MAX_CODEC_IMAGES];
    const lm_image *list[SCENE_SH_COUNT + MAX_CODEC_IMAGES];
    uint32_t count = SCENE_SH_COUNT + info.output_count;
    for (uint32_t n = 0; n < count; n++) {
        shape.texels = n < SCENE_SH_COUNT ? bake.sh[n] : new_map(SIDE, SIDE).texels;
        windows[n] = window_of(&shape);
        list[n] = &windows[n];
    }
    run.tile = (lm_tile){.struct_size = sizeof run.tile,
                         .width = SIDE,
                         .height = SIDE,
                         .inputs = list,
                         .input_count = SCENE_SH_COUNT,
                         .outputs = list + SCENE_SH_COUNT,
                         .output_count = info.output_count};
    double seconds = time_work(b, THREAD_CLOCK, fit_once, &run);

    for (uint32_t n = SCENE_SH_COUNT; n < count; n++)
        free(windows[n].data);
    CALL(b, close, run.codec);
    free_scene_bake(&bake);
    return 1e-6 * SIDE * SIDE / seconds;
}
