#include "image/decoded.h"

#include <string.h>

#include "image/layers.h"
#include "image/stand_in_normals.h"
#include "image/texels.h"
#include "system/common.h"
#include "tiles/blocks.h"
#include "tiles/scratch.h"
#include "tiles/strips.h"

enum { MAX_CHANNELS = 4 * MAX_CODEC_IMAGES };

typedef enum extra_channels { NO_EXTRAS, EXTRA_ALPHA, EXTRA_NORMALS } extra_channels;

/* A codec's outputs side by side, made a band of rows at a time. */
typedef struct codec_image {
    image_file base;
    image_part *parts;
    char names[MAX_CHANNELS][MAX_NAME_BYTES + 2];
    const char *channel_names[MAX_CHANNELS];
    work job;
    lm_codec *codec;
    codec_description description;
    uint32_t level;
    extra_channels extras;
    uint32_t slices; /* parts for each layer: one for each output, where its baker stacks them */
    tiling plan;

    texture_reader *reader; /* of a decoded image */
    bool owns_reader;
    const char *swizzle; /* NULL unless the texture is another tool's */
    bool converts_primaries;
    colour_matrix to_bt709;
    block_windows blocks;
    image_file *normals;
    row_source *source; /* of a reference image */
    float *input_texels;
    input_windows inputs;

    uint32_t band_layer, band_y, band_rows, band_floats;
    float *band;
    lm_image outputs[MAX_CODEC_IMAGES];
    const lm_image *output_list[MAX_CODEC_IMAGES];
} codec_image;

static bool fill_tile(void *user, uint32_t item, uint32_t worker, host_error *error)
{
    (void)worker;
    codec_image *image = user;
    lm_tile tile = {sizeof tile,
                    image->level,
                    image->band_layer,
                    .input_count = image->inputs.count,
                    .inputs = image->inputs.list,
                    .output_count = image->description.info.output_count,
                    .outputs = image->output_list};
    place_tile(&image->plan, image->parts->width, image->band_y, image->band_rows, item, &tile);
    if (image->source)
        return call_tile(image->job.api->reference_tile, image->codec, &tile, error);
    blocks_attach(&image->blocks, &tile);
    if (image->codec)
        return call_tile(image->swizzle ? image->job.api->sample_tile : image->job.api->decode_tile,
                         image->codec, &tile, error);
    sample_host_storage(image->description.planes[0].storage, &tile);
    return true;
}

static void finish_band(codec_image *image)
{
    size_t texels = (size_t)image->band_rows * image->parts->width;
    if (image->swizzle)
        swizzle_texels(image->swizzle, image->band, texels);
    if (image->extras == EXTRA_NORMALS)
        add_stand_in_normals(&image->description, image->outputs, texels);
    for (uint32_t i = 0; image->converts_primaries && i < image->description.info.output_count;
         i++) {
        if ((image->description.outputs[i].flags & LM_IMAGE_LIGHT) &&
            image->outputs[i].channels >= 3)
            convert_colours(&image->to_bt709, image->outputs[i].data, texels, image->band_floats);
    }
}

static bool load_normals(codec_image *image, host_error *error)
{
    channel_pick pick;
    if (!pick_main_layer(image->normals, NULL, "XYZ", &pick, error))
        return false;
    const image_part *part = &image->normals->parts[pick.part], *own = image->parts;
    if (pick.count < 3 || part->width != own->width ||
        (part->height != own->height && part->height != own->height * image->base.part_count))
        return fail(error, CODE_INVALID_FILE, "%s: the normals must be %ux%u, with three channels",
                    image->normals->path, own->width, own->height);
    int32_t places[MAX_IMAGE_CHANNELS];
    memset(places, -1, sizeof places);
    for (int32_t c = 0; c < 3; c++)
        places[pick.channels[c]] = c;
    image_rows rows = {pick.part,
                       (image->band_layer * own->height + image->band_y) % part->height,
                       image->band_rows,
                       places,
                       image->input_texels,
                       3,
                       image->job.options.threads};
    if (!image->normals->read(image->normals, &rows, error))
        return false;
    for (size_t i = 0; image->normals->is_integer && i < (size_t)3 * own->width * rows.count; i++)
        rows.data[i] = rows.data[i] * 2 - 1;
    lm_image *window = image->inputs.images;
    *window = (lm_image){
        sizeof *window,      LM_TYPE_FLOAT,        rows.data,    .y = (int32_t)image->band_y,
        .width = own->width, .height = rows.count, .channels = 3};
    image->inputs.count = image->description.info.input_count;
    for (uint32_t i = 0; i < image->inputs.count; i++) {
        bool is_normals = strcmp(image->description.inputs[i].name, NORMALS_INPUT) == 0;
        image->inputs.list[i] = is_normals ? window : NULL;
    }
    return true;
}

