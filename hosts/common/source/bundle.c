#include "source/bundle.h"

#include <string.h>

#include "common.h"
#include "file.h"
#include "image/decoded.h"

enum { ALPHA = 3, MASK_SCAN_TEXELS = 1 << 20 };

static const lm_image_info *info_of(const bundle *files, uint32_t input)
{
    return &files->request.codec->inputs[input];
}

static uint32_t letter_count(const lm_image_info *input)
{
    return min_u32((uint32_t)strlen(input->channel_names), 4);
}

static bool is_encoded(const bundle_request *request, uint32_t input)
{
    return (request->codec->inputs[input].flags & LM_IMAGE_LIGHT) &&
           input_encoding_takes_alpha(request->encoding);
}

/* ---- Opening ------------------------------------------------------------------------------ */

static image_file *open_file(const bundle_request *request, const char *path, host_error *error)
{
    const convert_settings *settings = request->settings;
    if (settings->input_encoding && container_of_path(path) == CONTAINER_KTX2) {
        fail(error, CODE_USAGE, "%s: --input-encoding is for image files, not KTX2", path);
        return NULL;
    }
    /* What the user says of the encoding overrides what the file says. */
    if (!settings->input_encoding && is_texture_file(path))
        return image_open_texture(request->api, path, settings->threads, error);
    image_file *image = settings->open_image
                            ? settings->open_image(settings->open_image_user, path, error)
                            : image_open(path, error);
    if (image || settings->input_encoding || container_of_path(path) != CONTAINER_DDS)
        return image;
    /* The plugin decodes arrays, and storages that OpenImageIO lacks. */
    host_error ignored;
    return image_open_texture(request->api, path, settings->threads, &ignored);
}

/* Unity keeps the direction of NAME_light.exr in NAME_dir.png. */
static char *find_companion(const char *path, const char *input)
{
    static const char *const endings[] = {"dir.png", "-dir.png", "_dir.png"};
    if (strcmp(input, "direction") != 0)
        return NULL;
    int stem = (int)(path_extension(path) - path), light = (int)strlen("light");
    bool ends_in_light = stem >= light && strncmp(path + stem - light, "light", (size_t)light) == 0;
    for (size_t i = !ends_in_light; i < COUNT_OF(endings); i++) {
        char *found = text_printf("%.*s%s", i == 0 ? stem - light : stem, path, endings[i]);
        if (found && file_exists(found))
            return found;
        free(found);
    }
    return NULL;
}

static bool refuse_missing(const bundle *files, uint32_t input, host_error *error)
{
    const codec_description *codec = files->request.codec;
    name_list needed = {0};
    for (uint32_t i = 0; i < codec->info.input_count; i++) {
        if (!(codec->inputs[i].flags & LM_IMAGE_OPTIONAL))
            name_list_add(&needed, codec->inputs[i].name);
    }
    return fail(error, CODE_USAGE,
                "%s: it has no layer '%s'; --from %s takes %s, as layers of one EXR, as one "
                "image each in that order, or with --input NAME=FILE",
                files->inputs[0].image->path, codec->inputs[input].name, codec->info.source,
                needed.text);
}

static bool needs_several_inputs(const codec_description *codec)
{
    for (uint32_t i = 1; i < codec->info.input_count; i++) {
        if (!(codec->inputs[i].flags & LM_IMAGE_OPTIONAL))
            return true;
    }
    return false;
}

/* In a file of its own, an input is the layer of its name, or else the only one. */
static bool pick_in_own_file(bundle *files, uint32_t input, host_error *error)
{
    const lm_image_info *info = info_of(files, input);
    bound_input *bound = &files->inputs[input];
    const char *layer = input == 0 ? files->request.settings->layer : NULL;
    if (needs_several_inputs(files->request.codec) || input > 0) {
        if (!pick_named_layer(bound->image, info->name, layer, info->channel_names, &bound->pick,
                              error))
            return false;
    }
    return bound->pick.count ||
           pick_main_layer(bound->image, layer, info->channel_names, &bound->pick, error);
}

