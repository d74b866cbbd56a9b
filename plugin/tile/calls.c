#include "tile/calls.h"

#include "base/refusals.h"
#include "base/sized.h"
#include "tile/pixels.h"

static lm_status check_state(const tile_call *call, const lm_codec *codec, lm_error *error)
{
    if (!codec)
        return refuse_null("codec", error);
    if (atomic_load(&codec->cancelled))
        return explain(LM_ERROR_CANCELLED, error);
    if (call->is_of_mesh)
        return codec->surface ? LM_OK : refuse_without_mesh(error);
    if (call->needs_encoder && !codec->is_encoder)
        return fail(error, LM_ERROR_STATE,
                    "this call needs an encoder, and the codec is a decoder");
    if (call->is_analysis && codec->is_analysed)
        return fail(error, LM_ERROR_STATE, "analysis is already finished");
    return call->is_analysis || codec->is_analysed ? LM_OK : refuse_before_analysis(error);
}

lm_status run_tile_call(const tile_call *call, lm_codec *codec, const lm_tile *tile,
                        lm_error *error)
{
    tile_work work = {.codec = codec};
    lm_status status;
    if ((status = check_state(call, codec, error)) ||
        (status = view_tile(codec, tile, call->rule, &work.view, error)) ||
        (status = call->view_windows(codec, &work.view, error)))
        return status;
    lm_tile_report *report = call->writes_report ? work.view.tile.report : NULL;
    if (report && size_of_struct(report) < sizeof(uint32_t))
        return refuse_struct("report", error);

    work.space = borrow_workspace(&codec->workspaces, &codec->allocator);
    if (!work.space)
        return explain(LM_ERROR_MEMORY, error);
    for (area part = {0}; status == LM_OK && next_patch(codec, work.view.bounds, &part);) {
        work.space->taken = 0;
        status = atomic_load(&codec->cancelled) ? LM_ERROR_CANCELLED : call->do_patch(&work, part);
    }
    return_workspace(&codec->workspaces, work.space);
    if (status == LM_OK)
        (void)write_struct(report, &work.report, sizeof work.report);
    return explain(status, error);
}

void write_outputs(const tile_work *work, const patch *outputs, area part, bool with_coverage)
{
    const lm_codec *codec = work->codec;
    write_pixels_fn *write = KERNEL_FOR(codec->cpu, write_pixels);
    for (uint32_t n = 0; n < codec->output_count; n++) {
        int channels = n == 0 && with_coverage ? 4 : (int)strlen(codec->outputs[n].channel_names);
        if (work->view.outputs[n].data)
            write(&outputs[n], channels, part, &work->view.outputs[n]);
    }
}
