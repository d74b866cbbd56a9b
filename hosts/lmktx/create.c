#include "create.h"

#include <string.h>

#include "cli/progress_bar.h"
#include "container/reader.h"
#include "pipeline/convert.h"
#include "system/common.h"

static bool parse_origin(const char *value, origin *corner, host_error *error)
{
    if (is_enumerator(value, "", "top-left"))
        *corner = ORIGIN_TOP_LEFT;
    else if (is_enumerator(value, "", "bottom-left"))
        *corner = ORIGIN_BOTTOM_LEFT;
    else
        return fail(error, CODE_USAGE, "a texcoord origin is top-left or bottom-left, not \"%s\"",
                    value);
    return true;
}

static bool assign_origin(void *target, const char *value, host_error *error)
{
    return parse_origin(value, &((create_options *)target)->assigned_origin, error);
}

static bool convert_origin(void *target, const char *value, host_error *error)
{
    return parse_origin(value, &((create_options *)target)->converted_origin, error);
}

static bool assign_transfer(void *target, const char *value, host_error *error)
{
    static const char *const names[] = {"linear", "srgb"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (is_enumerator(value, "KHR_DF_TRANSFER_", names[i])) {
            ((create_options *)target)->transfer = names[i];
            return true;
        }
    }
    return fail(error, CODE_UNSUPPORTED, "--assign-tf %s is not supported: use linear or srgb",
                value);
}

static bool assign_primaries(void *target, const char *value, host_error *error)
{
    create_options *options = target;
    options->primaries = is_enumerator(value, "KHR_DF_PRIMARIES_", "none") ? "bt709" : value;
    primaries known;
    return primaries_of_name(options->primaries, &known) ||
           fail(error, CODE_UNSUPPORTED,
                "--assign-primaries %s is not supported: use bt709, bt2020, acescc, ciexyz or "
                "another of ktx's",
                value);
}

#define OPTION(member) offsetof(create_options, member)

static const flag CREATE_FLAGS[] = {
    {"generate-mipmap", NULL, "filter the mip levels from the input, by coverage",
     .offset = OPTION(generate_mipmap)},
    {"levels", "N", "so many mip levels: generated, or else an input for each", FLAG_COUNT,
     OPTION(levels), .minimum = 1, .maximum = MAX_TEXTURE_LEVELS},
    {"layers", "N", "an array: from an input for each layer, or from one vertical stack",
     FLAG_COUNT, OPTION(layers), .minimum = 1, .maximum = LM_MAX_LAYERS},
    {"zstd", "LEVEL", "supercompress, from 1 to 22", FLAG_COUNT, OPTION(zstd_level), .minimum = 1,
     .maximum = MAX_ZSTD_LEVEL},
    {"raw", NULL, "the inputs are finished blocks", .offset = OPTION(raw)},
    {"width", "N", "of raw input", FLAG_COUNT, OPTION(width), .minimum = 1, .maximum = LM_MAX_SIDE},
    {"height", "N", "of raw input", FLAG_COUNT, OPTION(height), .minimum = 1,
     .maximum = LM_MAX_SIDE},
    {"assign-texcoord-origin", "CORNER", "where the input starts: top-left or bottom-left",
     FLAG_CALL, .apply = assign_origin},
    {"convert-texcoord-origin", "CORNER", "flip the rows if needed to start there", FLAG_CALL,
     .apply = convert_origin},
    {"fail-on-origin-changes", NULL, "refuse to flip", .offset = OPTION(fail_on_origin_changes)},
    {"warn-on-origin-changes", NULL, "warn on flipping", .offset = OPTION(warn_on_origin_changes)},
    {"assign-tf", "TF", "the input's transfer function: linear or srgb", FLAG_CALL,
     .apply = assign_transfer},
    {"assign-oetf", "TF", NULL, FLAG_CALL, .apply = assign_transfer},
    {"assign-primaries", "NAME",
     "the input's primaries, which become bt709 without --keep-primaries", FLAG_CALL,
     .apply = assign_primaries},
    {"sidecar", NULL, "also write the decode parameters to OUT.json", .offset = OPTION(sidecar)},
    {"no-metadata", NULL, "leave out the lmcodec key, which ktx validate warns of",
     .offset = OPTION(omit_metadata)},
    {"quiet", NULL, "show no progress, nor which encoding a VkFormat got", .offset = OPTION(quiet)},
    {0}};

