/* The passes of each preset: see etc_pass. They were tuned for error against time on the maps of
 * docs/performance.md, the magnified ones for `sampled` and the others for `display`.
 * tests/bench/tune_passes.py does that. A fit's first number has a bit for each table to try. */
#ifndef LM_STORAGE_ETC_PRESETS_H
#define LM_STORAGE_ETC_PRESETS_H

#include "storage/etc/search.h"

#define ALONE NO_NEIGHBOURS
#define GUIDED GUIDED_NEIGHBOURS
#define CHOSEN CHOSEN_NEIGHBOURS
enum { PAINTS = 1 << KIND_PAINTED, PLANES = 1 << KIND_PLANAR };

/* clang-format off */
/*    above   neighbours skips  start              split  flatness fit             alpha    refits,
 *                                                                                   polish, steps, blends */
static const etc_pass fast_passes[] = {
    {{0,       ALONE,  0},      START_QUICK,       1,     0,      {0},             {2, 1},  0, {0},     0, 0},
    {{0.018f,  GUIDED, 0},      START_CLUSTERS,    1,     0.002f, {0x10, 1, 1, 0}, {2, 1},  0, {0},     0, 1},
};

static const etc_pass default_passes[] = {
    {{0,       GUIDED, 0},      START_PLANE,       1,     0.002f, {0, 1, 1, 3},    {5, 2},  0, {0},     0, 1},
    {{0.001f,  GUIDED, 0},      START_HALVES,      1,     0.002f, {0x0b, 1, 1, 3}, {3, 2},  1, {4, 0},  0, 1},
    {{0.002f,  GUIDED, 0},      START_CLUSTERS,    1,     0.002f, {0x12, 1, 1, 2}, {3, 2},  1, {0},     0, 1},
    {{0.001f,  GUIDED, 0},      START_PLANE,       1.06f, 0.02f,  {0, 1, 1, 2},    {5, 2},  1, {0},     0, 1},
    {{0.0035f, GUIDED, 0},      START_HALVES,      1,     0.004f, {0xf4, 1, 2, 2}, {5, 2},  1, {4, 0},  0, 1},
    {{0.0045f, GUIDED, 0},      START_CLUSTERS,    1.1f,  0.004f, {0xc8, 1, 2, 1}, {5, 2},  1, {0},     0, 1},
    {{0.003f,  CHOSEN, PLANES}, START_KEPT_PAINTS, 1,     0,      {0},             {5, 2},  0, {8, 1},  1, 1},
};

static const etc_pass best_passes[] = {
    {{0,       GUIDED, 0},      START_PLANE,       1,     0.002f, {0, 1, 2, 8},    {17, 2}, 1, {0, 1},  0, 1},
    {{0.0003f, GUIDED, 0},      START_PLANE,       1.06f, 0.02f,  {0, 1, 2, 8},    {17, 2}, 1, {0, 1},  0, 1},
    {{0.0003f, GUIDED, 0},      START_HALVES,      1,     0.002f, {0xff, 1, 2, 3}, {8, 2},  1, {8, 1},  1, 1},
    {{0.001f,  GUIDED, 0},      START_CLUSTERS,    1,     0.002f, {0xff, 1, 2, 2}, {8, 2},  1, {8, 1},  1, 1},
    {{0.0005f, GUIDED, 0},      START_PLANE,       0.95f, 0.1f,   {0, 1, 1, 4},    {17, 2}, 1, {0, 1},  0, 1},
    {{0.0008f, GUIDED, 0},      START_HALVES,      1.1f,  0.01f,  {0x3f, 3, 2, 3}, {8, 2},  1, {8, 1},  1, 1},
    {{0.0015f, GUIDED, 0},      START_CLUSTERS,    1.15f, 0.01f,  {0xff, 1, 2, 2}, {8, 2},  1, {8, 1},  1, 1},
    {{0.003f,  GUIDED, 0},      START_HALVES,      1.3f,  0.002f, {0xfc, 3, 2, 3}, {8, 2},  1, {8, 1},  1, 1},
    {{0.005f,  GUIDED, 0},      START_CLUSTERS,    1.4f,  0,      {0xfc, 1, 2, 2}, {8, 2},  1, {8, 1},  1, 1},
    {{0.002f,  GUIDED, 0},      START_HALVES,      0.95f, 0,      {0xff, 7, 2, 3}, {8, 2},  1, {8, 1},  1, 1},
    {{0.0003f, CHOSEN, PAINTS}, START_KEPT_PLANE,  1,     0,      {0},             {17, 2}, 1, {17, 1}, 2, 2},
    {{0.0003f, CHOSEN, PLANES}, START_KEPT_PAINTS, 1,     0,      {0},             {17, 3}, 1, {17, 2}, 3, 2},
};

static const etc_pass magnified_fast_passes[] = {
    {{0,       ALONE,  0},      START_QUICK,       1,     0,      {0},             {2, 1},  0, {0},     0, 0},
    {{0.036f,  GUIDED, 0},      START_CLUSTERS,    1,     0.002f, {0x10, 1, 1, 0}, {2, 1},  0, {0},     0, 1},
};