static bool load_band(codec_image *image, host_error *error)
{
    uint32_t layer = image->band_layer, y = image->band_y, rows = image->band_rows;
    row_source *source = image->source;
    if (source) {
        rows_as_inputs(source, image->input_texels, (int32_t)y, rows, &image->inputs);
        return source->read(source, layer, y, rows, image->input_texels, error);
    }
    return (!image->normals || load_normals(image, error)) &&
           blocks_load(&image->blocks, read_texture_blocks, image->reader, layer, y, y + rows,
                       error);
}

static bool make_band(codec_image *image, uint32_t layer, uint32_t y, host_error *error)
{
    image->band_layer = layer;
    image->band_y = y - y % image->plan.strip_height;
    image->band_rows = min_u32(image->plan.strip_height, image->parts->height - image->band_y);
    for (uint32_t i = 0; i < image->description.info.output_count; i++) {
        image->outputs[i].y = (int32_t)image->band_y;
        image->outputs[i].height = image->band_rows;
    }
    uint32_t tiles = tiles_in_strip(&image->plan, image->parts->width, image->band_rows);
    if (load_band(image, error) &&
        (work_run(&image->job, tiles, fill_tile, image, error) || blame(error, image->base.path))) {
        finish_band(image);
        return true;
    }
    image->band_rows = 0;
    return false;
}

static bool read_codec_image(image_file *base, const image_rows *rows, host_error *error)
{
    codec_image *image = (codec_image *)base;
    size_t floats = image->band_floats;
    uint32_t layer = rows->part / image->slices;
    const float *first = image->outputs[rows->part % image->slices].data;
    for (uint32_t y = rows->y; y < rows->y + rows->count; y++) {
        if ((layer != image->band_layer || y - image->band_y >= image->band_rows) &&
            !make_band(image, layer, y, error))
            return false;
        image_copy_row(base, rows, y, first + (y - image->band_y) * floats * image->parts->width,
                       LM_TYPE_FLOAT, (ptrdiff_t)(floats * sizeof(float)));
    }
    return true;
}

static void close_codec_image(image_file *base)
{
    codec_image *image = (codec_image *)base;
    blocks_end(&image->blocks);
    work_end(&image->job);
    if (image->owns_reader)
        texture_reader_close(image->reader);
    free(image->input_texels);
    free(image->band);
    free(image->parts);
    free(image);
}

static uint32_t name_channels(codec_image *image)
{
    const codec_description *codec = &image->description;
    uint32_t count = 0;
    for (uint32_t i = 0; i < codec->info.output_count; i++) {
        const char *layer = codec->info.output_count > image->slices ? codec->outputs[i].name : "";
        const char *letters = codec->outputs[i].channel_names;
        uint32_t first = count;
        for (; letters[count - first] && count - first < 4; count++)
            (void)snprintf(image->names[count], sizeof *image->names, "%.*s%s%c",
                           MAX_NAME_BYTES - 1, layer, *layer ? "." : "", letters[count - first]);
        if (i == 0 && image->extras == EXTRA_ALPHA && image->slices == 1 && count == 3)
            image->names[count++][0] = 'A';
        image->outputs[i].channels = count - first;
    }
    for (int c = 0; image->extras == EXTRA_NORMALS && c < 3; c++)
        (void)snprintf(image->names[count++], sizeof *image->names, NORMALS_INPUT ".%c", "XYZ"[c]);
    for (uint32_t c = 0; c < count; c++)
        image->channel_names[c] = image->names[c];
    return count;
}

