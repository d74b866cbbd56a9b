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
/*   start              above    split flatness fit              alpha  refits polish steps */
static const etc_pass MULTIPLIED_FAST[] = {
    {START_QUICK,       0,       1,    0,      {0},             {2, 1},  0, {0},     0},
    {START_CLUSTERS,    0.02f,   1,    0.002f, {0x04, 1, 1, 0}, {2, 1},  0, {0},     0},
};

static const etc_pass MULTIPLIED_DEFAULT[] = {
    {START_PLANE,       0,       1,    0.002f, {0, 1, 1, 2},    {5, 2},  0, {0},     0},
    {START_HALVES,      0.002f,  1,    0.002f, {0x1f, 1, 2, 2}, {5, 2},  1, {0},     0},
    {START_CLUSTERS,    0.004f,  1,    0.002f, {0x15, 1, 2, 1}, {5, 2},  1, {0},     0},
    {START_KEPT_PLANE,  0.002f,  1,    0,      {0},             {17, 2}, 1, {0, 1},  0},
    {START_KEPT_PAINTS, 0.002f,  1,    0,      {0},             {5, 2},  0, {8, 1},  0},
};

static const etc_pass PLAIN_DEFAULT[] = {
    {START_SCAN,        0,       1,    0,      {0, 0, 0, 3},    {0},     1, {0},     0},
    {START_HALVES,      0.01f,   1,    0,      {0xff, 3, 2, 0}, {0},     1, {0},     0},
    {START_PLANE,       0.001f,  1,    0,      {0, 1, 0, 0},    {0},     0, {0},     0},
    {START_CLUSTERS,    0.004f,  1,    0,      {0xff, 1, 2, 0}, {0},     1, {0},     0},
    {START_KEPT_PAINTS, 0.002f,  1,    0,      {0},             {0},     0, {0},     1},
};
/* clang-format on */

static const etc_preset MULTIPLIED_PRESETS[QUALITY_COUNT] = {
    PRESET(MULTIPLIED_FAST), PRESET(MULTIPLIED_DEFAULT), PRESET(MULTIPLIED_DEFAULT)};
static const etc_preset PLAIN_PRESETS[QUALITY_COUNT] = {
    PRESET(PLAIN_DEFAULT), PRESET(PLAIN_DEFAULT), PRESET(PLAIN_DEFAULT)};

#endif
