#include "source/bundle.h"

#include <string.h>

#include "image/decoded.h"
#include "source/companions.h"
#include "source/recognise.h"
#include "source/slices.h"
#include "system/common.h"
#include "system/file.h"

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
    /* What the user says of the encoding overrides what the file says. */
    image_access access = {request->api, settings->threads, settings->input_encoding != NULL};
    if (!access.ignores_parameters && is_texture_file(path))
        return image_open_texture(request->api, path, settings->threads, error);
    image_file *image = NULL;
    if (settings->open_image &&
        !settings->open_image(settings->open_image_user, path, &image, error))
        return NULL;
    return image ? image : image_open(&access, path, error);
}

static bool refuse_missing(const bundle *files, uint32_t input, host_error *error)
{
    const codec_description *codec = files->request.codec;
    const char *path = files->inputs[0].image->path, *name = codec->inputs[input].name;
    if (strcmp(name, NORMALS_INPUT) == 0)
        return fail(error, CODE_USAGE,
                    "%s: it has no layer '%s', and %s needs the surface normals of a bake in world "
                    "space: give --normals FILE, or --mesh FILE",
                    path, name, codec->info.layout);
    const char *likely = recognise_bake(files->inputs[0].image, 0).source;
    if (likely && strcmp(likely, codec->info.source) != 0)
        return fail(error, CODE_USAGE,
                    "%s: it has no layer '%s' for --from %s; it looks like a bake for --from %s",
                    path, name, codec->info.source, likely);
    name_list needed = {0};
    for (uint32_t i = 0; i < codec->info.input_count; i++) {
        if (!(codec->inputs[i].flags & LM_IMAGE_OPTIONAL))
            name_list_add(&needed, codec->inputs[i].name);
    }
    return fail(error, CODE_USAGE,
                "%s: it has no layer '%s'; --from %s takes %s, as layers of one EXR, as one "
                "image each in that order, with --input NAME=FILE, or under its baker's names "
                "beside it",
                path, name, codec->info.source, needed.text);
}

static bool needs_several_inputs(const codec_description *codec)
{
    for (uint32_t i = 1; i < codec->info.input_count; i++) {
        if (!(codec->inputs[i].flags & LM_IMAGE_OPTIONAL))
            return true;
    }
    return false;
}

/* Joining slices has used it up. */
static const char *layer_of(const bundle *files)
{
    return files->is_joined ? NULL : files->request.settings->layer;
}

/* In a file of its own, an input is the layer of its name, or else the only one. */
static bool pick_in_own_file(bundle *files, uint32_t input, host_error *error)
{
    const lm_image_info *info = info_of(files, input);
    bound_input *bound = &files->inputs[input];
    const char *layer = input == 0 ? layer_of(files) : NULL;
    if (needs_several_inputs(files->request.codec) || input > 0) {
        if (!pick_named_layer(bound->image, info->name, layer, info->channel_names, &bound->pick,
                              error))
            return false;
    }
    return bound->pick.count ||
           pick_main_layer(bound->image, layer, info->channel_names, &bound->pick, error);
}

static bool refuse_stack(const bundle *files, const slice_stack *stack, host_error *error)
{
    const char *path = stack->image->path, *source = files->request.codec->info.source;
    if (stack->count == 0)
        return fail(error, CODE_USAGE,
                    "%s: --from %s needs its count of slices; give --layers N, or keep %s.import "
                    "beside it",
                    path, source, path_name(path));
    return fail(error, CODE_INVALID_FILE,
                "%s: --from %s takes %u RGB slices of one height for each page, but it has %u in "
                "%u rows; check --layers, or %s.import",
                path, source, codec_slices(files->request.codec), stack->count,
                stack->image->parts[stack->pick.part].height, path_name(path));
}

/* Unless the inputs come as files or layers of their own, the first file is a stack of them. */
static bool join_slices(bundle *files, host_error *error)
{
    const codec_description *codec = files->request.codec;
    const convert_settings *settings = files->request.settings;
    image_file **image = &files->inputs[0].image;
    uint32_t per_page = codec_slices(codec);
    channel_pick pick;
    if (per_page == 1 || files->request.paths[1])
        return true;
    if (!pick_named_layer(*image, codec->inputs[1].name, settings->layer, "RGB", &pick, error))
        return false;
    if (pick.count)
        return true;
    if (!pick_main_layer(*image, settings->layer, "RGB", &pick, error))
        return false;
    slice_stack stack = slices_in(*image, &pick, settings->stacked_pages);
    if (!slices_make_pages(&stack, per_page))
        return refuse_stack(files, &stack, error);
    files->stacked_pages = stack.count / per_page;
    files->is_joined = true;
    *image = slices_join(&stack, codec->inputs, per_page, error);
    return *image != NULL;
}

