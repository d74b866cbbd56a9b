#include "entry/lifetime.h"

#include "analysis/survey.h"
#include "base/refusals.h"
#include "base/sized.h"
#include "codec/assemble.h"
#include "codec/request.h"
#include "mesh/surface.h"

static lm_status check_limits(uint32_t width, uint32_t height, uint32_t layers, lm_error *error)
{
    if ((width == 0) != (height == 0))
        return fail(error, LM_ERROR_ARGUMENT, "the size %ux%u has no texels", width, height);
    if (width > LM_MAX_SIDE || height > LM_MAX_SIDE)
        return fail(error, LM_ERROR_UNSUPPORTED, "%ux%u is over the limit of %u texels a side",
                    width, height, LM_MAX_SIDE);
    if (layers > LM_MAX_LAYERS)
        return fail(error, LM_ERROR_UNSUPPORTED, "%u layers are over the limit of %u", layers,
                    LM_MAX_LAYERS);
    return LM_OK;
}

static uint32_t power_of_two_from(uint32_t side)
{
    uint32_t power = 1;
    while (power < side)
        power *= 2;
    return power;
}

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

/* The smallest size from the given one up that the format's own rules allow. */
static void grow_to_allowed_size(const lm_codec *codec, uint32_t *width, uint32_t *height)
{
    if (!(codec->flags & LM_FORMAT_POWER_OF_TWO))
        return;
    *width = power_of_two_from(larger(*width, smallest_side(codec)));
    *height = power_of_two_from(larger(*height, smallest_side(codec)));
    if (needs_square_pvrtc(codec->platform))
        *width = *height = larger(*width, *height);
}

static lm_status check_size(const lm_codec *codec, lm_error *error)
{
    uint32_t width = codec->width, height = codec->height;
    grow_to_allowed_size(codec, &width, &height);
    if (codec->width == 0 || (width == codec->width && height == codec->height))
        return LM_OK;
    /* Other tools write smaller PVRTC textures, padded to the least number of blocks. */
    if (!codec->is_encoder && codec->width == power_of_two_from(codec->width) &&
        codec->height == power_of_two_from(codec->height))
        return LM_OK;
    return fail(error, LM_ERROR_UNSUPPORTED,
                "%s needs %ssides that are powers of two, from %u up, and the image is %ux%u; pad "
                "it to %ux%u or choose another format",
                codec->format_id, needs_square_pvrtc(codec->platform) ? "equal " : "",
                smallest_side(codec), codec->width, codec->height, width, height);
}

lm_status padded_size(const lm_encoder_request *request, uint32_t *width, uint32_t *height,
                      lm_error *error)
{
    lm_encoder_request asked;
    if (!read_struct(&asked, sizeof asked, request))
        return refuse_struct("request", error);
    if (!width || !height)
        return refuse_null("width or height", error);
    lm_codec codec = {0};
    lm_status status;
    if ((status = check_limits(asked.width, asked.height, asked.layers, error)) ||
        (status = configure_encoder(&codec, &asked, error)))
        return status;
    uint32_t step_x = (uint32_t)codec.tile_width, step_y = (uint32_t)codec.tile_height;
    uint32_t padded_width = (asked.width + step_x - 1) / step_x * step_x;
    uint32_t padded_height = (asked.height + step_y - 1) / step_y * step_y;
    grow_to_allowed_size(&codec, &padded_width, &padded_height);
    memcpy(width, &padded_width, sizeof *width);
    memcpy(height, &padded_height, sizeof *height);
    return LM_OK;
}

lm_status read_allocator(const lm_allocator *theirs, lm_allocator *ours, lm_error *error)
{
    *ours = (lm_allocator){0};
    if (theirs && !(read_struct(ours, sizeof *ours, theirs) && ours->allocate && ours->release))
        return fail(error, LM_ERROR_ARGUMENT, "an allocator needs struct_size and both functions");
    return LM_OK;
}

