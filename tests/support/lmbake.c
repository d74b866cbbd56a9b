/* Bakes the sample room to EXR files. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <openexr.h>

#include "bakery_files.h"

enum { MOST_CHANNELS = 1 + 3 * SCENE_SH_COUNT, LARGEST_SIDE = 4096, ZIP_ROWS = 16 };

static const char usage[] =
    "usage: lmbake [--size N] [--height N] [--paths N] [--seed N] [--night | --lamp-only]\n"
    "              [--noisy] [--world] [--light OUT.exr] [--sh OUT.exr] [--normals OUT.exr]\n"
    "              [--godot-packed OUT.exr] [--godot-signed OUT.exr]\n"
    "              [--bakery-sh NAME_L0.hdr] [--bakery-monosh NAME_L0.hdr]\n"
    "The last four imply --world.\n";

static const char *const CONVENTION_FLAGS[] = {[GODOT_PACKED] = "--godot-packed",
                                               [GODOT_SIGNED] = "--godot-signed",
                                               [BAKERY_SH] = "--bakery-sh",
                                               [BAKERY_MONO] = "--bakery-monosh"};
enum { CONVENTIONS = sizeof CONVENTION_FLAGS / sizeof *CONVENTION_FLAGS };

typedef struct channel_list {
    int count;
    char names[MOST_CHANNELS][8];
    const float *first_sample[MOST_CHANNELS];
} channel_list;

/* EXR wants its channels in the order of their names. */
static void add_channel(channel_list *list, const char *layer, char name, const float *first_sample)
{
    snprintf(list->names[list->count], sizeof list->names[0], "%s%c", layer, name);
    list->first_sample[list->count++] = first_sample;
}

static void add_colour(channel_list *list, const char *layer, const float *image)
{
    for (int c = 2; c >= 0; c--)
        add_channel(list, layer, "RGB"[c], image + c);
}

/* Channel after channel. The lowest bit is set, so that ties round up to a half. */
static uint32_t *planes_of(const channel_list *list, size_t texels)
{
    uint32_t *planes = malloc(texels * (size_t)list->count * sizeof *planes);
    for (size_t i = 0; planes && i < texels * (size_t)list->count; i++) {
        memcpy(&planes[i], &list->first_sample[i / texels][4 * (i % texels)], sizeof *planes);
        planes[i] |= 1;
    }
    return planes;
}

static bool write_chunk(exr_context_t file, const scene_bake *bake, const uint32_t *planes, int y)
{
    exr_chunk_info_t chunk;
    exr_encode_pipeline_t encoder = EXR_ENCODE_PIPELINE_INITIALIZER;
    if (exr_write_scanline_chunk_info(file, 0, y, &chunk) ||
        exr_encoding_initialize(file, 0, &chunk, &encoder))
        return false;
    for (int c = 0; c < encoder.channel_count; c++) {
        exr_coding_channel_info_t *channel = &encoder.channels[c];
        channel->encode_from_ptr =
            (const uint8_t *)(planes + (size_t)(c * bake->height + y) * (size_t)bake->width);
        channel->user_data_type = EXR_PIXEL_FLOAT;
        channel->user_pixel_stride = channel->user_bytes_per_element = sizeof *planes;
        channel->user_line_stride = channel->user_pixel_stride * bake->width;
    }
    bool ok = !exr_encoding_choose_default_routines(file, 0, &encoder) &&
              !exr_encoding_run(file, 0, &encoder);
    exr_encoding_destroy(file, &encoder);
    return ok;
}

/* OpenEXR prints the cause of a failure. */
static bool write_exr(const char *path, const scene_bake *bake, const channel_list *list)
{
    uint32_t *planes = planes_of(list, (size_t)bake->width * (size_t)bake->height);
    exr_context_t file = NULL;
    int part;
    bool ok = planes && !exr_start_write(&file, path, EXR_WRITE_FILE_DIRECTLY, NULL) &&
              !exr_add_part(file, NULL, EXR_STORAGE_SCANLINE, &part) &&
              !exr_initialize_required_attr_simple(file, part, bake->width, bake->height,
                                                   EXR_COMPRESSION_ZIP);
    for (int c = 0; ok && c < list->count; c++)
        ok = !exr_add_channel(file, part, list->names[c], EXR_PIXEL_HALF,
                              EXR_PERCEPTUALLY_LOGARITHMIC, 1, 1);
    ok = ok && !exr_write_header(file);
    for (int y = 0; ok && y < bake->height; y += ZIP_ROWS)
        ok = write_chunk(file, bake, planes, y);
    free(planes);
    return file && !exr_finish(&file) && ok;
}