static bool lay_out(codec_image *image, const row_source *size, host_error *error)
{
    const codec_description *codec = &image->description;
    image->slices = codec->info.flags & LM_FORMAT_ONE_ARRAY ? codec->info.output_count : 1;
    uint32_t parts = size->layers * image->slices;
    uint32_t channels = name_channels(image), input_floats = size->layout.floats;
    image->band_floats = channels;
    image->plan = plan_tiling(&image->job, &image->description.info, size->width, size->height,
                              (channels + input_floats) * sizeof(float));
    size_t texels = (size_t)image->plan.strip_height * size->width;
    image->parts = allocate_zeroed(parts, sizeof *image->parts, error);
    image->band = allocate_zeroed(texels * channels, sizeof(float), error);
    image->input_texels = allocate_zeroed(texels * input_floats, sizeof(float), error);
    if (!image->parts || !image->band || !image->input_texels)
        return false;
    for (uint32_t i = 0; i < parts; i++)
        image->parts[i] = (image_part){NULL, size->width, size->height, channels / image->slices,
                                       image->channel_names};
    image->base.parts = image->parts;
    image->base.part_count = parts;
    float *first = image->band;
    for (uint32_t i = 0; i < image->description.info.output_count; i++) {
        lm_image *output = &image->outputs[i];
        *output = (lm_image){sizeof *output,
                             LM_TYPE_FLOAT,
                             first,
                             (int64_t)(channels * sizeof(float)),
                             (int64_t)(channels * sizeof(float) * size->width),
                             .width = size->width,
                             .channels = output->channels};
        image->output_list[i] = output;
        first += output->channels;
    }
    return true;
}

/* Of `size` it takes the name, the size and the floats of input in a texel. */
static codec_image *open_codec_image(const lm_plugin_v1 *api, lm_codec *codec,
                                     const codec_description *description, const row_source *size,
                                     extra_channels extras, uint32_t threads, host_error *error)
{
    codec_image *image = allocate_zeroed(1, sizeof *image, error);
    if (!image)
        return NULL;
    image->base = (image_file){.path = size->name,
                               .parts_are_pages = true,
                               .read = read_codec_image,
                               .close = close_codec_image};
    image->codec = codec;
    image->extras = extras;
    image->description = *description;
    if (work_begin(&image->job, api, (work_options){.threads = threads}, error) &&
        lay_out(image, size, error))
        return image;
    close_codec_image(&image->base);
    return NULL;
}

bool texture_describe(const lm_plugin_v1 *api, const texture_info *info, codec_description *codec,
                      host_error *error)
{
    if (info->decoder)
        return codec_describe(api, info->decoder, codec, error);
    const lm_storage_info *storage = info->planes[0].storage;
    *codec = (codec_description){
        .info = {.format = "foreign",
                 .layout = "plain",
                 .plane_count = 1,
                 .output_count = 1,
                 .tile_width = storage->block_width,
                 .tile_height = storage->block_height,
                 .bits_per_texel = 8.0f * (float)storage->block_bytes /
                                   (float)(storage->block_width * storage->block_height)},
        .outputs = {{.flags = LM_IMAGE_LIGHT, .name = "light", .channel_names = "RGB"}},
        .planes = {info->planes[0]}};
    return true;
}