static bool bind_file(bundle *files, uint32_t input, const char *path, host_error *error)
{
    bound_input *bound = &files->inputs[input];
    if (!bound->image)
        bound->image = open_file(&files->request, path, error);
    bound->owns_image = bound->image != NULL;
    return bound->image && (input > 0 || join_slices(files, error)) &&
           pick_in_own_file(files, input, error);
}

static bool bind_layer(bundle *files, uint32_t input, host_error *error)
{
    const lm_image_info *info = info_of(files, input);
    bound_input *bound = &files->inputs[input];
    image_file *first = files->inputs[0].image;
    if (info->flags & LM_IMAGE_COVERAGE)
        return true;
    if (!pick_named_layer(first, info->name, layer_of(files), info->channel_names, &bound->pick,
                          error))
        return false;
    bound->image = bound->pick.count ? first : NULL;
    bool mesh_has_it =
        mesh_is_given(&files->request.settings->mesh) && strcmp(info->name, NORMALS_INPUT) == 0;
    if (bound->image || (info->flags & LM_IMAGE_OPTIONAL) || mesh_has_it)
        return true;
    char *companion = find_companion(first->path, info_of(files, 0)->name, info->name);
    if (!companion)
        return refuse_missing(files, input, error);
    bool ok = path_list_add(files->request.companions, companion, error);
    free(companion);
    const path_list *found = files->request.companions;
    return ok && bind_file(files, input, found->paths[found->count - 1], error);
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

static bool is_colour(const bundle *files, uint32_t input)
{
    return (info_of(files, input)->flags & LM_IMAGE_LIGHT) &&
           letter_count(info_of(files, input)) >= 3;
}

static void take_warnings(bundle *files, uint32_t input)
{
    const image_file *image = files->inputs[input].image;
    const warning_list *found = &image->tags.warnings;
    for (uint32_t i = 0; files->inputs[input].owns_image && i < found->count; i++)
        warn_user(&files->warnings, "%s%s%s", input ? path_name(image->path) : "",
                  input ? ": " : "", found->text[i]);
}

static bool settle_primaries(bundle *files, uint32_t input, host_error *error)
{
    const convert_settings *settings = files->request.settings;
    bound_input *bound = &files->inputs[input];
    primaries own = bound->image->tags.primaries;
    if (settings->input_primaries && !primaries_of_name(settings->input_primaries, &own))
        return fail(error, CODE_USAGE,
                    "--input-primaries takes bt709, rec2020, acescg, aces2065-1, p3, xyz or "
                    "adobergb, not '%s'",
                    settings->input_primaries);
    if (bound->pick.count < 3)
        return true; /* Grey is grey under any primaries. */
    if (settings->keep_primaries && input == 0)
        files->kept_primaries = own;
    if (primaries_are_same(&own, &files->kept_primaries))
        return true;
    if (settings->keep_primaries)
        return fail(error, CODE_INVALID_FILE,
                    "%s: its primaries differ from those of %s, so they cannot be kept",
                    bound->image->path, files->inputs[0].image->path);
    bound->converts_primaries = true;
    bound->to_bt709 = primaries_to_bt709(&own);
    warn_of_conversion(&files->warnings, &own);
    return true;
}

static bool check_premultiplied(bundle *files, host_error *error)
{
    const convert_settings *settings = files->request.settings;
    if (!settings->premultiplied)
        return true;
    if (is_encoded(&files->request, 0))
        return fail(error, CODE_USAGE,
                    "--premultiplied does not go with the encoding %s, whose alpha is no coverage",
                    settings->input_encoding);
    if (files->inputs[0].pick.alpha < 0)
        warn_user(&files->warnings, "it has no alpha, so --premultiplied changes nothing");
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
    take_warnings(files, input);
    if (is_colour(files, input) && !(input_encoding_check(files->request.encoding, image, error) &&
                                     settle_primaries(files, input, error)))
        return false;
    return !(info_of(files, input)->flags & LM_IMAGE_COVERAGE) || settle_mask(bound, error);
}

bool bundle_open(bundle *files, const bundle_request *request, host_error *error)
{
    *files = (bundle){.request = *request,
                      .inputs[0].image = request->first_image,
                      .stacked_pages = max_u32(request->settings->stacked_pages, 1)};
    for (uint32_t i = 0; i < request->codec->info.input_count; i++) {
        bool bound = i == 0 || request->paths[i] ? bind_file(files, i, request->paths[i], error)
                                                 : bind_layer(files, i, error);
        if (!bound || (files->inputs[i].image && !check_input(files, i, error)))
            return false;
    }
    return check_premultiplied(files, error);
}

void bundle_close(bundle *files)
{
    for (uint32_t i = 0; i < MAX_CODEC_IMAGES; i++) {
        if (files->inputs[i].owns_image)
            image_close(files->inputs[i].image);
    }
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
    bool is_framed =
        input == 0 && letter_count(info_of(files, 0)) == 3 && files->inputs[0].image->data_boxes;
    bool has_coverage =
        is_framed || (reads_alpha(files, input) && !is_encoded(&files->request, input));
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

/* One input's share of a row. */
typedef struct input_row {
    float *first, *end;
    size_t step;
} input_row;

/* RY is (R - Y) / Y, and BY likewise. */
static void colour_from_chroma(const primaries *of, input_row row)
{
    colour_matrix to_xyz = primaries_to_xyz(of);
    const double *weights = to_xyz.m[1];
    for (float *texel = row.first; texel < row.end; texel += row.step) {
        texel[0] = (texel[0] + 1) * texel[1];
        texel[2] = (texel[2] + 1) * texel[1];
        texel[1] = (float)((texel[1] - weights[0] * texel[0] - weights[2] * texel[2]) / weights[1]);
    }
}

/* For a file without alpha, or whose alpha is part of a code. */
static void cover_data(const image_file *image, uint32_t part, uint32_t y, input_row row)
{
    const image_box *box = image->data_boxes ? &image->data_boxes[part] : NULL;
    uint32_t x = 0;
    for (float *texel = row.first; texel < row.end; texel += row.step, x++)
        texel[ALPHA] = (float)(!box || (x - box->x < box->width && y - box->y < box->height));
}

/* Before any curve is undone, since tools multiply the values that they store. `alpha` is in the
 * same texel as row.first. */
static void divide_by_alpha(const float *alpha, input_row row)
{
    for (float *texel = row.first; texel < row.end; texel += row.step, alpha += row.step) {
        for (int c = 0; c < 3 && *alpha > 0; c++)
            texel[c] /= *alpha;
    }
}

static void fill_channels(const bundle *files, uint32_t input, input_row row)
{
    const bound_input *bound = &files->inputs[input];
    uint32_t letters = letter_count(info_of(files, input));
    bool is_signed = (info_of(files, input)->flags & LM_IMAGE_VECTOR) && bound->image->is_integer;
    if (bound->pick.is_chroma)
        colour_from_chroma(&bound->image->tags.primaries, row);
    for (uint32_t c = bound->pick.count; c < letters; c++) {
        for (float *texel = row.first; texel < row.end; texel += row.step)
            texel[c] = texel[0];
    }
    for (uint32_t c = 0; is_signed && c < letters; c++) {
        for (float *texel = row.first; texel < row.end; texel += row.step)
            texel[c] = texel[c] * 2 - 1;
    }
}

static bool make_light(const bundle *files, uint32_t input, const float *alpha, input_row row,
                       host_error *error)
{
    const bound_input *bound = &files->inputs[input];
    if (files->request.settings->premultiplied && reads_alpha(files, 0))
        divide_by_alpha(alpha, row);
    if (!input_encoding_undo(files->request.encoding, bound->image, row.first, files->width,
                             row.step, error))
        return false;
    if (bound->converts_primaries)
        convert_colours(&bound->to_bt709, row.first, files->width, row.step);
    return true;
}

static bool finish_row(const bundle *files, const texel_layout *layout, uint32_t page, uint32_t y,
                       float *texels, host_error *error)
{
    const bound_input *first = &files->inputs[0];
    input_row whole = {texels, texels + (size_t)files->width * layout->floats, layout->floats};
    for (uint32_t i = 0; i < layout->input_count; i++) {
        if (!files->inputs[i].image)
            continue;
        input_row row = {texels + layout->inputs[i].first, whole.end, whole.step};
        fill_channels(files, i, row);
        if (is_colour(files, i) && !make_light(files, i, texels + ALPHA, row, error))
            return false;
    }
    if (letter_count(info_of(files, 0)) == 3 &&
        (!reads_alpha(files, 0) || is_encoded(&files->request, 0)))
        cover_data(first->image, first->pick.part + page, y, whole);
    return true;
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
    }
    for (uint32_t row = 0; row < count; row++) {
        if (!finish_row(files, layout, page, y + row,
                        texels + (size_t)row * files->width * layout->floats, error))
            return false;
    }
    return true;
}