static bool write_image(const char *path, const scene_bake *bake, const float *image)
{
    channel_list list = {0};
    add_channel(&list, "", 'A', image + 3);
    add_colour(&list, "", image);
    return write_exr(path, bake, &list);
}

static bool write_sh(const char *path, const scene_bake *bake)
{
    channel_list list = {0};
    add_channel(&list, "", 'A', bake->light + 3);
    for (int i = 0; i < SCENE_SH_COUNT; i++)
        add_colour(&list, (const char[]){'s', 'h', (char)('0' + i), '.', '\0'}, bake->sh[i]);
    return write_exr(path, bake, &list);
}

static bool write_godot_import(const char *image, int slices)
{
    char path[4096];
    snprintf(path, sizeof path, "%s.import", image);
    FILE *file = fopen(path, "w");
    if (file)
        fprintf(file,
                "[remap]\n\nimporter=\"2d_array_texture\"\ntype=\"CompressedTexture2DArray\"\n\n"
                "[params]\n\nslices/horizontal=1\nslices/vertical=%d\n",
                slices);
    if (file && fclose(file) == 0)
        return true;
    fprintf(stderr, "lmbake: %s: cannot write\n", path);
    return false;
}

static bool write_by_convention(const char *path, const scene_bake *bake,
                                bake_convention convention)
{
    if (convention == BAKERY_SH || convention == BAKERY_MONO)
        return write_bakery_files(path, bake, convention);
    const int slices = convention_images(convention);
    float *stack = store_by_convention(bake, convention);
    channel_list list = {0};
    add_colour(&list, "", stack);
    bool written =
        write_exr(path, &(scene_bake){bake->width, .height = slices * bake->height}, &list) &&
        write_godot_import(path, slices);
    free(stack);
    return written;
}

typedef struct arguments {
    scene_request request;
    const char *light, *sh, *normals;
    const char *by_convention[CONVENTIONS];
    bool has_convention;
} arguments;

static bool take_switch(const char *flag, scene_request *request)
{
    if (strcmp(flag, "--night") == 0)
        request->lighting = SCENE_NIGHT;
    else if (strcmp(flag, "--lamp-only") == 0)
        request->lighting = SCENE_LAMP_ONLY;
    else if (strcmp(flag, "--world") == 0)
        request->world_space = true;
    else if (strcmp(flag, "--noisy") == 0)
        request->is_noisy = true;
    else
        return false;
    return true;
}

static bool take_value(const char *flag, const char *value, arguments *args)
{
    char *end = NULL;
    long number = strtol(value, &end, 10);
    bool is_count = *end == '\0' && number > 0 && number <= INT32_MAX;
    for (int n = 0; n < CONVENTIONS; n++) {
        if (strcmp(flag, CONVENTION_FLAGS[n]) == 0) {
            args->by_convention[n] = value;
            return args->has_convention = args->request.world_space = true;
        }
    }
    if (strcmp(flag, "--light") == 0)
        args->light = value;
    else if (strcmp(flag, "--sh") == 0)
        args->sh = value;
    else if (strcmp(flag, "--normals") == 0)
        args->normals = value;
    else if (strcmp(flag, "--size") == 0 && is_count && number <= LARGEST_SIDE)
        args->request.width = args->request.height = (int)number;
    else if (strcmp(flag, "--height") == 0 && is_count && number <= LARGEST_SIDE)
        args->request.height = (int)number;
    else if (strcmp(flag, "--paths") == 0 && is_count)
        args->request.paths = (int)number;
    else if (strcmp(flag, "--seed") == 0 && is_count)
        args->request.seed = (uint32_t)number;
    else
        return false;
    return true;
}

static bool parse_arguments(int argc, char **argv, arguments *args)
{
    for (int i = 1; i < argc; i++) {
        if (take_switch(argv[i], &args->request))
            continue;
        if (i + 1 == argc || !take_value(argv[i], argv[i + 1], args))
            return false;
        i++;
    }
    return args->light || args->sh || args->normals || args->has_convention;
}

int main(int argc, char **argv)
{
    arguments args = {.request = {.width = 256, .height = 256, .paths = 512}};
    if (!parse_arguments(argc, argv, &args)) {
        fputs(usage, stderr);
        return 1;
    }
    scene_bake bake = bake_scene(&args.request);
    bool written = (!args.light || write_image(args.light, &bake, bake.light)) &&
                   (!args.sh || write_sh(args.sh, &bake)) &&
                   (!args.normals || write_image(args.normals, &bake, bake.normals));
    for (int n = 0; written && n < CONVENTIONS; n++)
        written = !args.by_convention[n] ||
                  write_by_convention(args.by_convention[n], &bake, (bake_convention)n);
    free_scene_bake(&bake);
    return written ? 0 : 2;
}
