/* The tile call that gives a host the mesh's weights and normals. */
#include "mesh/surface.h"

#include "tile/calls.h"
#include "tile/pixels.h"

enum { WEIGHTS, NORMALS };

static lm_status view_for_surface(const lm_codec *codec, tile_view *view, lm_error *error)
{
    (void)codec;
    lm_status status = view_output(view, WEIGHTS, "weights", view->bounds, error);
    return status ? status : view_output(view, NORMALS, "normals", view->bounds, error);
}

static lm_status surface_patch(tile_work *work, area part)
{
    const lm_image *outputs = work->view.outputs;
    patch_shape shape = exact_shape(work->view.level, part);
    patch drawn;
    if (!take_patch(work->space, &shape, &drawn))
        return LM_ERROR_MEMORY;
    if (!draw_mesh(work->codec, work->view.tile.layer, outputs[NORMALS].data != NULL, &drawn))
        return LM_ERROR_CANCELLED;
    write_pixels_fn *write = KERNEL_FOR(work->codec->cpu, write_pixels);
    if (outputs[NORMALS].data)
        write(&drawn, 3, part, &outputs[NORMALS]);
    drawn.channel[0] = drawn.weight;
    if (outputs[WEIGHTS].data)
        write(&drawn, 1, part, &outputs[WEIGHTS]);
    return LM_OK;
}

const tile_call surface_call = {.rule = TILE_IN_LEVEL,
                                .is_of_mesh = true,
                                .view_windows = view_for_surface,
                                .do_patch = surface_patch};
