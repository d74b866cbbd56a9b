#include "codec/assemble.h"

#include "codec/parameters.h"
#include "search/passes.h"
#include "search/rate/rate.h"

static storage_job new_job(const lm_codec *codec, const storage *s)
{
    return (storage_job){.storage = s,
                         .cpu = codec->cpu,
                         .allocator = &codec->allocator,
                         .cancelled = &codec->cancelled};
}

static lm_status refuse_variant(const format *f, int plane, const settings *chosen, lm_error *error)
{
    if (choice_of(chosen, OPTION_CURVE) != CHOICE_SRGB)
        return fail(error, LM_ERROR_UNSUPPORTED, "no form of %s suits %s", f->storages[plane],
                    f->id);
    return fail(error, LM_ERROR_UNSUPPORTED,
                "%s cannot take curve=srgb, because GPUs have no sRGB form of %s; use "
                "another curve, or scaled-rgb8, scaled-bc1, scaled-etc1 or scaled-astc-4x4",
                f->id, f->storages[plane]);
}

static lm_status use_signed_storage(lm_codec *codec, lm_error *error)
{
    storage_job *light = &codec->set.light.planes[0];
    light->storage = signed_form_of(light->storage);
    return light->storage ? LM_OK
                          : fail(error, LM_ERROR_UNSUPPORTED,
                                 "%s cannot hold the negative values of Godot's signed form; use "
                                 "hdr-bc6h or hdr-rgba16f, or a smaller layout",
                                 codec->format_id);
}

lm_status use_format(lm_codec *codec, const format *f, lm_error *error)
{
    /* What is made for a download is decoded before it is sampled, but holds only ratios. */
    bool is_download = (f->encoding->flags & LM_FORMAT_WEIGHTED) &&
                       choice_of(&codec->set.light.settings, OPTION_FORM) == FORM_PACKED;
    if (codec->set.layout->is_one_array && f->encoding != &hdr_encoding && !is_download)
        return fail(error, LM_ERROR_UNSUPPORTED,
                    "the layout %s is sampled with no decoding, so it cannot be in %s; use an hdr "
                    "format, such as hdr-bc6h or hdr-astc-4x4, or a smaller layout",
                    codec->set.layout->info.id, f->id);
    codec->format_id = f->id;
    codec->parameters = parameters_in_use(codec->parameters, &codec->set.light.settings);
    codec->set.light.encoding = f->encoding;
    codec->set.light.plane_count = f->storages[1] ? 2 : 1;
    for (int n = 0; n < codec->set.light.plane_count; n++) {
        codec->set.light.planes[n].storage = storage_of(f, n, &codec->set.light.settings);
        if (!codec->set.light.planes[n].storage)
            return refuse_variant(f, n, &codec->set.light.settings, error);
    }
    return is_signed_set(&codec->set, codec->parameters) ? use_signed_storage(codec, error) : LM_OK;
}

static lm_status refuse_excess(const lm_codec *codec, const char *what, int most, lm_error *error)
{
    return fail(error, LM_ERROR_UNSUPPORTED, "%s with %s needs more than %d %s",
                codec->set.layout->info.id, codec->format_id, most, what);
}

static bool add_images(const lm_image_info *added, lm_image_info *list, uint32_t *count,
                       uint32_t most)
{
    for (; added->name && *count < most; added++)
        list[(*count)++] = *added;
    return !added->name;
}

static lm_status list_images(lm_codec *codec, lm_error *error)
{
    /* An encoder that needs no normals still takes them, so that a source suits all its layouts. */
    bool is_encoder = codec->is_encoder, needs_normals = codec->set.layout->needs_normals;
    uint32_t flags =
        LM_IMAGE_VECTOR | LM_IMAGE_SIGNED | (is_encoder && needs_normals ? 0 : LM_IMAGE_OPTIONAL);
    const lm_image_info last[] = {IMAGE("normals", "XYZ", flags),
                                  IMAGE("coverage", "A", LM_IMAGE_OPTIONAL | LM_IMAGE_COVERAGE),
                                  {0}};
    bool has_normals = is_world_space(&codec->set) && (is_encoder || needs_normals);
    if (!add_images(codec->set.source->inputs, codec->inputs, &codec->input_count, MAX_INPUTS) ||
        !add_images(last + !has_normals, codec->inputs, &codec->input_count, MAX_INPUTS))
        return refuse_excess(codec, "inputs", MAX_INPUTS, error);
    codec->normals_input = has_normals ? codec->input_count - 2 : MAX_INPUTS;
    if (!add_images(codec->set.layout->outputs, codec->outputs, &codec->output_count, MAX_OUTPUTS))
        return refuse_excess(codec, "outputs", MAX_OUTPUTS, error);
    return LM_OK;
}

/* Its job must take the transfer that it has, or the blocks would be garbage. */
static lm_status add_plane(lm_codec *codec, texture_plane plane, lm_error *error)
{
    if (codec->set.plane_count == MAX_PLANES)
        return refuse_excess(codec, "textures", MAX_PLANES, error);
    if (codec->is_encoder && !takes_transfer(plane.job))
        return fail(error, LM_ERROR_UNSUPPORTED, "the encoder of %s cannot store the %s of %s",
                    plane.job->storage->info.vk_name, plane.name, codec->format_id);
    codec->set.planes[codec->set.plane_count++] = plane;
    return LM_OK;
}