static bool bind_file(bundle *files, uint32_t input, const char *path, host_error *error)
{
    bound_input *bound = &files->inputs[input];
    if (!bound->image)
        bound->image = open_file(&files->request, path, error);
    bound->owns_image = bound->image != NULL;
    return bound->image && pick_in_own_file(files, input, error);
}

static bool bind_layer(bundle *files, uint32_t input, host_error *error)
{
    const lm_image_info *info = info_of(files, input);
    bound_input *bound = &files->inputs[input];
    image_file *first = files->inputs[0].image;
    if (info->flags & LM_IMAGE_COVERAGE)
        return true;
    if (!pick_named_layer(first, info->name, files->request.settings->layer, info->channel_names,
                          &bound->pick, error))
        return false;
    bound->image = bound->pick.count ? first : NULL;
    if (bound->image || (info->flags & LM_IMAGE_OPTIONAL))
        return true;
    char *companion = find_companion(first->path, info->name);
    if (!companion)
        return refuse_missing(files, input, error);
    files->companion = companion;
    return bind_file(files, input, companion, error);
}

static bool alpha_varies(const bound_input *mask, bool *varies, host_error *error)
{
    const image_part *part = &mask->image->parts[mask->pick.part];
    int32_t places[MAX_IMAGE_CHANNELS];
    memset(places, -1, sizeof places);
    places[mask->pick.alpha] = 0;
    uint32_t step = MASK_SCAN_TEXELS / part->width;
    image_rows rows = {.part = mask->pick.part,
                       .places = places,
                       .texel_floats = 1,
                       .threads = 1,
                       .data = allocate_zeroed(MASK_SCAN_TEXELS, sizeof(float), error)};
    bool ok = rows.data != NULL, has_gaps = false, has_cover = false;
    for (; ok && rows.y < part->height && !(has_gaps && has_cover); rows.y += step) {
        rows.count = min_u32(step, part->height - rows.y);
        ok = mask->image->read(mask->image, &rows, error);
        for (size_t i = 0; ok && i < (size_t)rows.count * part->width; i++) {
            has_gaps |= rows.data[i] < 1;
            has_cover |= rows.data[i] > 0;
        }
    }
    free(rows.data);
    *varies = has_gaps && has_cover;
    return ok;
}

/* A mask is its alpha if that says anything, and otherwise its grey or red. */
static bool settle_mask(bound_input *mask, host_error *error)
{
    bool varies = false;
    if (mask->pick.alpha >= 0 && !alpha_varies(mask, &varies, error))
        return false;
    if (varies)
        mask->pick.channels[0] = mask->pick.alpha;
    return true;
}

static bool check_input(bundle *files, uint32_t input, host_error *error)
{
    bound_input *bound = &files->inputs[input];
    const image_file *image = bound->image;
    const image_part *part = &image->parts[bound->pick.part];
    if (input == 0) {
        files->width = part->width;
        files->height = part->height;
        files->pages = image->parts_are_pages ? image->part_count : 1;
    }
    if (part->width != files->width || part->height != files->height ||
        (image->parts_are_pages ? image->part_count : 1) != files->pages)
        return fail(error, CODE_INVALID_FILE, "%s: its %s is %ux%u, but %s is %ux%u", image->path,
                    info_of(files, input)->name, part->width, part->height,
                    files->inputs[0].image->path, files->width, files->height);
    if (is_encoded(&files->request, input) && bound->pick.alpha < 0)
        return fail(error, CODE_INVALID_FILE, "%s: it has no alpha, which the encoding %s needs",
                    image->path, files->request.settings->input_encoding);
    files->is_sequential |= image->is_sequential;
    return !(info_of(files, input)->flags & LM_IMAGE_COVERAGE) || settle_mask(bound, error);
}

bool bundle_open(bundle *files, const bundle_request *request, host_error *error)
{
    *files = (bundle){.request = *request, .inputs[0].image = request->first_image};
    for (uint32_t i = 0; i < request->codec->info.input_count; i++) {
        bool bound = i == 0 || request->paths[i] ? bind_file(files, i, request->paths[i], error)
                                                 : bind_layer(files, i, error);
        if (!bound || (files->inputs[i].image && !check_input(files, i, error)))
            return false;
    }
    return true;
}

