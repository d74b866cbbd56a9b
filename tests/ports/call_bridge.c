/* call_bridge DLL WIDTH HEIGHT: calls the Blender add-on's library as its Python does. It exports
 * the RGBA floats of pixels.bin to свет.ktx2, and prints the answer. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <windows.h>

typedef char *export_function(const char *name, float *pixels, uint32_t width, uint32_t height,
                              uint32_t channels, char **flags, uint32_t flag_count,
                              const char *output, void *progress, const float *corners,
                              const uint32_t *pages, uint32_t triangle_count);

int main(int argc, char **argv)
{
    static float pixels[1 << 16];
    HMODULE bridge = argc == 4 ? LoadLibraryA(argv[1]) : NULL;
    FILE *file = fopen("pixels.bin", "rb");
    if (!bridge || !file || !fread(pixels, 1, sizeof pixels, file))
        return 1;
    export_function *export = (export_function *)(void *)GetProcAddress(bridge, "lmb_export");
    char flag[] = "--mips";
    puts(export("bake", pixels, atoi(argv[2]), atoi(argv[3]), 4, (char *[]){flag}, 1, "свет.ktx2",
                NULL, NULL, NULL, 0));
    return 0;
}
