#include "view/palette.h"

#include <glib.h>
#include <math.h>

enum { CURVE_STEPS = 4096 };

/* NaN becomes 0. */
static float unit(float value)
{
    return value > 0 ? MIN(value, 1) : 0;
}

static float to_srgb(float linear)
{
    static float curve[CURVE_STEPS + 2];
    static gsize is_filled;
    if (g_once_init_enter(&is_filled)) {
        for (int i = 0; i < CURVE_STEPS + 2; i++) {
            float x = (float)i / (float)CURVE_STEPS;
            curve[i] = x <= 0.0031308f ? 12.92f * x : 1.055f * powf(x, 1 / 2.4f) - 0.055f;
        }
        g_once_init_leave(&is_filled, 1);
    }
    float place = unit(linear) * (float)CURVE_STEPS;
    int step = (int)place;
    return curve[step] + (place - (float)step) * (curve[step + 1] - curve[step]);
}

static float on_screen(float light, float gain)
{
    float exposed = MAX(light, 0) * gain;
    return to_srgb(exposed / (exposed + 1));
}

uint32_t palette_values(float red, float green, float blue)
{
    return 0xff000000u | (uint32_t)(unit(red) * 255 + 0.5f) << 16 |
           (uint32_t)(unit(green) * 255 + 0.5f) << 8 | (uint32_t)(unit(blue) * 255 + 0.5f);
}

uint32_t palette_linear(const float values[3])
{
    return palette_values(to_srgb(values[0]), to_srgb(values[1]), to_srgb(values[2]));
}

uint32_t palette_light(const float light[3], float gain)
{
    return palette_values(on_screen(light[0], gain), on_screen(light[1], gain),
                          on_screen(light[2], gain));
}

float palette_distance(const float a[3], const float b[3], float gain)
{
    float sum = 0;
    for (int c = 0; c < 3; c++) {
        float difference = on_screen(a[c], gain) - on_screen(b[c], gain);
        sum += difference * difference;
    }
    return 255 * sqrtf(sum);
}

uint32_t palette_mix(uint32_t a, uint32_t b, float share)
{
    uint32_t mixed = 0xff000000u;
    for (int shift = 0; shift < 24; shift += 8) {
        float from = (float)(a >> shift & 255), to = (float)(b >> shift & 255);
        mixed |= (uint32_t)(from + (to - from) * unit(share) + 0.5f) << shift;
    }
    return mixed;
}

uint32_t palette_heat(float levels)
{
    /* Brightness rises all the way, so the scale reads without colour vision too. */
    static const uint32_t stops[] = {0x05050f, 0x2c1460, 0x9a2a6a, 0xf07a20, 0xfffbb0};
    const int last = G_N_ELEMENTS(stops) - 1;
    float place = sqrtf(unit(levels / HOTTEST_ERROR)) * (float)last;
    int stop = MIN((int)place, last - 1);
    return palette_mix(stops[stop], stops[stop + 1], place - (float)stop);
}
