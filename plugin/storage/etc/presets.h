/* A preset is a list of passes. The first takes every block. */
#ifndef LM_STORAGE_ETC_PRESETS_H
#define LM_STORAGE_ETC_PRESETS_H

#include "storage/etc/search.h"

/* clang-format off */
/*   start              above    split  flatness fit              alpha refits polish steps */
static const etc_pass MULTIPLIED_FAST[] = {
    {{0, NO_NEIGHBOURS, 0}, START_QUICK, 1,     0,      {0},             {2, 1},  0, {0},     0, 0},
    {{0.018f, GUIDED_NEIGHBOURS, 0}, START_CLUSTERS, 1,     0.002f, {0x10, 1, 1, 0}, {2, 1},  0, {0},     0, 1},
};

static const etc_pass MULTIPLIED_DEFAULT[] = {
    {{0, GUIDED_NEIGHBOURS, 0}, START_PLANE, 1,     0.002f, {0, 1, 1, 3},    {5, 2},  0, {0},     0, 1},
    {{0.001f, GUIDED_NEIGHBOURS, 0}, START_HALVES, 1,     0.002f, {0x0b, 1, 1, 3}, {3, 2},  1, {4, 0},  0, 1},
    {{0.002f, GUIDED_NEIGHBOURS, 0}, START_CLUSTERS, 1,     0.002f, {0x12, 1, 1, 2}, {3, 2},  1, {0},     0, 1},
    {{0.001f, GUIDED_NEIGHBOURS, 0}, START_PLANE, 1.06f, 0.02f,  {0, 1, 1, 2},    {5, 2},  1, {0},     0, 1},
    {{0.005f, GUIDED_NEIGHBOURS, 0}, START_HALVES, 1,     0.004f, {0xf4, 1, 2, 2}, {5, 2},  1, {4, 0},  0, 1},
    {{0.006f, GUIDED_NEIGHBOURS, 0}, START_CLUSTERS, 1.1f,  0.004f, {0xc8, 1, 2, 1}, {5, 2},  1, {0},     0, 1},
    {{0.003f, CHOSEN_NEIGHBOURS, 1 << KIND_PLANAR}, START_KEPT_PAINTS, 1,     0,      {0},             {5, 2},  0, {8, 1},  1, 1},
};

static const etc_pass MULTIPLIED_BEST[] = {
    {{0, GUIDED_NEIGHBOURS, 0}, START_PLANE, 1,     0.002f, {0, 1, 2, 4},    {17, 2}, 1, {0, 1},  0, 1},
    {{0.0003f, GUIDED_NEIGHBOURS, 0}, START_PLANE, 1.06f, 0.02f,  {0, 1, 1, 4},    {17, 2}, 1, {0, 1},  0, 1},
    {{0.0003f, GUIDED_NEIGHBOURS, 0}, START_HALVES, 1,     0.002f, {0xff, 1, 2, 3}, {8, 2},  1, {8, 1},  1, 1},
    {{0.001f, GUIDED_NEIGHBOURS, 0}, START_CLUSTERS, 1,     0.002f, {0xff, 1, 2, 2}, {8, 2},  1, {8, 1},  1, 1},
    {{0.0005f, GUIDED_NEIGHBOURS, 0}, START_PLANE, 0.95f, 0.1f,   {0, 1, 1, 4},    {17, 2}, 1, {0, 1},  0, 1},
    {{0.0015f, GUIDED_NEIGHBOURS, 0}, START_HALVES, 1.1f,  0.01f,  {0x3f, 3, 2, 3}, {8, 2},  1, {8, 1},  1, 1},
    {{0.003f, GUIDED_NEIGHBOURS, 0}, START_CLUSTERS, 1.15f, 0.01f,  {0xff, 1, 2, 2}, {8, 2},  1, {8, 1},  1, 1},
    {{0.003f, GUIDED_NEIGHBOURS, 0}, START_HALVES, 1.3f,  0.002f, {0xfc, 3, 2, 3}, {8, 2},  1, {8, 1},  1, 1},
    {{0.005f, GUIDED_NEIGHBOURS, 0}, START_CLUSTERS, 1.4f,  0,      {0xfc, 1, 2, 2}, {8, 2},  1, {8, 1},  1, 1},
    {{0.004f, GUIDED_NEIGHBOURS, 0}, START_HALVES, 0.95f, 0,      {0xff, 7, 2, 3}, {8, 2},  1, {8, 1},  1, 1},
    {{0.0003f, CHOSEN_NEIGHBOURS, 1 << KIND_PAINTED}, START_KEPT_PLANE, 1,     0,      {0},             {17, 2}, 1, {17, 1}, 1, 1},
    {{0.0003f, CHOSEN_NEIGHBOURS, 1 << KIND_PLANAR}, START_KEPT_PAINTS, 1,     0,      {0},             {17, 3}, 1, {17, 2}, 2, 1},
};

