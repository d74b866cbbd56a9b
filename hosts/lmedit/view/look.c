#include "view/look.h"

#include <math.h>

static void add_channel(GArray *channels, channel_kind kind, uint32_t index, char *label)
{
    label[0] = g_ascii_toupper(label[0]);
    channel added = {kind, index, g_intern_string(label)};
    g_array_append_val(channels, added);
    g_free(label);
}

static void add_plane(GArray *channels, const codec_description *codec, uint32_t index)
{
    const lm_plane_info *plane = &codec->planes[index];
    g_autofree char *stored = codec->info.plane_count > 1
                                  ? g_strconcat("Stored ", plane->name, NULL)
                                  : g_strdup("Stored");
    int colours = (int)MIN(plane->storage->channels, 3);
    add_channel(channels, CHANNEL_PLANE, index, g_strdup_printf("%s %.*s", stored, colours, "RGB"));
    if (plane->storage->channels < 4)
        return;
    add_channel(channels, CHANNEL_PLANE_ALPHA, index,
                g_strconcat(stored, " ", plane->alpha_name, NULL));
}

GArray *list_channels(const preview *shown)
{
    const preview_facts *facts = preview_facts_of(shown);
    const codec_description *codec = &facts->description;
    GArray *channels = g_array_new(FALSE, FALSE, sizeof(channel));
    add_channel(channels, CHANNEL_LIGHT, 0, g_strdup("Light"));
    if (!facts->is_stored) {
        add_channel(channels, CHANNEL_ERROR, 0, g_strdup("Error"));
        add_channel(channels, CHANNEL_COVERAGE, 0, g_strdup("Coverage"));
    }
    for (uint32_t i = 1; i < codec->info.output_count; i++)
        add_channel(channels, CHANNEL_OUTPUT, i, g_strdup(codec->outputs[i].name));
    for (uint32_t i = 0; i < codec->info.plane_count; i++)
        add_plane(channels, codec, i);
    return channels;
}

float look_gain(const look *how, const preview *of)
{
    return preview_analysis(of).exposure * exp2f(how->stops);
}

bool channel_has_source(channel shown, const preview *of)
{
    return (shown.kind == CHANNEL_LIGHT || shown.kind == CHANNEL_OUTPUT) &&
           !preview_facts_of(of)->is_stored;
}
