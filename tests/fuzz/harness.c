#include "harness.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "container/container.h"
#include "system/common.h"

const lm_plugin_v1 *api;
static int memory_file;

/* NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer's signature. */
int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    (void)argc, (void)argv;
    static host_plugin plugin;
    host_error error;
    if (!plugin_load(NULL, &plugin, &error)) {
        (void)fprintf(stderr, "%s\n", error.message);
        abort();
    }
    api = plugin.api;
    memory_file = memfd_create("input", 0);
    return 0;
}

const char *file_of(const uint8_t *data, size_t size)
{
    static char path[32];
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", memory_file);
    REQUIRE(ftruncate(memory_file, 0) == 0 && pwrite(memory_file, data, size, 0) == (ssize_t)size);
    return path;
}

void check_error(const host_error *error, const char *path)
{
    if (error->code >= CODE_USAGE && error->code <= CODE_UNSUPPORTED &&
        strstr(error->message, path))
        return;
    (void)fprintf(stderr, "a poor error, code %d: %s\n", error->code, error->message);
    abort();
}

static bool read_part(image_file *image, uint32_t index, host_error *error)
{
    const image_part *part = &image->parts[index];
    if ((uint64_t)part->width * part->height > MAX_FUZZ_TEXELS)
        return true;
    int32_t places[MAX_IMAGE_CHANNELS];
    for (uint32_t i = 0; i < part->channel_count; i++)
        places[i] = (int32_t)(strlen(part->channel_names[i]) + i) % 5 - 1;
    float *texels = calloc((size_t)part->width * part->height, 4 * sizeof *texels);
    /* The lower half first, so that a sequential reader has to start over. */
    uint32_t half = part->height / 2;
    image_rows rows = {index, half, part->height - half, places, texels, 4, .threads = 1};
    bool ok = image->read(image, &rows, error);
    rows.y = 0;
    ok = ok && image->read(image, &rows, error);
    free(texels);
    return ok;
}

void read_image(image_file *image, const char *path, host_error *error)
{
    bool ok = image != NULL;
    for (uint32_t i = 0; ok && i < min_u32(image->part_count, 4); i++)
        ok = read_part(image, i, error);
    if (!ok)
        check_error(error, path);
    image_close(image);
}

void decode_blocks(lm_codec *codec, uint32_t width, uint32_t height, const uint8_t *data,
                   size_t size)
{
    codec_description description;
    host_error error;
    REQUIRE(codec_describe(api, codec, &description, &error));
    lm_blocks planes[MAX_TEXTURE_PLANES];
    const lm_blocks *plane_list[MAX_TEXTURE_PLANES];
    for (uint32_t i = 0; i < description.info.plane_count; i++) {
        const lm_plane_info *plane = &description.planes[i];
        block_grid grid = block_grid_of(plane->storage, width, height, plane->size_shift);
        uint8_t *blocks = malloc(grid.bytes);
        for (size_t at = 0; at < grid.bytes; at++)
            blocks[at] = data[(at + i) % size];
        planes[i] =
            (lm_blocks){sizeof *planes, .data = blocks, .columns = grid.columns, .rows = grid.rows};
        plane_list[i] = &planes[i];
    }
    size_t count = (size_t)width * height * 3;
    float *light = calloc(count, sizeof *light);
    lm_image output = {sizeof output, .data = light, .width = width, .height = height,
                       .channels = 3};
    for (uint32_t i = 0; i < description.info.output_count; i++) {
        const lm_image *outputs[MAX_CODEC_IMAGES] = {0};
        outputs[i] = &output;
        lm_tile tile = {sizeof tile,           .width = width,
                        .height = height,      .plane_count = description.info.plane_count,
                        .output_count = i + 1, .planes = plane_list,
                        .outputs = outputs};
        REQUIRE(api->decode_tile(codec, &tile, NULL) == LM_OK);
        for (size_t at = 0; at < count; at++)
            REQUIRE(isfinite(light[at]));
    }
    free(light);
    for (uint32_t i = 0; i < description.info.plane_count; i++)
        free(planes[i].data);
}