static const missing_flags MISSING_FLAGS[] = {
    {" --1d --cubemap --depth ", "lightmaps are 2D textures or arrays of them"},
    {" --encode --clevel --qlevel --max-endpoints --endpoint-rdo-threshold --max-selectors "
     "--selector-rdo-threshold --no-endpoint-rdo --no-selector-rdo --uastc-quality --uastc-rdo "
     "--uastc-rdo-l --uastc-rdo-d --uastc-rdo-b --uastc-rdo-s --uastc-rdo-f --uastc-rdo-m "
     "--uastc-hdr-uber-mode --uastc-hdr-ultra-quant --uastc-hdr-favor-astc --uastc-hdr-lambda "
     "--uastc-hdr-6x6i-level ",
     "there is no Basis Universal encoder; name a GPU format with --format"},
    {" --astc-quality --astc-perceptual ", "use --quality and --set metric="},
    {" --zlib ", "use --zstd"},
    {" --runtime-mipmap ", "use --generate-mipmap"},
    {" --mipmap-filter --mipmap-filter-scale --mipmap-wrap ",
     "mip levels are always filtered by coverage, so that charts do not bleed"},
    {" --scale ", "lightmaps are not resampled; for an encoding's range use --set scale="},
    {" --normalize --normal-mode --swizzle --input-swizzle ",
     "the format decides what each channel holds"},
    {" --convert-tf --convert-oetf --convert-primaries --fail-on-color-conversions "
     "--warn-on-color-conversions --no-warn-on-color-conversions ",
     "the input always becomes linear light, and the format decides how that is stored"},
    {" --premultiply-alpha ", "alpha is coverage, and is not stored; for input that is "
                              "premultiplied already, use --premultiplied"},
    {" --map-range-auto --map-range-offset --map-range-scale ",
     "each encoding chooses and records its own range; see --set scale="},
    {" --compare-ssim --compare-psnr ", "run lmktx compare on the result"},
    {" --no-sse ", "every CPU gives the same blocks; LMCODEC_CPU=baseline caps the kernels"},
    {0}};

static bool is_bottom_up_texture(const invocation *call)
{
    host_error ignored;
    const char *path = call->inputs[0];
    texture_reader *reader =
        is_texture_file(path) ? texture_reader_open(call->api, path, 0, &ignored) : NULL;
    bool is_so = reader && texture_reader_info(reader)->shape.bottom_up;
    texture_reader_close(reader);
    return is_so;
}

static bool apply_origin(invocation *call, host_error *error)
{
    const create_options *options = call->options;
    convert_settings *settings = &call->settings;
    settings->bottom_up = options->assigned_origin == ORIGIN_BOTTOM_LEFT ||
                          (!options->raw && is_bottom_up_texture(call));
    if (settings->bottom_up && options->assigned_origin == ORIGIN_TOP_LEFT)
        return fail(error, CODE_USAGE,
                    "%s: its origin is bottom-left; --convert-texcoord-origin changes that",
                    call->inputs[0]);
    settings->flip = options->converted_origin != ORIGIN_UNSET &&
                     (options->converted_origin == ORIGIN_BOTTOM_LEFT) != settings->bottom_up;
    if (settings->flip && options->fail_on_origin_changes)
        return fail(error, CODE_INVALID_FILE,
                    "%s: would be flipped, but --fail-on-origin-changes forbids it",
                    call->inputs[0]);
    if (settings->flip && options->warn_on_origin_changes)
        print_warning(call, call->inputs[0], "is flipped to change its origin");
    return true;
}

static uint32_t levels_from_inputs(const create_options *options)
{
    return options->generate_mipmap ? 1 : max_u32(options->levels, 1);
}