static const etc_pass PLAIN_FAST[] = {
    {{0, NO_NEIGHBOURS, 0}, START_SCAN, 1,     0,      {0, 0, 0, 1},    {0},     0, {0},     0, 0},
    {{0.001f, NO_NEIGHBOURS, 0}, START_PLANE, 1,     0,      {0, 1, 0, 0},    {0},     0, {0},     0, 0},
    {{0.04f, NO_NEIGHBOURS, 0}, START_HALVES, 1,     0,      {0xa8, 1, 1, 0}, {0},     1, {0},     0, 0},
};

static const etc_pass PLAIN_DEFAULT[] = {
    {{0, NO_NEIGHBOURS, 0}, START_SCAN, 1,     0,      {0, 0, 0, 4},    {0},     1, {0},     0, 0},
    {{0.001f, NO_NEIGHBOURS, 0}, START_PLANE, 1,     0,      {0, 1, 0, 0},    {0},     0, {0},     0, 0},
    {{0.008f, NO_NEIGHBOURS, 0}, START_HALVES, 1,     0,      {0xff, 3, 2, 0}, {0},     1, {0},     0, 0},
    {{0.025f, NO_NEIGHBOURS, 0}, START_HALVES, 1,     0,      {0xfc, 7, 2, 0}, {0},     1, {0},     1, 0},
    {{0.004f, NO_NEIGHBOURS, 0}, START_CLUSTERS, 1,     0,      {0xff, 1, 2, 0}, {0},     1, {0},     0, 0},
    {{0.002f, NO_NEIGHBOURS, 1 << KIND_PLANAR}, START_KEPT_PAINTS, 1,     0,      {0},             {0},     0, {0},     1, 0},
};

static const etc_pass PLAIN_BEST[] = {
    {{0, NO_NEIGHBOURS, 0}, START_SCAN, 1,     0,      {0, 0, 0, 6},    {0},     1, {0},     1, 0},
    {{0.0003f, NO_NEIGHBOURS, 0}, START_PLANE, 1,     0,      {0, 1, 1, 0},    {0},     1, {0},     1, 0},
    {{0.001f, NO_NEIGHBOURS, 0}, START_HALVES, 1,     0,      {0x0f, 3, 2, 0}, {0},     1, {0},     1, 0},
    {{0.002f, NO_NEIGHBOURS, 0}, START_HALVES, 1,     0,      {0xff, 7, 3, 0}, {0},     2, {0},     2, 0},
    {{0.002f, NO_NEIGHBOURS, 0}, START_CLUSTERS, 1,     0,      {0xff, 1, 3, 0}, {0},     2, {0},     1, 0},
    {{0.001f, NO_NEIGHBOURS, 1 << KIND_PLANAR}, START_KEPT_PAINTS, 1,     0,      {0},             {0},     1, {0},     2, 0},
};
/* clang-format on */

static const pass_table multiplied_presets[QUALITY_COUNT] = {
    PASS_TABLE(MULTIPLIED_FAST), PASS_TABLE(MULTIPLIED_DEFAULT), PASS_TABLE(MULTIPLIED_BEST)};
static const pass_table plain_presets[QUALITY_COUNT] = {
    PASS_TABLE(PLAIN_FAST), PASS_TABLE(PLAIN_DEFAULT), PASS_TABLE(PLAIN_BEST)};

#endif
