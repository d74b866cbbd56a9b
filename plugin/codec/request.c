#include "codec/request.h"

#include "codec/assemble.h"
#include "codec/parameters.h"

#define EVERY_FORMAT_TAKES \
    (TAKES(QUALITY) | TAKES(METRIC) | TAKES(COVERAGE) | TAKES(EXPOSURE) | TAKES(SEAMS))

static lm_status choose_format(const platform *on, const char *id, const format **chosen,
                               lm_error *error)
{
    if (!id)
        id = on ? on->tier_formats[LM_TIER_HIGH] : "hdr-bc6h";
    *chosen = find_format(on, id);
    if (*chosen)
        return LM_OK;
    char buffer[900];
    text list = text_in(buffer, sizeof buffer);
    list_formats(on, &list);
    if (on && find_format(NULL, id))
        return fail(error, LM_ERROR_UNSUPPORTED, "the platform %s lacks %s; it has %s", on->id, id,
                    buffer);
    return fail(error, LM_ERROR_REQUEST, "unknown format '%.60s'; the formats are %s", id, buffer);
}

/* False if the layout lacks the source. NULL stands for its first. */
static bool use_layout(lm_codec *codec, const layout *l, const char *source)
{
    for (uint32_t n = 0; n < l->info.source_count; n++)
        if (!source || strcmp(l->info.sources[n], source) == 0) {
            codec->set.layout = l;
            codec->set.source = &l->sources[n];
            codec->source_id = l->info.sources[n];
            return true;
        }
    return false;
}

static lm_status choose_layout(lm_codec *codec, const char *id, const char *source, lm_error *error)
{
    char buffer[512];
    text list = text_in(buffer, sizeof buffer);
    const layout *l;
    for (uint32_t n = 0; !id && source && (l = layout_at(n)); n++)
        if (strcmp(l->info.id, source) == 0 && use_layout(codec, l, source))
            return LM_OK;
    for (int n = 0; (l = layout_at((uint32_t)n));) {
        if ((!id || strcmp(l->info.id, id) == 0) && use_layout(codec, l, source))
            return LM_OK;
        text_add_item(&list, &n, l->info.id);
        for (uint32_t s = 0; s < l->info.source_count; s++)
            text_add(&list, " %s %s", s ? "or" : "from", l->info.sources[s]);
    }
    return fail(error, LM_ERROR_REQUEST, "there is no layout%s%.60s%s%.60s; there are %s",
                id ? " " : "", id ? id : "", source ? " from " : "", source ? source : "", buffer);
}

static lm_status refuse_option(const lm_codec *codec, const format *f, const char *key,
                               lm_error *error)
{
    char buffer[256];
    text list = text_in(buffer, sizeof buffer);
    int count = 0;
    for (option_id id = 0; id < OPTION_COUNT; id++)
        if (codec->options >> id & 1)
            text_add_item(&list, &count, option_info(id)->key);
    return fail(error, LM_ERROR_REQUEST, "%s has no option '%.60s'; its options are %s", f->id, key,
                buffer);
}

static lm_status apply_options(lm_codec *codec, const format *f, const lm_encoder_request *request,
                               lm_error *error)
{
    if (request->option_count && !request->options)
        return fail(error, LM_ERROR_ARGUMENT, "the request's options are NULL");
    lm_status status = LM_OK;
    for (uint32_t n = 0; n < request->option_count && status == LM_OK; n++) {
        lm_option option;
        memcpy(&option, (const char *)request->options + n * sizeof option, sizeof option);
        if (!option.key || !option.value)
            return fail(error, LM_ERROR_ARGUMENT, "option %u has a NULL key or value", n);
        option_id id = find_option(option.key);
        status = codec->options >> id & 1
                     ? set_option(&codec->set.light.settings, id, option.value, error)
                     : refuse_option(codec, f, option.key, error);
    }
    return status;
}

