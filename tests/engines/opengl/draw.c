/* draw KTX GLSL WIDTH HEIGHT: uploads with the code of docs/custom-engine.md, draws its `lit` over
 * that many pixels, and prints them as RGBA floats. */
#include <stdio.h>
#include <stdlib.h>

#include "gl.h"

enum { MAX_FILE_BYTES = 1 << 20, REFUSED = 2 };

unsigned upload_lightmap(const uint8_t *file, size_t size);

static size_t read_file(const char *path, void *bytes)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        exit(EXIT_FAILURE);
    size_t size = fread(bytes, 1, MAX_FILE_BYTES - 1, file);
    (void)fclose(file);
    return size;
}

int main(int argc, char **argv)
{
    static uint8_t ktx[MAX_FILE_BYTES];
    static char shader[MAX_FILE_BYTES];
    static float pixels[MAX_FILE_BYTES];
    /* The first draw makes the context. */
    if (argc != 5 || !gl_draw(&(gl_pass){.expression = "vec4(0.0)"}, 1, 1, pixels))
        return EXIT_FAILURE;
    if (!upload_lightmap(ktx, read_file(argv[1], ktx)))
        return REFUSED;

    read_file(argv[2], shader);
    int width = (int)strtol(argv[3], NULL, 10), height = (int)strtol(argv[4], NULL, 10);
    size_t floats = (size_t)width * (size_t)height * 4;
    gl_pass pass = {shader, "vec4(lit(vec3(1.0), uv), 1.0)"};
    return floats > MAX_FILE_BYTES || !gl_draw(&pass, width, height, pixels) ||
           fwrite(pixels, sizeof *pixels, floats, stdout) != floats;
}