void bundle_close(bundle *files)
{
    for (uint32_t i = 0; i < MAX_CODEC_IMAGES; i++) {
        if (files->inputs[i].owns_image)
            image_close(files->inputs[i].image);
    }
    free(files->companion);
    *files = (bundle){0};
}

/* ---- Reading ------------------------------------------------------------------------------ */

static bool reads_alpha(const bundle *files, uint32_t input)
{
    return files->inputs[input].pick.alpha >= 0 && letter_count(info_of(files, input)) == 3 &&
           (input == 0 || is_encoded(&files->request, input));
}

uint32_t bundle_channels(const bundle *files, uint32_t input)
{
    if (!files->inputs[input].image)
        return 0;
    bool has_coverage = reads_alpha(files, input) && !is_encoded(&files->request, input);
    return letter_count(info_of(files, input)) + has_coverage;
}

uint32_t bundle_floats(const bundle_request *request, uint32_t input, uint32_t channels)
{
    /* The plugin reads RGBA texels fastest. */
    return channels && (input == 0 || is_encoded(request, input)) ? 4 : channels;
}

static bool is_same_part(const bound_input *a, const bound_input *b)
{
    return a->image == b->image && a->pick.part == b->pick.part;
}

/* One read serves `input` and all later ones in the same part. */
static bool read_part(const bundle *files, const texel_layout *layout, uint32_t input,
                      image_rows rows, host_error *error)
{
    const bound_input *first = &files->inputs[input];
    int32_t places[MAX_IMAGE_CHANNELS];
    memset(places, -1, sizeof places);
    for (uint32_t i = input; i < layout->input_count; i++) {
        const channel_pick *pick = &files->inputs[i].pick;
        if (!is_same_part(&files->inputs[i], first))
            continue;
        for (uint32_t c = 0; c < pick->count; c++)
            places[pick->channels[c]] = (int32_t)(layout->inputs[i].first + c);
        if (reads_alpha(files, i))
            places[pick->alpha] = (int32_t)(layout->inputs[i].first + ALPHA);
    }
    rows.part += first->pick.part;
    rows.places = places;
    return first->image->read(first->image, &rows, error);
}

static bool finish_row(const bundle *files, const texel_layout *layout, uint32_t input, float *row,
                       host_error *error)
{
    const bound_input *bound = &files->inputs[input];
    const lm_image_info *info = info_of(files, input);
    uint32_t letters = letter_count(info);
    size_t end = (size_t)files->width * layout->floats;
    for (uint32_t c = bound->pick.count; c < letters; c++) {
        for (size_t at = 0; at < end; at += layout->floats)
            row[at + c] = row[at];
    }
    if (input == 0 && letters == 3 && !reads_alpha(files, 0)) {
        for (size_t at = 0; at < end; at += layout->floats)
            row[at + ALPHA] = 1;
    }
    if ((info->flags & LM_IMAGE_VECTOR) && bound->image->is_integer) {
        for (uint32_t c = 0; c < letters; c++) {
            for (size_t at = 0; at < end; at += layout->floats)
                row[at + c] = row[at + c] * 2 - 1;
        }
    }
    return !(info->flags & LM_IMAGE_LIGHT) || letters < 3 ||
           input_encoding_undo(files->request.encoding, bound->image, row, files->width,
                               layout->floats, error);
}

bool bundle_read(bundle *files, const texel_layout *layout, uint32_t page, uint32_t y,
                 uint32_t count, float *texels, host_error *error)
{
    image_rows rows = {page,
                       y,
                       count,
                       .data = texels,
                       .texel_floats = layout->floats,
                       .threads = files->request.settings->threads};
    for (uint32_t i = 0; i < layout->input_count; i++) {
        if (!files->inputs[i].image)
            continue;
        bool was_read = false;
        for (uint32_t earlier = 0; earlier < i; earlier++)
            was_read |= is_same_part(&files->inputs[earlier], &files->inputs[i]);
        if (!was_read && !read_part(files, layout, i, rows, error))
            return false;
        for (size_t row = 0; row < count; row++) {
            float *first = texels + row * files->width * layout->floats + layout->inputs[i].first;
            if (!finish_row(files, layout, i, first, error))
                return false;
        }
    }
    return true;
}
