/* A whole lmcodec host: compresses a small lightmap and writes its blocks, ready for the GPU.
 *
 *     cc -I abi hosts/examples/host.c -ldl -o host
 *     ./host build/lib/liblmcodec.so rgbm-bc3 blocks.bin
 */
#include <stdio.h>
#include <stdlib.h>

#include "lm_plugin.h"

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, mode) LoadLibraryA(path)
#define dlsym(library, name) (void (*)(void)) GetProcAddress(library, name)
#define dlerror() "cannot load the plugin"
#else
#include <dlfcn.h>
#endif

enum { SIDE = 64, MAX_PLANES = 8 };

static lm_error error = {.struct_size = sizeof error};
static float light[SIDE][SIDE][3];

static void require(int succeeded, const char *cause)
{
    if (!succeeded) {
        fprintf(stderr, "host: %s\n", cause);
        exit(1);
    }
}

static void check(lm_status status)
{
    require(status == LM_OK, error.message);
}

static const lm_plugin_v1 *load_plugin(const char *path)
{
    void *library = dlopen(path, RTLD_NOW);
    require(library != NULL, library ? "" : dlerror());
    lm_plugin_entry_fn entry = (lm_plugin_entry_fn)dlsym(library, LM_PLUGIN_ENTRY_NAME);
    const lm_plugin_v1 *lm = entry ? entry(LM_PLUGIN_VERSION) : NULL;
    require(lm != NULL, "that library is not an lmcodec plugin of version 1");
    return lm;
}

/* A warm lamp in one corner, in linear light. */
static lm_image bake(void)
{
    for (int y = 0; y < SIDE; y++)
        for (int x = 0; x < SIDE; x++)
            for (int c = 0; c < 3; c++)
                light[y][x][c] = (float)(400 - 100 * c) / (float)(64 + x * x + y * y);
    return (lm_image){sizeof(lm_image), LM_TYPE_FLOAT,  light,
                      .width = SIDE,    .height = SIDE, .channels = 3};
}

/* Returns the size of the blocks in bytes. */
static size_t allocate_plane(const lm_plane_info *plane, lm_blocks *blocks)
{
    const lm_storage_info *storage = plane->storage;
    uint32_t side = (uint32_t)SIDE >> plane->size_shift;
    *blocks = (lm_blocks){.struct_size = sizeof *blocks,
                          .columns = (side + storage->block_width - 1) / storage->block_width,
                          .rows = (side + storage->block_height - 1) / storage->block_height};
    size_t bytes = (size_t)blocks->columns * blocks->rows * storage->block_bytes;
    blocks->data = malloc(bytes);
    require(blocks->data != NULL, "out of memory");
    return bytes;
}

int main(int argc, char **argv)
{
    require(argc == 4, "usage: host PLUGIN FORMAT OUTPUT");
    const lm_plugin_v1 *lm = load_plugin(argv[1]);

    lm_codec *codec;
    lm_encoder_request request = {sizeof request, SIDE, SIDE, .format = argv[2]};
    check(lm->open_encoder(&request, &codec, &error));

    const lm_image image = bake(), *inputs[] = {&image};
    lm_tile tile = {sizeof tile, .width = SIDE, .height = SIDE, .input_count = 1, .inputs = inputs};
    check(lm->analyse_tile(codec, &tile, &error));
    check(lm->finish_analysis(codec, &error));

    lm_blocks blocks[MAX_PLANES];
    const lm_blocks *planes[MAX_PLANES];
    size_t bytes[MAX_PLANES];
    lm_plane_info plane = {.struct_size = sizeof plane};
    uint32_t count = 0;
    for (; count < MAX_PLANES && lm->plane_info(codec, count, &plane, &error) == LM_OK; count++) {
        bytes[count] = allocate_plane(&plane, &blocks[count]);
        planes[count] = &blocks[count];
        printf("%s: %s, %d bytes\n", plane.name, plane.storage->vk_name, (int)bytes[count]);
    }
    tile.plane_count = count;
    tile.planes = planes;
    check(lm->encode_tile(codec, &tile, &error));

    char parameters[1024];
    uint32_t length;
    check(lm->parameters_json(codec, parameters, sizeof parameters, &length, &error));
    puts(parameters);
    check(lm->close(codec, &error));

    FILE *file = fopen(argv[3], "wb");
    for (uint32_t i = 0; i < count; i++) {
        require(file && fwrite(blocks[i].data, bytes[i], 1, file) == 1, "cannot write the output");
        free(blocks[i].data);
    }
    require(file && fclose(file) == 0, "cannot write the output");
    return 0;
}