static const etc_pass magnified_default_passes[] = {
    {{0,       GUIDED, 0},      START_PLANE,       1,     0.1f,   {0, 1, 1, 2},    {3, 2},  1, {0},     0, 1},
    {{0.005f,  CHOSEN, 0},      START_HALVES,      1,     0.002f, {0x0a, 1, 1, 1}, {5, 2},  0, {4, 0},  0, 2},
    {{0.008f,  CHOSEN, 0},      START_CLUSTERS,    1,     0.002f, {0x12, 1, 1, 1}, {3, 2},  0, {0},     0, 2},
    {{0.0033f, CHOSEN, 0},      START_PLANE,       1.1f,  0.1f,   {0, 1, 1, 1},    {3, 2},  0, {0},     0, 2},
    {{0.02f,   CHOSEN, 0},      START_HALVES,      1,     0.004f, {0xf0, 1, 1, 1}, {5, 2},  1, {0},     0, 2},
    {{0.02f,   CHOSEN, 0},      START_CLUSTERS,    1.1f,  0.004f, {0xc8, 1, 1, 1}, {5, 2},  1, {0},     0, 2},
    {{0.008f,  CHOSEN, PLANES}, START_KEPT_PAINTS, 1,     0,      {0},             {3, 2},  0, {0},     0, 2},
};

static const etc_pass magnified_best_passes[] = {
    {{0,       GUIDED, 0},      START_PLANE,       1,     0.01f,  {0, 1, 2, 4},    {17, 2}, 1, {0, 1},  0, 1},
    {{0.0005f, CHOSEN, 0},      START_PLANE,       1.06f, 0.1f,   {0, 1, 1, 4},    {17, 2}, 1, {0, 1},  0, 3},
    {{0.0008f, CHOSEN, 0},      START_HALVES,      1,     0.002f, {0x3f, 1, 2, 3}, {8, 2},  1, {8, 1},  0, 3},
    {{0.002f,  CHOSEN, 0},      START_CLUSTERS,    1,     0.002f, {0xff, 1, 1, 2}, {8, 2},  1, {8, 1},  0, 3},
    {{0.003f,  CHOSEN, 0},      START_HALVES,      1.15f, 0.05f,  {0xfe, 3, 1, 2}, {8, 2},  1, {8, 1},  0, 3},
    {{0.005f,  CHOSEN, 0},      START_CLUSTERS,    1.2f,  0.05f,  {0xfc, 1, 2, 2}, {8, 2},  1, {8, 1},  0, 3},
    {{0.0005f, CHOSEN, PAINTS}, START_KEPT_PLANE,  1,     0,      {0},             {17, 2}, 1, {17, 1}, 1, 3},
    {{0.0008f, CHOSEN, PLANES}, START_KEPT_PAINTS, 1,     0,      {0},             {17, 2}, 1, {17, 1}, 1, 3},
};

static const etc_pass plain_fast_passes[] = {
    {{0,       ALONE,  0},      START_SCAN,        1,     0,      {0, 0, 0, 1},    {0},     0, {0},     0, 0},
    {{0.001f,  ALONE,  0},      START_PLANE,       1,     0,      {0, 1, 0, 0},    {0},     0, {0},     0, 0},
    {{0.04f,   ALONE,  0},      START_HALVES,      1,     0,      {0xa8, 1, 1, 0}, {0},     1, {0},     0, 0},
};

static const etc_pass plain_default_passes[] = {
    {{0,       ALONE,  0},      START_SCAN,        1,     0,      {0, 0, 0, 4},    {0},     1, {0},     0, 0},
    {{0.001f,  ALONE,  0},      START_PLANE,       1,     0,      {0, 1, 0, 0},    {0},     0, {0},     0, 0},
    {{0.008f,  ALONE,  0},      START_HALVES,      1,     0,      {0xff, 3, 2, 0}, {0},     1, {0},     0, 0},
    {{0.025f,  ALONE,  0},      START_HALVES,      1,     0,      {0xfc, 7, 2, 0}, {0},     1, {0},     1, 0},
    {{0.004f,  ALONE,  0},      START_CLUSTERS,    1,     0,      {0xff, 1, 2, 0}, {0},     1, {0},     0, 0},
    {{0.002f,  ALONE,  PLANES}, START_KEPT_PAINTS, 1,     0,      {0},             {0},     0, {0},     1, 0},
};

static const etc_pass plain_best_passes[] = {
    {{0,       ALONE,  0},      START_SCAN,        1,     0,      {0, 0, 0, 6},    {0},     1, {0},     1, 0},
    {{0.0003f, ALONE,  0},      START_PLANE,       1,     0,      {0, 1, 1, 0},    {0},     1, {0},     1, 0},
    {{0.001f,  ALONE,  0},      START_HALVES,      1,     0,      {0x0f, 3, 2, 0}, {0},     1, {0},     1, 0},
    {{0.002f,  ALONE,  0},      START_HALVES,      1,     0,      {0xff, 7, 3, 0}, {0},     2, {0},     2, 0},
    {{0.002f,  ALONE,  0},      START_CLUSTERS,    1,     0,      {0xff, 1, 3, 0}, {0},     2, {0},     1, 0},
    {{0.001f,  ALONE,  PLANES}, START_KEPT_PAINTS, 1,     0,      {0},             {0},     1, {0},     2, 0},
};
/* clang-format on */

/* By storage_job.is_magnified, and by quality. */
static const pass_table multiplied_presets[2][QUALITY_COUNT] = {
    {PASS_TABLE(fast_passes), PASS_TABLE(default_passes), PASS_TABLE(best_passes)},
    {PASS_TABLE(magnified_fast_passes), PASS_TABLE(magnified_default_passes),
     PASS_TABLE(magnified_best_passes)}};
static const pass_table plain_presets[QUALITY_COUNT] = {
    PASS_TABLE(plain_fast_passes), PASS_TABLE(plain_default_passes), PASS_TABLE(plain_best_passes)};

#endif
