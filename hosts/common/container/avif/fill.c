#include "container/avif/fill.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "container/avif/sheet.h"
#include "system/common.h"

/* Each round takes this share of a step off every coefficient. With more, the loss on partly
 * covered texels outweighs the bytes that it saves. */
#define SHRINKAGE 0.04f

enum { SMOOTHINGS = 6, ROUNDS = 21, SMALLEST_BLOCK = 4, BLOCK_SIZES = 3, LARGEST_BLOCK = 16 };

typedef float texel __attribute__((vector_size(16), aligned(4), may_alias));
typedef int32_t texel_bits __attribute__((vector_size(16)));

typedef struct picture {
    texel *at;
    uint32_t width, height;
} picture;

static texel *texel_at(const picture *image, uint32_t x, uint32_t y)
{
    return image->at + (size_t)min_u32(y, image->height - 1) * image->width +
           min_u32(x, image->width - 1);
}

static void set_values(texel *to, texel values)
{
    values[3] = (*to)[3];
    *to = values;
}

static bool is_seen(texel value)
{
    return value[3] >= UNSEEN_WEIGHT;
}

/* ---- A smooth start: unseen texels take a smaller picture's values, and are then relaxed ---- */

static void halve(const picture *image, const picture *half)
{
    for (uint32_t y = 0; y < half->height; y++) {
        for (uint32_t x = 0; x < half->width; x++) {
            texel sum = {0};
            float count = 0;
            for (uint32_t i = 0; i < 4; i++) {
                texel one = *texel_at(image, 2 * x + i % 2, 2 * y + i / 2);
                sum += one * (float)is_seen(one);
                count += (float)is_seen(one);
            }
            *texel_at(half, x, y) = sum / fmaxf(count, 1);
        }
    }
}

static void take_from_half(const picture *image, const picture *half)
{
    for (uint32_t y = 0; y < image->height; y++) {
        for (uint32_t x = 0; x < image->width; x++) {
            if (!is_seen(*texel_at(image, x, y)))
                set_values(texel_at(image, x, y), *texel_at(half, x / 2, y / 2));
        }
    }
}

static void relax(const picture *image)
{
    for (uint32_t y = 0; y < image->height; y++) {
        for (uint32_t x = 0; x < image->width; x++) {
            if (is_seen(*texel_at(image, x, y)))
                continue;
            texel around = *texel_at(image, minus_u32(x, 1), y) + *texel_at(image, x + 1, y) +
                           *texel_at(image, x, minus_u32(y, 1)) + *texel_at(image, x, y + 1);
            set_values(texel_at(image, x, y), around / 4);
        }
    }
}

static bool fill_smoothly(const picture *image)
{
    if (image->width == 1 && image->height == 1)
        return true;
    picture half = {NULL, divide_up(image->width, 2), divide_up(image->height, 2)};
    half.at = malloc((size_t)half.width * half.height * sizeof(texel));
    if (!half.at)
        return false;
    halve(image, &half);
    bool ok = fill_smoothly(&half);
    take_from_half(image, &half);
    for (int round = 0; round < SMOOTHINGS; round++)
        relax(image);
    free(half.at);
    return ok;
}

/* ---- Then fewer coefficients: shrink a block's DCT, and give each texel back its own share -- */

typedef struct basis {
    uint32_t side;
    float forward[LARGEST_BLOCK][LARGEST_BLOCK], inverse[LARGEST_BLOCK][LARGEST_BLOCK];
} basis;

static basis basis_of(uint32_t side)
{
    basis cosines = {.side = side};
    for (uint32_t k = 0; k < side; k++) {
        for (uint32_t i = 0; i < side; i++)
            cosines.forward[k][i] = cosines.inverse[i][k] =
                (float)(cos(M_PI * k * (i + 0.5) / side) * sqrt((k ? 2.0 : 1.0) / side));
    }
    return cosines;
}

typedef texel block[LARGEST_BLOCK][LARGEST_BLOCK];

/* Transforms the rows and transposes, so twice does both directions. */
static void transform(const float matrix[][LARGEST_BLOCK], uint32_t side, block from, block to)
{
    for (uint32_t y = 0; y < side; y++) {
        for (uint32_t k = 0; k < side; k++) {
            texel sum = {0};
            for (uint32_t i = 0; i < side; i++)
                sum += matrix[k][i] * from[y][i];
            to[k][y] = sum;
        }
    }
}

static texel shrunk(texel value, float by)
{
    return (texel)(((texel_bits)(value - by) & (value > by)) |
                   ((texel_bits)(value + by) & (value < -by)));
}

static void thin_block(const picture *image, const picture *wanted, const basis *cosines,
                       uint32_t left, uint32_t top, float shrinkage)
{
    uint32_t side = cosines->side;
    block values, between;
    float lightest = 1;
    for (uint32_t i = 0; i < side * side; i++) {
        texel value = values[i / side][i % side] =
            *texel_at(image, left + i % side, top + i / side);
        lightest = value[3] < lightest ? value[3] : lightest;
    }
    if (lightest == 1)
        return;
    transform(cosines->forward, side, values, between);
    transform(cosines->forward, side, between, values);
    for (uint32_t i = 1; i < side * side; i++)
        values[i / side][i % side] = shrunk(values[i / side][i % side], shrinkage);
    transform(cosines->inverse, side, values, between);
    transform(cosines->inverse, side, between, values);
    for (uint32_t y = top; y < min_u32(top + side, image->height); y++) {
        for (uint32_t x = left; x < min_u32(left + side, image->width); x++) {
            texel own = *texel_at(wanted, x, y), thinned = values[y - top][x - left];
            set_values(texel_at(image, x, y),
                       thinned + (own - thinned) * (is_seen(own) ? own[3] : 0));
        }
    }
}

bool fill_for_transform(float *texels, uint32_t width, uint32_t height, float step)
{
    size_t bytes = (size_t)width * height * sizeof(texel);
    picture image = {(texel *)texels, width, height}, wanted = {malloc(bytes), width, height};
    bool ok = wanted.at && fill_smoothly(&image);
    if (ok)
        memcpy(wanted.at, texels, bytes);
    for (int round = 0; ok && round < ROUNDS; round++) {
        const basis cosines = basis_of((uint32_t)SMALLEST_BLOCK << round % BLOCK_SIZES);
        for (uint32_t y = 0; y < height; y += cosines.side) {
            for (uint32_t x = 0; x < width; x += cosines.side)
                thin_block(&image, &wanted, &cosines, x, y, SHRINKAGE * step);
        }
    }
    free(wanted.at);
    return ok;
}
