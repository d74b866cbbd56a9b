#include "codec/assemble.h"

#include "codec/parameters.h"

static storage_job new_job(const lm_codec *codec, const storage *s)
{
    return (storage_job){.storage = s,
                         .cpu = codec->cpu,
                         .allocator = &codec->allocator,
                         .cancelled = &codec->cancelled};
}

lm_status use_format(lm_codec *codec, const format *f, lm_error *error)
{
    codec->format_id = f->id;
    codec->parameters = parameters_in_use(codec->parameters, &codec->light.settings);
    codec->light.encoding = f->encoding;
    codec->light.plane_count = f->storages[1] ? 2 : 1;
    for (int n = 0; n < codec->light.plane_count; n++) {
        codec->light.planes[n].storage = storage_of(f, n, &codec->light.settings);
        if (!codec->light.planes[n].storage)
            return fail(error, LM_ERROR_UNSUPPORTED,
                        "%s cannot take curve=srgb, because GPUs have no sRGB form of %s; use "
                        "another curve, or scaled-rgb8, scaled-bc1, scaled-etc1 or scaled-astc-4x4",
                        f->id, f->storages[n]);
    }
    return LM_OK;
}

void add_input(lm_codec *codec, const char *name, const char *channel_names, uint32_t flags)
{
    codec->inputs[codec->input_count++] =
        (lm_image_info){sizeof(lm_image_info), flags, name, channel_names};
}

void add_output(lm_codec *codec, const char *name, const char *channel_names, uint32_t flags)
{
    codec->outputs[codec->output_count++] =
        (lm_image_info){sizeof(lm_image_info), flags, name, channel_names};
}

void add_light_planes(lm_codec *codec, const char *name, const char *second_name)
{
    light_coder *light = &codec->light;
    codec->planes[codec->plane_count++] = (codec_plane){name, 0, &light->planes[0]};
    if (light->plane_count == 2)
        codec->planes[codec->plane_count++] =
            (codec_plane){second_name, light->encoding->second_size_shift, &light->planes[1]};
}

storage_job *add_data_plane(lm_codec *codec, const char *name, const storage *data_storage,
                            alpha_use alpha)
{
    storage_job *job = &codec->data_jobs[codec->data_job_count++];
    *job = new_job(codec, data_storage);
    job->transfer = DATA_TRANSFER(alpha);
    job->curve = LINEAR_CURVE;
    job->quality = codec->light.planes[0].quality;
    codec->planes[codec->plane_count++] = (codec_plane){name, 0, job};
    return job;
}

static int common_multiple(int a, uint32_t b)
{
    int multiple = a;
    while (multiple % (int)b != 0)
        multiple += a;
    return multiple;
}

static void fit_tiles_to_planes(lm_codec *codec)
{
    codec->flags = codec->light.encoding->flags;
    if (codec->layout != &plain_layout)
        codec->flags &= ~(uint32_t)LM_FORMAT_LOSSY_OK;
    codec->tile_width = codec->tile_height = 1;
    if (codec->light.encoding->margin > codec->margin)
        codec->margin = codec->light.encoding->margin;
    for (const codec_plane *p = codec->planes; p < codec->planes + codec->plane_count; p++) {
        const storage *s = p->job->storage;
        codec->tile_width =
            common_multiple(codec->tile_width, s->info.block_width << p->size_shift);
        codec->tile_height =
            common_multiple(codec->tile_height, s->info.block_height << p->size_shift);
        if (s->codec->margin << p->size_shift > codec->margin)
            codec->margin = s->codec->margin << p->size_shift;
        if (s->info.flags & LM_STORAGE_MORTON)
            codec->flags |= LM_FORMAT_POWER_OF_TWO;
        if (s->codec->block_apron)
            codec->flags |= LM_FORMAT_APRON_WRAPS;
    }
}

lm_status assemble_codec(lm_codec *codec, lm_error *error)
{
    light_coder *light = &codec->light;
    for (int n = 0; n < light->plane_count; n++)
        light->planes[n] = new_job(codec, light->planes[n].storage);
    prepare_light_coder(light);
    add_light_planes(codec, "light", light->encoding->second_plane);
    lm_status status = codec->layout->describe(codec, error);
    if (status != LM_OK)
        return status;
    add_input(codec, "coverage", "A", LM_IMAGE_OPTIONAL | LM_IMAGE_COVERAGE);
    fit_tiles_to_planes(codec);
    return LM_OK;
}

float bits_per_texel(const lm_codec *codec)
{
    float bits = 0;
    for (const codec_plane *p = codec->planes; p < codec->planes + codec->plane_count; p++) {
        const lm_storage_info *s = &p->job->storage->info;
        bits += (float)(8 * s->block_bytes) /
                (float)(s->block_width * s->block_height << 2 * p->size_shift);
    }
    return bits;
}

uint32_t smallest_side(const lm_codec *codec)
{
    uint32_t side = 1;
    for (const codec_plane *p = codec->planes; p < codec->planes + codec->plane_count; p++) {
        const lm_storage_info *s = &p->job->storage->info;
        if (s->min_blocks > 1)
            side = s->min_blocks * s->block_width;
    }
    return side;
}
