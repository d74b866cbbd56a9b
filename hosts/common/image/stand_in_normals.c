#include "image/stand_in_normals.h"

#include <math.h>
#include <string.h>

static const float *output_named(const codec_description *codec, const lm_image *outputs,
                                 const char *name)
{
    uint32_t i = codec->info.output_count - 1;
    while (i > 0 && strcmp(codec->outputs[i].name, name) != 0)
        i--;
    return outputs[i].data;
}

static float sum_of(const float rgb[3])
{
    return rgb[0] + rgb[1] + rgb[2];
}

/* A unit vector at this cosine from the unit vector `from`. */
static void lean(const float from[3], float cosine, float to[3])
{
    int least = fabsf(from[0]) < fabsf(from[1]) ? 0 : 1;
    float sine = sqrtf((1 - cosine * cosine) / (1 - from[least] * from[least]));
    for (int c = 0; c < 3; c++)
        to[c] = cosine * from[c] + sine * ((float)(c == least) - from[least] * from[c]);
}

void add_stand_in_normals(const codec_description *codec, const lm_image *outputs, size_t count)
{
    const float *irradiance = output_named(codec, outputs, "irradiance");
    const float *ambient = output_named(codec, outputs, "ambient");
    const float *highlight = output_named(codec, outputs, "highlight");
    const float *direction = output_named(codec, outputs, "direction");
    size_t floats = (size_t)outputs->pixel_stride / sizeof(float);
    float *normal = (float *)outputs->data + floats - 3;
    for (size_t at = 0; at < count * floats; at += floats) {
        float whole = sum_of(highlight + at), seen = sum_of(irradiance + at) - sum_of(ambient + at);
        lean(direction + at, seen < whole && whole > 0 ? fmaxf(seen, 0) / whole : 1, normal + at);
    }
}