static lm_status new_codec(const lm_allocator *theirs, lm_codec **codec, lm_error *error)
{
    lm_allocator allocator;
    lm_status status = read_allocator(theirs, &allocator, error);
    if (status != LM_OK)
        return status;
    *codec = allocate_aligned(&allocator, sizeof **codec);
    if (!*codec)
        return explain(LM_ERROR_MEMORY, error);
    **codec = (lm_codec){.allocator = allocator, .cpu = choose_cpu_tier()};
    return LM_OK;
}

/* Planes may share a job, so the jobs are listed apart from them. NULL past the last. */
static storage_job *job_at(lm_codec *codec, int index)
{
    texture_set *set = &codec->set;
    if (index < set->light.plane_count)
        return &set->light.planes[index];
    uint32_t plane = set->first_data_plane + (uint32_t)(index - set->light.plane_count);
    return plane < set->plane_count ? &codec->data_jobs[plane] : NULL;
}

/* Takes the status of configuring the codec, and closes it if anything has failed. */
static lm_status finish_opening(lm_status status, lm_codec *codec, lm_codec **result,
                                lm_error *error)
{
    if (status == LM_OK)
        status = check_size(codec, error);
    storage_job *job;
    /* A codec of no size only answers questions, and a decoder needs no tables for searching. */
    while (status == LM_OK && codec->width > 0 && (job = job_at(codec, codec->open_jobs))) {
        job->quality = codec->is_encoder ? job->quality : QUALITY_FAST;
        if (job->storage->codec->open && !job->storage->codec->open(job))
            status = explain(LM_ERROR_MEMORY, error);
        else
            codec->open_jobs++;
    }
    if (status == LM_OK && codec->is_encoder && !open_survey(codec))
        status = explain(LM_ERROR_MEMORY, error);
    if (status != LM_OK)
        (void)close_codec(codec, NULL);
    else
        memcpy(result, &codec, sizeof(void *));
    return status;
}

static lm_status clear_result(lm_codec **result, lm_error *error)
{
    if (!result)
        return refuse_null("codec", error);
    memcpy(result, &(void *){NULL}, sizeof(void *));
    return LM_OK;
}

lm_status open_encoder(const lm_encoder_request *request, lm_codec **result, lm_error *error)
{
    lm_encoder_request asked;
    lm_codec *codec;
    lm_status status = clear_result(result, error);
    if (status == LM_OK && !read_struct(&asked, sizeof asked, request))
        return refuse_struct("request", error);
    if (status || (status = check_limits(asked.width, asked.height, asked.layers, error)) ||
        (status = new_codec(asked.allocator, &codec, error)))
        return status;
    codec->width = asked.width;
    codec->height = asked.height;
    codec->layers = larger(asked.layers, 1);
    return finish_opening(configure_encoder(codec, &asked, error), codec, result, error);
}

lm_status open_decoder(const lm_decoder_request *request, lm_codec **result, lm_error *error)
{
    lm_decoder_request asked;
    lm_codec *codec;
    lm_status status = clear_result(result, error);
    if (status == LM_OK && !read_struct(&asked, sizeof asked, request))
        return refuse_struct("request", error);
    if (status || (status = check_limits(asked.width, asked.height, 1, error)) ||
        (status = new_codec(asked.allocator, &codec, error)))
        return status;
    codec->width = asked.width;
    codec->height = asked.height;
    codec->layers = LM_MAX_LAYERS;
    return finish_opening(configure_decoder(codec, &asked, error), codec, result, error);
}

lm_status cancel_codec(lm_codec *codec, lm_error *error)
{
    if (!codec)
        return refuse_null("codec", error);
    atomic_store(&codec->cancelled, true);
    return LM_OK;
}

lm_status close_codec(lm_codec *codec, lm_error *error)
{
    (void)error;
    if (!codec)
        return LM_OK;
    for (int n = 0; n < codec->open_jobs; n++) {
        storage_job *job = job_at(codec, n);
        if (job->storage->codec->close)
            job->storage->codec->close(job);
    }
    close_survey(codec);
    close_surface(codec);
    empty_workspace_pool(&codec->workspaces);
    lm_allocator allocator = codec->allocator;
    release_aligned(&allocator, codec);
    return LM_OK;
}
