/* A preset is a list of passes. The first takes every block. */
#ifndef LM_STORAGE_ETC_PRESETS_H
#define LM_STORAGE_ETC_PRESETS_H

#include "storage/etc/search.h"

typedef struct etc_preset {
    const etc_pass *passes;
    size_t count;
} etc_preset;

#define PRESET(passes)                            \
    {                                             \
        passes, sizeof(passes) / sizeof *(passes) \
    }

/* clang-format off */
/*   start              above    split  flatness fit              alpha refits polish steps */
static const etc_pass MULTIPLIED_FAST[] = {
    {START_QUICK,       0,       1,     0,      {0},             {2, 1},  0, {0},     0},
    {START_CLUSTERS,    0.018f,  1,     0.002f, {0x10, 1, 1, 0}, {2, 1},  0, {0},     0},
};

static const etc_pass MULTIPLIED_DEFAULT[] = {
    {START_PLANE,       0,       1,     0.002f, {0, 1, 1, 3},    {5, 2},  0, {0},     0},
    {START_HALVES,      0.001f,  1,     0.002f, {0x0b, 1, 1, 3}, {3, 2},  1, {4, 0},  0},
    {START_CLUSTERS,    0.002f,  1,     0.002f, {0x12, 1, 1, 2}, {3, 2},  1, {0},     0},
    {START_PLANE,       0.001f,  1.06f, 0.02f,  {0, 1, 1, 2},    {5, 2},  1, {0},     0},
    {START_HALVES,      0.005f,  1,     0.004f, {0xf4, 1, 2, 2}, {5, 2},  1, {4, 0},  0},
    {START_CLUSTERS,    0.006f,  1.1f,  0.004f, {0xc8, 1, 2, 1}, {5, 2},  1, {0},     0},
    {START_KEPT_PAINTS, 0.003f,  1,     0,      {0},             {5, 2},  0, {8, 1},  1},
};

static const etc_pass MULTIPLIED_BEST[] = {
    {START_PLANE,       0,       1,     0.002f, {0, 1, 2, 4},    {17, 2}, 1, {0, 1},  0},
    {START_PLANE,       0.0003f, 1.06f, 0.02f,  {0, 1, 1, 4},    {17, 2}, 1, {0, 1},  0},
    {START_HALVES,      0.0003f, 1,     0.002f, {0xff, 1, 2, 3}, {8, 2},  1, {8, 1},  1},
    {START_CLUSTERS,    0.001f,  1,     0.002f, {0xff, 1, 2, 2}, {8, 2},  1, {8, 1},  1},
    {START_PLANE,       0.0005f, 0.95f, 0.1f,   {0, 1, 1, 4},    {17, 2}, 1, {0, 1},  0},
    {START_HALVES,      0.0015f, 1.1f,  0.01f,  {0x3f, 3, 2, 3}, {8, 2},  1, {8, 1},  1},
    {START_CLUSTERS,    0.003f,  1.15f, 0.01f,  {0xff, 1, 2, 2}, {8, 2},  1, {8, 1},  1},
    {START_HALVES,      0.003f,  1.3f,  0.002f, {0xfc, 3, 2, 3}, {8, 2},  1, {8, 1},  1},
    {START_CLUSTERS,    0.005f,  1.4f,  0,      {0xfc, 1, 2, 2}, {8, 2},  1, {8, 1},  1},
    {START_HALVES,      0.004f,  0.95f, 0,      {0xff, 7, 2, 3}, {8, 2},  1, {8, 1},  1},
    {START_KEPT_PLANE,  0.0003f, 1,     0,      {0},             {17, 2}, 1, {17, 1}, 1},
    {START_KEPT_PAINTS, 0.0003f, 1,     0,      {0},             {17, 3}, 1, {17, 2}, 2},
};

static const etc_pass PLAIN_FAST[] = {
    {START_SCAN,        0,       1,     0,      {0, 0, 0, 1},    {0},     0, {0},     0},
    {START_PLANE,       0.001f,  1,     0,      {0, 1, 0, 0},    {0},     0, {0},     0},
    {START_HALVES,      0.04f,   1,     0,      {0xa8, 1, 1, 0}, {0},     1, {0},     0},
};

static const etc_pass PLAIN_DEFAULT[] = {
    {START_SCAN,        0,       1,     0,      {0, 0, 0, 4},    {0},     1, {0},     0},
    {START_PLANE,       0.001f,  1,     0,      {0, 1, 0, 0},    {0},     0, {0},     0},
    {START_HALVES,      0.008f,  1,     0,      {0xff, 3, 2, 0}, {0},     1, {0},     0},
    {START_HALVES,      0.025f,  1,     0,      {0xfc, 7, 2, 0}, {0},     1, {0},     1},
    {START_CLUSTERS,    0.004f,  1,     0,      {0xff, 1, 2, 0}, {0},     1, {0},     0},
    {START_KEPT_PAINTS, 0.002f,  1,     0,      {0},             {0},     0, {0},     1},
};

static const etc_pass PLAIN_BEST[] = {
    {START_SCAN,        0,       1,     0,      {0, 0, 0, 6},    {0},     1, {0},     1},
    {START_PLANE,       0.0003f, 1,     0,      {0, 1, 1, 0},    {0},     1, {0},     1},
    {START_HALVES,      0.001f,  1,     0,      {0x0f, 3, 2, 0}, {0},     1, {0},     1},
    {START_HALVES,      0.002f,  1,     0,      {0xff, 7, 3, 0}, {0},     2, {0},     2},
    {START_CLUSTERS,    0.002f,  1,     0,      {0xff, 1, 3, 0}, {0},     2, {0},     1},
    {START_KEPT_PAINTS, 0.001f,  1,     0,      {0},             {0},     1, {0},     2},
};
/* clang-format on */

static const etc_preset MULTIPLIED_PRESETS[QUALITY_COUNT] = {
    PRESET(MULTIPLIED_FAST), PRESET(MULTIPLIED_DEFAULT), PRESET(MULTIPLIED_BEST)};
static const etc_preset PLAIN_PRESETS[QUALITY_COUNT] = {PRESET(PLAIN_FAST), PRESET(PLAIN_DEFAULT),
                                                        PRESET(PLAIN_BEST)};

#endif