static void take_tags(codec_image *image, const texture_info *info)
{
    uint32_t flags = info->planes[0].storage->flags;
    image->base.tags =
        (image_tags){.curve.kind = CURVE_LINEAR,
                     .srgb_is_undone = !info->parameters && (flags & LM_STORAGE_SRGB),
                     .primaries = info->primaries,
                     .bottom_up = info->shape.bottom_up,
                     .source_size = {info->source_size[0], info->source_size[1]},
                     .warnings = *info->warnings};
    image->base.is_integer = !info->parameters && !(flags & LM_STORAGE_FLOAT);
}

static void show_alpha(codec_image *image, bool is_shown)
{
    for (uint32_t i = 0; i < image->base.part_count; i++)
        image->parts[i].channel_count = is_shown ? 4 : 3;
}

static codec_image *open_level(const lm_plugin_v1 *api, texture_reader *reader, uint32_t level,
                               uint32_t threads, image_file *normals, bool is_source,
                               host_error *error)
{
    const texture_info *info = texture_reader_info(reader);
    const texture_shape *shape = &info->shape;
    if (level >= shape->levels) {
        fail(error, CODE_USAGE, "%s: it has no level %u: its last is %u", info->paths[0], level,
             shape->levels - 1);
        return NULL;
    }
    row_source size = {info->paths[0], level_side(shape->width, level),
                       level_side(shape->height, level), shape->layers,
                       .layout.floats = normals ? 3 : 0};
    codec_description codec;
    if (!texture_describe(api, info, &codec, error))
        return NULL;
    extra_channels extras = info->parameters ? NO_EXTRAS : EXTRA_ALPHA;
    if (is_source && container_rehearses(info->kind) && find_normals_input(&codec) >= 0)
        extras = EXTRA_NORMALS;
    codec_image *image =
        open_codec_image(api, info->decoder, &codec, &size, extras, threads, error);
    if (!image)
        return NULL;
    image->level = level;
    image->reader = reader;
    image->normals = normals;
    take_tags(image, info);
    if (!info->parameters) {
        image->swizzle = info->swizzle;
        show_alpha(image, false);
    }
    blocks_begin(&image->blocks, &image->description, shape, level);
    return image;
}

image_file *image_from_texture(const lm_plugin_v1 *api, texture_reader *reader, uint32_t level,
                               uint32_t threads, image_file *normals, host_error *error)
{
    return (image_file *)open_level(api, reader, level, threads, normals, false, error);
}

void image_decode_to_bt709(image_file *decoded)
{
    codec_image *image = (codec_image *)decoded;
    image_tags *tags = &decoded->tags;
    if (primaries_are_bt709(&tags->primaries))
        return;
    warn_of_conversion(&tags->warnings, &tags->primaries);
    image->converts_primaries = true;
    image->to_bt709 = primaries_to_bt709(&tags->primaries);
    tags->primaries = (primaries){0};
}

image_file *image_owning_texture(const lm_plugin_v1 *api, texture_reader *reader, uint32_t threads,
                                 host_error *error)
{
    codec_image *image = reader ? open_level(api, reader, 0, threads, NULL, true, error) : NULL;
    if (!image) {
        texture_reader_close(reader);
        return NULL;
    }
    image->owns_reader = true;
    if (image->swizzle) {
        char alpha = image->swizzle[3];
        show_alpha(image, alpha == 'a' ? image->description.planes[0].storage->channels == 4
                                       : alpha != '1');
    }
    return &image->base;
}

image_file *image_open_texture(const lm_plugin_v1 *api, const char *path, uint32_t threads,
                               host_error *error)
{
    return image_owning_texture(api, texture_reader_open(api, path, 0, error), threads, error);
}

image_file *image_from_reference(const lm_plugin_v1 *api, lm_codec *encoder, row_source *source,
                                 bool has_alpha, uint32_t threads, host_error *error)
{
    codec_description codec;
    codec_image *image = codec_describe(api, encoder, &codec, error)
                             ? open_codec_image(api, encoder, &codec, source,
                                                has_alpha ? EXTRA_ALPHA : NO_EXTRAS, threads, error)
                             : NULL;
    if (!image)
        return NULL;
    image->source = source;
    return &image->base;
}