/* Refuses JSON whose member `key` is there and is not `expected`. */
static lm_status check_member(const char *json, const char *key, const char *expected,
                              lm_error *error)
{
    json_value member = json_member(json, key);
    if (member.type == JSON_MISSING || strcmp(member.text, expected) == 0)
        return LM_OK;
    return fail(error, LM_ERROR_PARAMETERS, "the parameters have the %s '%s', not %s", key,
                member.text, expected);
}

static lm_status apply_parameters(lm_codec *codec, const format *f, const char *json,
                                  lm_error *error)
{
    lm_status status = check_member(json, "encoding", f->encoding->id, error);
    if (status == LM_OK)
        status = read_parameters(json, codec->parameters, &codec->set.light.settings, error);
    return status ? status : read_analysis(json, &codec->set.light.settings, error);
}

/* Beside HDR ASTC, a set's directions are in the LDR kind. */
static uint32_t storage_options(const lm_codec *codec, const format *f)
{
    uint32_t kinds = GPU_ASTC | (is_directional(&codec->set) ? GPU_ASTC_HDR : 0);
    const storage *s = storage_of(f, 0, NULL);
    return (s->gpu & kinds ? TAKES(ASTC_DECODE) : 0) | (s->codec->rate ? TAKES(RDO) : 0);
}

static void start_settings(lm_codec *codec, const encoding *e)
{
    codec->parameters = e->parameters | codec->set.layout->parameters;
    codec->set.light.settings = default_settings();
    codec->set.light.settings.automatic &= codec->parameters | TAKES(EXPOSURE);
    if (codec->set.source->is_in_world_space)
        codec->set.light.settings.value[OPTION_SPACE] = SPACE_WORLD;
}

/* A name that the request leaves out comes from its parameters, if they have it. */
static const char *name_or_member(const char *name, const char *json, const char *key,
                                  json_value *member)
{
    if (name || !json)
        return name;
    *member = json_member(json, key);
    return member->type == JSON_STRING ? member->text : NULL;
}

/* Where a layout takes only plain floats, the platform's tier may not suit it. */
static const format *first_float_format(const platform *on, bool is_signed, const format *otherwise)
{
    const format *f;
    for (uint32_t n = 0; (f = format_at(on, n)); n++)
        if (f->encoding == &hdr_encoding && !is_rare_on(on, f) &&
            (!is_signed || signed_form_of(storage_of(f, 0, NULL))))
            return f;
    return otherwise;
}

lm_status configure_encoder(lm_codec *codec, const lm_encoder_request *request, lm_error *error)
{
    const char *json = request->parameters;
    lm_status status = json ? check_parameters(json, error) : LM_OK;
    if (status != LM_OK)
        return status;
    json_value members[3];
    const char *on = name_or_member(request->platform, json, "platform", &members[0]);
    const char *id = name_or_member(request->format, json, "format", &members[1]);
    const char *layout_id = name_or_member(request->layout, json, "layout", &members[2]);
    const format *f;
    if ((status = require_platform(on, &codec->platform, error)) ||
        (status = choose_format(codec->platform, id, &f, error)) ||
        (status = choose_layout(codec, layout_id, request->source, error)))
        return status;

    bool picks_floats = !id && codec->set.layout->is_one_array;
    if (picks_floats && f->encoding != &hdr_encoding)
        f = first_float_format(codec->platform, false, f);
    codec->is_encoder = true;
    codec->options = EVERY_FORMAT_TAKES | f->encoding->options | f->encoding->parameters |
                     codec->set.layout->parameters | codec->set.source->options |
                     storage_options(codec, f);
    start_settings(codec, f->encoding);
    if ((status = apply_options(codec, f, request, error)) ||
        (json && (status = apply_parameters(codec, f, json, error))))
        return status;
    if (picks_floats && is_signed_set(&codec->set, codec->parameters))
        f = first_float_format(codec->platform, true, f);
    status = use_format(codec, f, error);
    return status ? status : assemble_codec(codec, error);
}

