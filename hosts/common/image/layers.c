#include "image/layers.h"

#include <stdio.h>
#include <string.h>

#include "system/common.h"

enum { LAYER_NAME_BYTES = 520, MAX_LAYERS = 4096, LETTERS = 26 };

#define ROOT_LAYER "RGB"

/* How likely a layer is to be the one that is meant. */
typedef enum layer_rank {
    RANK_NONE,
    RANK_LONE_CHANNEL,
    RANK_GREY,
    RANK_LOWER_CASE, /* as Cryptomatte's ids, which stand beside the real colour */
    RANK_COLOUR,
    RANK_ASKED_LETTERS
} layer_rank;

typedef struct layer {
    char name[LAYER_NAME_BYTES];
    uint32_t part, channel_count;
    int32_t by_letter[LETTERS]; /* channels; -1 where there is none */
    int32_t first, red_chroma, blue_chroma;
    bool is_root, has_lower_case;
} layer;

typedef struct layer_list {
    layer *layers;
    size_t count;
} layer_list;

static int letter_of(const char *suffix)
{
    static const char *const words[] = {"red", "green", "blue", "alpha"};
    int letter = suffix[0] & ~0x20; /* upper case under any locale */
    bool is_one = suffix[0] && !suffix[1];
    for (size_t i = 0; !is_one && i < COUNT_OF(words); i++)
        is_one = (suffix[0] | 0x20) == words[i][0] && strcmp(suffix + 1, words[i] + 1) == 0;
    return is_one && letter >= 'A' && letter <= 'Z' ? letter - 'A' : -1;
}

static uint32_t part_count_of(const image_file *image)
{
    return image->parts_are_pages ? 1 : image->part_count;
}

static void name_layer(const image_file *image, uint32_t part, const char *prefix, int length,
                       char name[LAYER_NAME_BYTES])
{
    const char *owner = part_count_of(image) > 1 ? image->parts[part].name : NULL;
    if (owner && length == 0)
        (void)snprintf(name, LAYER_NAME_BYTES, "%s", owner);
    else if (owner && strncmp(prefix, owner, strlen(owner)) != 0)
        (void)snprintf(name, LAYER_NAME_BYTES, "%s.%.*s", owner, length, prefix);
    else if (length > 0)
        (void)snprintf(name, LAYER_NAME_BYTES, "%.*s", length, prefix);
    else
        (void)snprintf(name, LAYER_NAME_BYTES, ROOT_LAYER);
}

static void add_channel(layer_list *list, const image_file *image, uint32_t part, int32_t channel)
{
    const char *full = image->parts[part].channel_names[channel];
    const char *dot = strrchr(full, '.'), *suffix = dot ? dot + 1 : full;
    layer fresh = {
        .part = part, .first = channel, .red_chroma = -1, .blue_chroma = -1, .is_root = !dot};
    name_layer(image, part, full, dot ? (int)(dot - full) : 0, fresh.name);
    layer *found = list->layers, *end = found + list->count;
    while (found < end && (found->part != part || strcmp(found->name, fresh.name) != 0))
        found++;
    if (found == end) {
        memset(fresh.by_letter, -1, sizeof fresh.by_letter);
        list->layers[list->count++] = fresh;
    }
    int letter = letter_of(suffix);
    bool is_lower_case = suffix[0] >= 'a';
    if (letter >= 0 && (found->by_letter[letter] < 0 || !is_lower_case)) {
        found->by_letter[letter] = channel;
        if (letter == 'R' - 'A')
            found->has_lower_case = is_lower_case;
    }
    if (strcmp(suffix, "RY") == 0)
        found->red_chroma = channel;
    if (strcmp(suffix, "BY") == 0)
        found->blue_chroma = channel;
    found->channel_count++;
}

