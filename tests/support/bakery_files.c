#include "bakery_files.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_ENDING "L0.hdr"

typedef void image_writer(FILE *file, int width, int height, const float *texels);

/* Without run lengths. The largest mantissa is at least 128, so no row looks as if it had them. */
static void write_radiance(FILE *file, int width, int height, const float *texels)
{
    fprintf(file, "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y %d +X %d\n", height, width);
    for (const float *t = texels; t < texels + 4 * (size_t)width * (size_t)height; t += 4) {
        float peak = fmaxf(t[0], fmaxf(t[1], t[2]));
        int exponent = -128;
        if (peak > 1e-30f)
            (void)frexpf(peak, &exponent);
        for (int c = 0; c < 3; c++)
            fputc(peak > 1e-30f ? (int)ldexpf(t[c], 8 - exponent) : 0, file);
        fputc(exponent + 128, file);
    }
}

/* 24 bits, from the bottom row up. */
static void write_targa(FILE *file, int width, int height, const float *texels)
{
    const int header[18] = {[2] = 2, [12] = width & 255, width >> 8, height & 255, height >> 8, 24};
    for (size_t i = 0; i < sizeof header / sizeof *header; i++)
        fputc(header[i], file);
    for (int y = height - 1; y >= 0; y--)
        for (int x = 0; x < width; x++)
            for (int c = 2; c >= 0; c--)
                fputc((int)lrintf(255 * texels[4 * (y * width + x) + c]), file);
}

static bool write_file(const char *path, image_writer *write, const scene_bake *bake,
                       const float *texels)
{
    FILE *file = fopen(path, "wb");
    if (file)
        write(file, bake->width, bake->height, texels);
    bool is_whole = file && !ferror(file);
    if (file && fclose(file) == 0 && is_whole)
        return true;
    fprintf(stderr, "lmbake: %s: cannot write\n", path);
    return false;
}

bool write_bakery_files(const char *path, const scene_bake *bake, bake_convention convention)
{
    int stem = (int)strlen(path) - (int)strlen(FIRST_ENDING);
    if (stem < 0 || strcmp(path + stem, FIRST_ENDING) != 0) {
        fprintf(stderr, "lmbake: %s: the name must end in " FIRST_ENDING "\n", path);
        return false;
    }
    float *images = store_by_convention(bake, convention);
    size_t floats = 4 * (size_t)bake->width * (size_t)bake->height;
    bool written = write_file(path, write_radiance, bake, images);
    for (int n = 1; written && n < convention_images(convention); n++) {
        char name[4096];
        snprintf(name, sizeof name, "%.*sL1%.*s.tga", stem, path, convention == BAKERY_SH,
                 &"xyz"[n - 1]);
        written = write_file(name, write_targa, bake, images + (size_t)n * floats);
    }
    free(images);
    return written;
}