static const format *format_of(const char *encoding_id, const storage *s)
{
    char id[128];
    text out = text_in(id, sizeof id);
    text_add(&out, "%s-%s", encoding_id, s->info.id);
    return find_format(NULL, id);
}

static lm_status configure_foreign(lm_codec *codec, const storage *s, lm_error *error)
{
    const format *f = s->info.flags & LM_STORAGE_FLOAT ? format_of(hdr_encoding.id, s) : NULL;
    codec->format_id = f ? f->id : s->info.id;
    start_settings(codec, &hdr_encoding);
    codec->set.light.encoding = &hdr_encoding;
    codec->set.light.plane_count = 1;
    codec->set.light.planes[0].storage = s;
    return assemble_codec(codec, error);
}

static lm_status unknown_member(const char *key, const json_value *member, lm_error *error)
{
    if (member->type != JSON_STRING)
        return fail(error, LM_ERROR_PARAMETERS, "the parameters lack the string \"%s\"", key);
    return fail(error, LM_ERROR_UNSUPPORTED,
                "the parameters have the %s '%s', which this build of lmcodec " LMCODEC_RELEASE
                " cannot decode",
                key, member->text);
}

static lm_status find_stored_format(const char *json, const storage *s, const format **found,
                                    lm_error *error)
{
    json_value member = json_member(json, "format");
    if (member.type != JSON_MISSING || !s) {
        *found = find_format(NULL, member.text);
        return *found ? LM_OK : unknown_member("format", &member, error);
    }
    member = json_member(json, "encoding");
    *found = format_of(member.text, s);
    if (*found || member.type != JSON_STRING)
        return *found ? LM_OK : unknown_member("encoding", &member, error);
    return fail(error, LM_ERROR_UNSUPPORTED, "no format has the encoding '%s' in %s", member.text,
                s->info.vk_name);
}

static lm_status find_stored_layout(lm_codec *codec, const char *json, lm_error *error)
{
    json_value id = json_member(json, "layout"), on = json_member(json, "platform");
    if (id.type == JSON_MISSING)
        return LM_OK;
    /* Decoding needs no source, so one that this release lacks does no harm. */
    if (choose_layout(codec, id.text, json_member(json, "source").text, NULL) != LM_OK &&
        choose_layout(codec, id.text, NULL, NULL) != LM_OK)
        return unknown_member("layout", &id, error);
    codec->platform = find_platform(on.text);
    return codec->platform || on.type == JSON_MISSING ? LM_OK
                                                      : unknown_member("platform", &on, error);
}

lm_status configure_decoder(lm_codec *codec, const lm_decoder_request *request, lm_error *error)
{
    const char *json = request->parameters;
    const storage *s = find_vk_storage(request->vk_format);
    if (!s && (request->vk_format || !json))
        return fail(error, LM_ERROR_UNSUPPORTED, "lmcodec does not decode VkFormat %u",
                    request->vk_format);
    codec->is_analysed = true;
    (void)use_layout(codec, &plain_layout, NULL);
    if (!json)
        return configure_foreign(codec, s, error);

    const format *f;
    lm_status status;
    if ((status = check_parameters(json, error)) ||
        (status = find_stored_format(json, s, &f, error)) ||
        (!(request->flags & LM_DECODE_LIGHT_ONLY) &&
         (status = find_stored_layout(codec, json, error))))
        return status;
    start_settings(codec, f->encoding);
    /* The form decides the storage of the light too. */
    if (json_member(json, option_info(OPTION_FORM)->key).type != JSON_MISSING)
        codec->parameters |= TAKES(FORM);
    if ((status = apply_parameters(codec, f, json, error)) ||
        (status = use_format(codec, f, error)))
        return status;
    const storage *expected = codec->set.light.planes[0].storage;
    if (s && s->info.vk_format != expected->info.vk_format)
        return fail(error, LM_ERROR_PARAMETERS, "the texture is %s, but its parameters are for %s",
                    s->info.vk_name, expected->info.vk_name);
    return assemble_codec(codec, error);
}