/* As for ktx, the inputs are the layers of level 0, then those of level 1, and so on. */
static bool apply_shape(invocation *call, host_error *error)
{
    const create_options *options = call->options;
    convert_settings *settings = &call->settings;
    uint32_t levels = levels_from_inputs(options), layers = max_u32(options->layers, 1);
    uint32_t per_level = call->input_count % levels ? 0 : call->input_count / levels;
    bool is_stack = per_level == 1 && layers > 1 && !options->raw;
    bool is_set = per_level > 1 && !options->layers && !options->raw &&
                  (settings->source || settings->layout);
    if (per_level != layers && !is_stack && !is_set)
        return fail(
            error, CODE_USAGE, "too %s input images: --levels %u and --layers %u take %u, not %u%s",
            call->input_count < levels * layers ? "few" : "many", levels, layers, levels * layers,
            call->input_count, levels > 1 ? "; or add --generate-mipmap" : "");
    settings->array = options->layers && !is_stack;
    settings->stacked_pages = is_stack ? layers : 0;
    settings->levels = options->generate_mipmap && !options->levels ? ALL_LEVELS : options->levels;
    return true;
}

static bool apply_options(invocation *call, host_error *error)
{
    const create_options *options = call->options;
    convert_settings *settings = &call->settings;
    settings->container = (container_options){.kind = CONTAINER_KTX2,
                                              .zstd_level = (int)options->zstd_level,
                                              .sidecar = options->sidecar,
                                              .omit_metadata = options->omit_metadata,
                                              .writer = "lmktx create " LMCODEC_RELEASE};
    if (options->transfer && settings->input_encoding)
        return fail(error, CODE_USAGE, "--assign-tf cannot be used with --input-encoding");
    if (options->transfer)
        settings->input_encoding = options->transfer;
    if (options->primaries)
        settings->input_primaries = options->primaries;
    if (!options->raw && (options->width || options->height))
        return fail(error, CODE_UNSUPPORTED,
                    "--%s is not supported without --raw: lightmaps are not resampled",
                    options->width ? "width" : "height");
    return apply_shape(call, error) && apply_origin(call, error);
}

static bool create_from_images(invocation *call, host_error *error)
{
    const create_options *options = call->options;
    progress_bar bar;
    convert_result result;
    if (!options->quiet)
        progress_bar_begin(&bar, call->output, &call->settings);
    bool ok = (levels_from_inputs(options) > 1 ? convert_levels : convert_files)(
        call->api, &call->settings, call->inputs, call->input_count, call->output, &result, error);
    if (!options->quiet)
        progress_bar_end(&bar);
    if (!ok)
        return false;
    print_warnings(call, call->inputs[0], &result.warnings);
    convert_result_free(&result);
    return true;
}

static bool create(invocation *call, host_error *error)
{
    /* With the output forgotten, the last input would take its place. */
    container named = container_of_path(call->output);
    if (path_has_extension(call->output, ".exr") || path_has_extension(call->output, ".hdr") ||
        (named != CONTAINER_NONE && named != CONTAINER_KTX2 && named != CONTAINER_KTX1))
        return fail(error, CODE_USAGE, "%s: the last file is the output, and that is a KTX2 file",
                    call->output);
    if (!apply_options(call, error))
        return false;
    if (((const create_options *)call->options)->raw)
        return create_from_raw(call, error);
    return resolve_vk_format(call, error) && create_from_images(call, error);
}

const command CREATE_COMMAND = {
    .name = "create",
    .operands = "IN... OUT.ktx2",
    .summary = "Compress images to a KTX2 file; --format also takes VkFormat names",
    .examples =
        "  lmktx create --format BC6H_UFLOAT_BLOCK --generate-mipmap --zstd 18 in.exr out.ktx2\n"
        "  lmktx create --format rgbm-etc2 --layers 2 page0.exr page1.exr atlas.ktx2\n"
        "  lmktx create --platform standalone --from sh --layout ahd-luma sh.exr set.ktx2\n",
    .title = "Texture",
    .flags = CREATE_FLAGS,
    .options_bytes = sizeof(create_options),
    .shared = {{"Format", FORMAT_FLAGS, NULL},
               {"Input", INPUT_FLAGS, NULL},
               {"Mesh", MESH_FLAGS, NULL},
               {"Directional sets", SET_FLAGS, NULL}},
    .missing = MISSING_FLAGS,
    .least_inputs = 1,
    .most_inputs = UINT32_MAX,
    .has_output = true,
    .run = create};