static bool list_layers(const image_file *image, layer_list *list, host_error *error)
{
    size_t channels = 0;
    for (uint32_t part = 0; part < part_count_of(image); part++)
        channels += image->parts[part].channel_count;
    *list = (layer_list){0};
    if (channels > MAX_LAYERS)
        return fail(error, CODE_UNSUPPORTED, "%s: %zu channels are beyond the limit of %d",
                    image->path, channels, MAX_LAYERS);
    list->layers = allocate_zeroed(channels, sizeof(layer), error);
    for (uint32_t part = 0; list->layers && part < part_count_of(image); part++) {
        for (uint32_t channel = 0; channel < image->parts[part].channel_count; channel++)
            add_channel(list, image, part, (int32_t)channel);
    }
    return list->layers != NULL;
}

static bool take_letters(const layer *from, const char *letters, channel_pick *pick)
{
    for (pick->count = 0; letters[pick->count]; pick->count++) {
        int letter = letter_of((char[]){letters[pick->count], '\0'});
        pick->channels[pick->count] = letter < 0 ? -1 : from->by_letter[letter];
        if (pick->channels[pick->count] < 0)
            return false;
    }
    return true;
}

static bool take_chroma(const layer *from, channel_pick *pick)
{
    int32_t luminance = from->by_letter['Y' - 'A'];
    if (luminance < 0 || from->red_chroma < 0 || from->blue_chroma < 0)
        return false;
    *pick = (channel_pick){
        from->part, 3, {from->red_chroma, luminance, from->blue_chroma}, pick->alpha, true};
    return true;
}

static layer_rank rank_layer(const layer *from, const char *letters, channel_pick *pick)
{
    static const char *const colours[] = {"", "R", "RG", "RGB", "RGBA"};
    const char *colour = colours[min_u32((uint32_t)strlen(letters), 4)];
    *pick = (channel_pick){.part = from->part, .alpha = from->by_letter['A' - 'A']};
    if (strlen(letters) > 1 && strcmp(letters, colour) != 0 && take_letters(from, letters, pick))
        return RANK_ASKED_LETTERS;
    if (take_letters(from, colour, pick))
        return from->has_lower_case ? RANK_LOWER_CASE : RANK_COLOUR;
    if (strcmp(letters, "RGB") == 0 && take_chroma(from, pick))
        return RANK_COLOUR;
    if (strlen(letters) < 4 && from->by_letter['X' - 'A'] < 0 && from->red_chroma < 0 &&
        take_letters(from, "Y", pick))
        return RANK_GREY;
    bool is_alone = from->channel_count == 1;
    bool is_beside_alpha = from->channel_count == 2 && pick->alpha >= 0;
    pick->count = strlen(letters) < 4 && (is_alone || is_beside_alpha);
    pick->channels[0] =
        is_beside_alpha && from->first == pick->alpha ? from->first + 1 : from->first;
    if (is_alone)
        pick->alpha = -1;
    return pick->count ? RANK_LONE_CHANNEL : RANK_NONE;
}

/* Whether `wanted` is a run of the name's dotted words, and with `at_end` its last ones. */
static bool has_words(const char *name, const char *wanted, bool at_end)
{
    size_t length = strlen(wanted);
    for (const char *at = name; at; at = strchr(at, '.') ? strchr(at, '.') + 1 : NULL) {
        if (strncmp(at, wanted, length) == 0 && (!at[length] || (!at_end && at[length] == '.')))
            return true;
    }
    return false;
}

typedef struct layer_query {
    const char *exact, *ending, *within; /* each may be NULL */
    const char *letters;
} layer_query;

typedef struct layer_matches {
    layer_rank rank;
    size_t count;
    channel_pick pick;
    name_list names;
} layer_matches;

