#include "entry/queries.h"

#include "analysis/survey.h"
#include "base/refusals.h"
#include "base/sized.h"
#include "codec/assemble.h"
#include "codec/geometry.h"
#include "codec/parameters.h"
#include "codec/request.h"
#include "codec/shader.h"

lm_status answer(void *theirs, const void *ours, size_t size, lm_error *error)
{
    if (size_of_struct(theirs) < sizeof(uint32_t))
        return refuse_struct("info", error);
    return ours && write_struct(theirs, ours, size) ? LM_OK : LM_END;
}

lm_status query_platform(uint32_t index, lm_platform_info *info, lm_error *error)
{
    const platform *p = platform_at(index);
    if (!p)
        return answer(info, NULL, 0, error);
    lm_platform_info ours = {
        .default_tier = LM_TIER_HIGH, .id = p->id, .label = p->label, .apis = p->apis};
    memcpy(ours.tier_formats, p->tier_formats, sizeof ours.tier_formats);
    return answer(info, &ours, sizeof ours, error);
}

lm_status query_format(const char *platform_id, uint32_t index, lm_format_info *info,
                       lm_error *error)
{
    const platform *on;
    lm_status status = require_platform(platform_id, &on, error);
    if (status != LM_OK)
        return status;
    const format *f = format_at(on, index);
    if (!f)
        return answer(info, NULL, 0, error);
    lm_codec codec = {0};
    if ((status = configure_encoder(&codec, &(lm_encoder_request){.format = f->id}, error)))
        return status;
    lm_format_info ours = {.flags = codec.flags | (is_rare_on(on, f) ? LM_FORMAT_RARE : 0u),
                           .id = f->id,
                           .encoding = f->encoding->id,
                           .help = f->encoding->help,
                           .storage = &codec.set.light.planes[0].storage->info,
                           .plane_count = codec.set.plane_count,
                           .bits_per_texel = bits_per_texel(&codec),
                           .tile_width = (uint32_t)codec.cell_width,
                           .tile_height = (uint32_t)codec.cell_height,
                           .apron = (uint32_t)source_apron(&codec),
                           .min_side = smallest_side(&codec)};
    return answer(info, &ours, sizeof ours, error);
}

lm_status query_layout(uint32_t index, lm_layout_info *info, lm_error *error)
{
    const layout *l = layout_at(index);
    return answer(info, l ? &l->info : NULL, sizeof *info, error);
}

lm_status query_storage(uint32_t index, const lm_storage_info **info, lm_error *error)
{
    if (!info)
        return refuse_null("info", error);
    const storage *s = storage_at(index);
    if (!s)
        return LM_END;
    memcpy(info, &(const lm_storage_info *){&s->info}, sizeof(void *));
    return LM_OK;
}

lm_status query_codec(const lm_codec *codec, lm_codec_info *info, lm_error *error)
{
    if (!codec)
        return refuse_null("codec", error);
    uint32_t unchosen = codec->set.light.settings.automatic & ~(TAKES(THRESHOLD) | TAKES(EXPOSURE));
    lm_codec_info ours = {.flags = codec->flags,
                          .format = codec->format_id,
                          .layout = codec->set.layout->info.id,
                          .source = codec->source_id,
                          .cpu = cpu_tier_name(codec->cpu),
                          .input_count = codec->input_count,
                          .plane_count = codec->set.plane_count,
                          .output_count = codec->output_count,
                          .tile_width = (uint32_t)codec->cell_width,
                          .tile_height = (uint32_t)codec->cell_height,
                          .apron = (uint32_t)source_apron(codec),
                          .wants_analysis = wants_analysis(codec),
                          .bits_per_texel = bits_per_texel(codec),
                          .max_light = unchosen ? 0 : codec->set.light.max_light,
                          .exposure = codec->set.light.settings.value[OPTION_EXPOSURE],
                          .findings = codec->findings,
                          .blend_gamma = blend_gamma(codec)};
    return answer(info, &ours, sizeof ours, error);
}

lm_status query_input(const lm_codec *codec, uint32_t index, lm_image_info *info, lm_error *error)
{
    if (!codec)
        return refuse_null("codec", error);
    return answer(info, index < codec->input_count ? &codec->inputs[index] : NULL, sizeof *info,
                  error);
}

lm_status query_output(const lm_codec *codec, uint32_t index, lm_image_info *info, lm_error *error)
{
    if (!codec)
        return refuse_null("codec", error);
    return answer(info, index < codec->output_count ? &codec->outputs[index] : NULL, sizeof *info,
                  error);
}

static const char *alpha_name(const lm_codec *codec, const texture_plane *plane)
{
    if (plane->job->transfer.alpha == ALPHA_MULTIPLIER)
        return "M";
    return (codec->flags & LM_FORMAT_WEIGHTED) && !plane->channels ? "weight" : "alpha";
}

lm_status query_plane(const lm_codec *codec, uint32_t index, lm_plane_info *info, lm_error *error)
{
    if (!codec)
        return refuse_null("codec", error);
    if (index >= codec->set.plane_count)
        return answer(info, NULL, 0, error);
    const texture_plane *plane = &codec->set.planes[index];
    lm_plane_info ours = {.size_shift = plane->size_shift,
                          .name = plane->name,
                          .storage = &plane->job->storage->info,
                          .block_apron = (uint32_t)block_apron(plane),
                          .alpha_name = alpha_name(codec, plane)};
    return answer(info, &ours, sizeof ours, error);
}