static lm_status add_light_planes(lm_codec *codec, const char *const names[MAX_LIGHT_PLANES],
                                  lm_error *error)
{
    const light_coder *light = &codec->set.light;
    lm_status status =
        add_plane(codec, (texture_plane){names[0], 0, &light->planes[0], NULL}, error);
    if (status != LM_OK || light->plane_count == 1)
        return status;
    uint32_t shift = light->encoding->second_size_shift;
    return add_plane(codec, (texture_plane){names[1], shift, &light->planes[1], NULL}, error);
}

static lm_status add_data_plane(lm_codec *codec, const data_plane *wanted, lm_error *error)
{
    const storage *found =
        wanted->storage ? find_storage(wanted->storage, 0) : codec->set.light.planes[0].storage;
    if (!found && !(found = find_storage(wanted->storage, LM_STORAGE_FLOAT)))
        return fail(error, LM_ERROR_UNSUPPORTED,
                    "%s with %s needs the storage %s, which this build lacks",
                    codec->set.layout->info.id, codec->format_id, wanted->storage);
    if (codec->set.plane_count == MAX_PLANES)
        return refuse_excess(codec, "textures", MAX_PLANES, error);
    storage_job *job = &codec->data_jobs[codec->set.plane_count];
    *job = new_job(codec, found);
    job->transfer = DATA_TRANSFER(wanted->channels[3] == '-' ? ALPHA_UNUSED : ALPHA_DATA);
    job->curve = linear_curve(1);
    job->quality = codec->set.light.planes[0].quality;
    job->extra_error = codec->set.light.planes[0].extra_error;
    job->decodes_to_bytes = codec->set.light.planes[0].decodes_to_bytes;
    return add_plane(codec, (texture_plane){wanted->name, 0, job, wanted->channels}, error);
}

static lm_status list_planes(lm_codec *codec, lm_error *error)
{
    texture_set *set = &codec->set;
    const layout *l = set->layout;
    const char *const first[MAX_LIGHT_PLANES] = {"light", set->light.encoding->second_plane};
    lm_status status = add_light_planes(codec, first, error);
    for (int n = 0; n < l->further_lights && status == LM_OK; n++)
        status = add_light_planes(codec, l->further_light_planes[n], error);
    set->first_data_plane = set->plane_count;
    for (int n = 0; l->data_plane_at && status == LM_OK; n++) {
        const data_plane *wanted = l->data_plane_at(set, gpus_of(codec->platform), n);
        if (!wanted)
            break;
        status = add_data_plane(codec, wanted, error);
    }
    return status;
}

static int common_multiple(int a, uint32_t b)
{
    int multiple = a;
    while (multiple % (int)b != 0)
        multiple += a;
    return multiple;
}

/* A multiple of `unit` that cuts a side into equal pieces of about `piece`, and leaves no sliver.
 */
static int even_share(int side, int piece, int unit)
{
    const int pieces = side < piece ? 1 : (side + piece / 2) / piece;
    const int units = pieces * unit;
    return ((side < piece ? piece : side) + units - 1) / units * unit;
}

static void fit_tiles_to_planes(lm_codec *codec)
{
    codec->flags = codec->set.light.encoding->flags;
    if (is_directional(&codec->set))
        codec->flags &= ~(uint32_t)LM_FORMAT_LOSSY_OK;
    if (codec->set.layout->is_one_array && codec->set.light.encoding == &hdr_encoding)
        codec->flags |= LM_FORMAT_ONE_ARRAY;
    codec->tile_width = codec->tile_height = 1;
    if (codec->set.light.encoding->margin > codec->margin)
        codec->margin = codec->set.light.encoding->margin;
    for (const texture_plane *p = codec->set.planes; p < codec->set.planes + codec->set.plane_count;
         p++) {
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
    const storage_job *light = &codec->set.light.planes[0];
    bool has_multiplier = codec->is_encoder && light->transfer.alpha == ALPHA_MULTIPLIER;
    bool has_cells = has_multiplier && light->storage->codec->with_multiplier.sweeps_cells;
    if (has_multiplier && light->storage->codec->with_multiplier.margin > codec->margin)
        codec->margin = light->storage->codec->with_multiplier.margin;
    codec->cell_width = common_multiple(codec->tile_width, has_cells ? CELL_WIDTH : 1);
    codec->cell_height = common_multiple(codec->tile_height, has_cells ? CELL_HEIGHT : 1);
    if (light->extra_error > 0) {
        codec->cell_width = even_share((int)codec->width, RATE_CELL_WIDTH, codec->cell_width);
        codec->cell_height = even_share((int)codec->height, RATE_CELL_HEIGHT, codec->cell_height);
    }
}

lm_status assemble_codec(lm_codec *codec, lm_error *error)
{
    light_coder *light = &codec->set.light;
    for (int n = 0; n < light->plane_count; n++)
        light->planes[n] = new_job(codec, light->planes[n].storage);
    prepare_light_coder(light);
    lm_status status;
    if ((status = list_images(codec, error)) || (status = list_planes(codec, error)))
        return status;
    fit_tiles_to_planes(codec);
    return LM_OK;
}

float bits_per_texel(const lm_codec *codec)
{
    float bits = 0;
    for (const texture_plane *p = codec->set.planes; p < codec->set.planes + codec->set.plane_count;
         p++) {
        const lm_storage_info *s = &p->job->storage->info;
        bits += (float)(8 * s->block_bytes) /
                (float)(s->block_width * s->block_height << 2 * p->size_shift);
    }
    return bits;
}

uint32_t smallest_side(const lm_codec *codec)
{
    uint32_t side = 1;
    for (const texture_plane *p = codec->set.planes; p < codec->set.planes + codec->set.plane_count;
         p++) {
        const lm_storage_info *s = &p->job->storage->info;
        if (s->min_blocks > 1)
            side = s->min_blocks * s->block_width;
    }
    return side;
}