static layer_matches best_layers(const layer_list *list, const layer_query *query)
{
    layer_matches best = {0};
    for (const layer *each = list->layers; each < list->layers + list->count; each++) {
        channel_pick pick;
        layer_rank rank = rank_layer(each, query->letters, &pick);
        if (rank == RANK_NONE || rank < best.rank ||
            (query->exact && strcmp(each->name, query->exact) != 0) ||
            (query->ending && !has_words(each->name, query->ending, true)) ||
            (query->within && !has_words(each->name, query->within, false)))
            continue;
        if (rank > best.rank)
            best = (layer_matches){.rank = rank, .pick = pick};
        best.count++;
        name_list_add(&best.names, each->name);
    }
    return best;
}

/* A layer without alpha shares the one that stands outside all layers. */
static void borrow_alpha(const layer_list *list, channel_pick *pick)
{
    for (size_t i = 0; pick->alpha < 0 && i < list->count; i++) {
        int32_t alpha = list->layers[i].by_letter['A' - 'A'];
        if (list->layers[i].is_root && list->layers[i].part == pick->part &&
            alpha != pick->channels[0])
            pick->alpha = alpha;
    }
}

static bool take_single(const image_file *image, const layer_list *list, const layer_matches *found,
                        channel_pick *pick, host_error *error)
{
    if (found->count > 1)
        return fail(error, CODE_USAGE,
                    "%s: it has several colour layers; pick one with --layer: %s", image->path,
                    found->names.text);
    *pick = found->pick;
    if (pick->count)
        borrow_alpha(list, pick);
    return true;
}

bool pick_named_layer(const image_file *image, const char *name, const char *within,
                      const char *letters, channel_pick *pick, host_error *error)
{
    layer_list list;
    if (!list_layers(image, &list, error))
        return false;
    layer_matches found = best_layers(&list, &(layer_query){NULL, name, within, letters});
    bool ok = take_single(image, &list, &found, pick, error);
    free(list.layers);
    return ok;
}

static bool refuse_layer(const image_file *image, const layer_list *list, const char *wanted,
                         const char *letters, host_error *error)
{
    layer_matches usable = best_layers(list, &(layer_query){.letters = letters});
    if (usable.count)
        return fail(error, CODE_USAGE, "%s: it has no colour layer '%s', only %s", image->path,
                    wanted, usable.names.text);
    name_list channels = {0};
    for (uint32_t c = 0; c < image->parts[0].channel_count; c++)
        name_list_add(&channels, image->parts[0].channel_names[c]);
    return fail(error, CODE_UNSUPPORTED, "%s: no layer has the channels %s; it has %s", image->path,
                letters, channels.text);
}

bool pick_main_layer(const image_file *image, const char *wanted, const char *letters,
                     channel_pick *pick, host_error *error)
{
    layer_list list;
    if (!list_layers(image, &list, error))
        return false;
    layer_matches found = best_layers(&list, &(layer_query){.exact = wanted, .letters = letters});
    /* A decoded set stands for its first layer, the plain lightmap. */
    if (found.count > 1 && image->parts_are_pages)
        found.count = 1;
    if (!found.count)
        found = best_layers(&list, &(layer_query){.within = wanted, .letters = letters});
    bool ok = found.count ? take_single(image, &list, &found, pick, error)
                          : refuse_layer(image, &list, wanted, letters, error);
    free(list.layers);
    return ok;
}

char **image_colour_layers(const image_file *image, host_error *error)
{
    layer_list list;
    if (!list_layers(image, &list, error))
        return NULL;
    layer_rank best = best_layers(&list, &(layer_query){.letters = "RGB"}).rank;
    char **names = allocate_zeroed(list.count + 1, sizeof *names + LAYER_NAME_BYTES, error);
    for (size_t i = 0, used = 0; names && best != RANK_NONE && i < list.count; i++) {
        channel_pick pick;
        char *text = (char *)(names + list.count + 1) + i * LAYER_NAME_BYTES;
        if (rank_layer(&list.layers[i], "RGB", &pick) == best)
            names[used++] = memcpy(text, list.layers[i].name, LAYER_NAME_BYTES);
    }
    free(list.layers);
    return names;
}