lm_status query_option(const lm_codec *codec, uint32_t index, lm_option_info *info, lm_error *error)
{
    if (!codec)
        return refuse_null("codec", error);
    for (option_id id = 0; id < OPTION_COUNT; id++) {
        if (!(codec->options >> id & 1) || index-- > 0)
            continue;
        lm_option_info ours = *option_info(id);
        /* A dialog must offer only what works, and srgb is the last curve. */
        if (id == OPTION_CURVE &&
            !find_storage(codec->set.light.planes[0].storage->info.id, LM_STORAGE_SRGB))
            ours.choice_count = CHOICE_SRGB;
        if (id == OPTION_SPACE && codec->set.source->is_in_world_space)
            ours.default_value = ours.choices[SPACE_WORLD];
        return answer(info, &ours, sizeof ours, error);
    }
    return answer(info, NULL, 0, error);
}

/* Rows take the lower bit of each pair. What the longer side has left over goes on top. */
static uint64_t morton_position(uint32_t column, uint32_t row, uint32_t shorter_side)
{
    uint64_t position = 0;
    int bit = 0;
    for (; 1u << bit < shorter_side; bit++)
        position |= (uint64_t)((row >> bit & 1) | (column >> bit & 1) << 1) << 2 * bit;
    return position | (uint64_t)((column | row) >> bit) << 2 * bit;
}

lm_status query_block_position(const lm_codec *codec, uint32_t plane, uint32_t level,
                               uint32_t column, uint32_t row, uint64_t *position, lm_error *error)
{
    if (!codec || !position)
        return refuse_null("codec or position", error);
    if (plane >= codec->set.plane_count || !has_level(codec, level))
        return fail(error, LM_ERROR_ARGUMENT, "there is no plane %u of level %u", plane, level);
    extent blocks = plane_blocks(&codec->set.planes[plane], level_size(codec, level));
    uint32_t columns = (uint32_t)blocks.width, rows = (uint32_t)blocks.height;
    if (column >= columns || row >= rows)
        return fail(error, LM_ERROR_ARGUMENT, "block (%u, %u) is outside the plane's %ux%u", column,
                    row, columns, rows);
    uint64_t place = codec->set.planes[plane].job->storage->info.flags & LM_STORAGE_MORTON
                         ? morton_position(column, row, columns < rows ? columns : rows)
                         : (uint64_t)row * columns + column;
    memcpy(position, &place, sizeof place);
    return LM_OK;
}

lm_status query_parameter(const lm_codec *codec, uint32_t index, lm_parameter *parameter,
                          lm_error *error)
{
    if (!codec)
        return refuse_null("codec", error);
    if (!codec->is_analysed)
        return refuse_before_analysis(error);
    lm_parameter ours;
    return answer(parameter, parameter_at(codec, index, &ours) ? &ours : NULL, sizeof ours, error);
}

static lm_status hand_over_text(const text *written, uint32_t *length, lm_error *error)
{
    uint32_t needed = (uint32_t)written->length;
    if (length)
        memcpy(length, &needed, sizeof needed);
    if (written->length < written->capacity)
        return LM_OK;
    return fail(error, LM_ERROR_CAPACITY, "the text takes %u bytes with its NUL", needed + 1);
}

lm_status query_parameters_json(const lm_codec *codec, char *buffer, uint32_t capacity,
                                uint32_t *length, lm_error *error)
{
    if (!codec || (!buffer && capacity))
        return refuse_null("codec or text", error);
    if (!codec->is_analysed)
        return refuse_before_analysis(error);
    text out = text_in(buffer, capacity);
    write_parameters(codec, &out);
    return hand_over_text(&out, length, error);
}

lm_status query_shader(const lm_codec *codec, const char *language, uint32_t flags, char *buffer,
                       uint32_t capacity, uint32_t *length, lm_error *error)
{
    if (!codec || !language || (!buffer && capacity))
        return refuse_null("codec, language or text", error);
    text out = text_in(buffer, capacity);
    flags |= codec->is_analysed ? 0 : LM_SHADER_UNIFORMS;
    lm_status status = write_shader(codec, language, flags, &out, error);
    return status == LM_OK ? hand_over_text(&out, length, error) : status;
}

lm_status query_shading(const lm_codec *codec, const float *const *outputs, const float normal[3],
                        float light[3], lm_error *error)
{
    if (!codec || !outputs || !normal || !light)
        return refuse_null("codec, outputs, normal or light", error);
    for (uint32_t n = 0; n < codec->output_count; n++)
        if (!outputs[n])
            return refuse_null(codec->outputs[n].name, error);
    memmove(light, outputs[0], sizeof(float[3]));
    if (codec->set.layout->shade)
        codec->set.layout->shade(&codec->set, outputs, normal, light);
    return LM_OK;
}

lm_status query_source_shading(const lm_codec *codec, const float *const *inputs,
                               const float normal[3], float light[3], lm_error *error)
{
    if (!codec || !inputs || !normal || !light)
        return refuse_null("codec, inputs, normal or light", error);
    if (!codec->is_encoder)
        return fail(error, LM_ERROR_STATE, "a decoder has no source to shade");
    const layout_source *source = codec->set.source;
    for (uint32_t n = 0; source->inputs[n].name; n++)
        if (!inputs[n] && !(source->inputs[n].flags & LM_IMAGE_OPTIONAL))
            return refuse_null(source->inputs[n].name, error);
    memmove(light, inputs[0], sizeof(float[3]));
    if (source->shade)
        source->shade(&codec->set, inputs, normal, light);
    return LM_OK;
}
