/* Turns light, error and stored values into pixels: 0xAARRGGBB, sRGB. */
#ifndef LMEDIT_PALETTE_H
#define LMEDIT_PALETTE_H

#include <stdint.h>

/* The error at the top of the heat map, in levels of an 8-bit display. */
#define HOTTEST_ERROR 16.0f

/* Tone maps gain * light with the curve of the `display` measure. */
uint32_t palette_light(const float light[3], float gain);
/* The distance between the two on screen, in levels. */
float palette_distance(const float a[3], const float b[3], float gain);
/* A square-root scale, so that both a fraction of a level and a dozen levels show. */
uint32_t palette_heat(float levels);
/* Values from 0 to 1 as they are. */
uint32_t palette_values(float red, float green, float blue);
/* Linear values from 0 to 1. */
uint32_t palette_linear(const float values[3]);
/* `share` of `b`, from 0 to 1. */
uint32_t palette_mix(uint32_t a, uint32_t b, float share);

#endif
