#include "model/guess.h"

#include "image/decoded.h"
#include "image/layers.h"
#include "model/choices.h"
#include "source/lightmap.h"
#include "system/file.h"

enum { SHORTEST_WORD = 3 }; /* "dir" for "direction" */

/* False for a source that one plain image satisfies. */
static bool describe_set(const lm_plugin_v1 *api, const char *source, codec_description *codec)
{
    host_error ignored;
    lm_codec *encoder =
        settings_open_encoder(api, &(convert_settings){.source = source}, 0, 0, 0, &ignored);
    bool is_set =
        encoder && codec_describe(api, encoder, codec, &ignored) && codec->info.output_count > 1;
    api->close(encoder, NULL);
    return is_set;
}

static bool has_layers(const image_file *image, const codec_description *codec)
{
    for (const lm_image_info *input = codec->inputs;
         input < codec->inputs + codec->info.input_count; input++) {
        host_error ambiguous;
        channel_pick pick;
        if (!(input->flags & LM_IMAGE_OPTIONAL) &&
            pick_named_layer(image, input->name, NULL, input->channel_names, &pick, &ambiguous) &&
            pick.count == 0)
            return false;
    }
    return true;
}

static bool is_named_for(const char *path, const char *input)
{
    const char *name = path_name(path), *end = path_extension(path), *word = end;
    while (word > name && g_ascii_isalnum(word[-1]))
        word--;
    return end - word >= SHORTEST_WORD &&
           g_ascii_strncasecmp(word, input, (gsize)(end - word)) == 0;
}

static bool order_by_names(GStrv paths, const codec_description *codec)
{
    char *ordered[MAX_CODEC_IMAGES];
    guint count = g_strv_length(paths);
    if (count > codec->info.input_count)
        return false;
    for (guint input = 0; input < count; input++) {
        GStrv path = paths;
        while (*path && !is_named_for(*path, codec->inputs[input].name))
            path++;
        if (!*path)
            return false;
        ordered[input] = *path;
    }
    memcpy(paths, ordered, count * sizeof *paths);
    return true;
}

static image_file *open_quietly(const lm_plugin_v1 *api, const char *path)
{
    host_error ignored;
    return is_texture_file(path) ? image_open_texture(api, path, 1, &ignored)
                                 : image_open(&(image_access){api, 1, false}, path, &ignored);
}

void guess_reading(const lm_plugin_v1 *api, convert_settings *settings, GStrv paths)
{
    if (settings->source || settings->layout)
        return;
    bool is_several = paths[1] != NULL;
    image_file *image = settings->layer ? NULL : open_quietly(api, paths[0]);
    g_autoptr(GPtrArray) sources = list_sources(api);
    bool is_file_per_input = false;
    for (guint i = 0; i < sources->len && !settings->source; i++) {
        codec_description codec;
        if (!describe_set(api, sources->pdata[i], &codec))
            continue;
        is_file_per_input = is_several && !settings->array && order_by_names(paths, &codec);
        if (is_file_per_input || (image && has_layers(image, &codec)))
            settings->source = sources->pdata[i];
    }
    recognition likely = image && !settings->source && !settings->input_encoding
                             ? recognise_bake(image, settings->stacked_pages)
                             : (recognition){0};
    if (is_usable(likely))
        settings->source = likely.source;
    settings->array |= is_several && !is_file_per_input;
    image_close(image);
}

GPtrArray *list_colour_layers(const char *path)
{
    host_error ignored;
    GPtrArray *layers = g_ptr_array_new();
    image_file *image = is_texture_file(path) ? NULL : image_open(NULL, path, &ignored);
    char **names = image ? image_colour_layers(image, &ignored) : NULL;
    for (char **name = names; name && *name; name++)
        g_ptr_array_add(layers, (gpointer)g_intern_string(*name));
    free(names);
    image_close(image);
    return layers;
}
