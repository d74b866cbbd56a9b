/* The benchmark's parts. docs/performance.md gives its method. Any failure ends the program. */
#ifndef LM_BENCH_H
#define LM_BENCH_H

#include "loader/plugin.h"
#include "peer.h"
#include "settings/settings.h"
#include "system/pool.h"

/* RGBA floats of clean light, with coverage in alpha. */
typedef struct bench_map {
    uint32_t width, height;
    float *texels;
    bool has_alpha; /* otherwise it is 1, and encoders are given three channels */
} bench_map;

typedef struct bench {
    const lm_plugin_v1 *api;
    convert_settings settings; /* the options of --set, --tile and --plugin */
    double seconds;            /* spent on repeating each timing */
    bool sampled;              /* whether to find that error too */
    pool *one_thread, *two_threads;
} bench;

/* One map through one encoder. */
typedef struct outcome {
    double seconds;         /* of the thread's CPU time */
    double wall_seconds[2]; /* on one thread and on two, if asked for */
    double sampled;         /* the error, if the bench asks for it */
    bench_map decoded;      /* for the caller to free */
} outcome;

/* support.c */
_Noreturn void give_up(const host_error *error);
void *allocate(size_t count, size_t size);
#define CALL(bench, function, ...)                                         \
    do {                                                                   \
        lm_error cause_ = {.struct_size = sizeof cause_};                  \
        check_call((bench)->api->function(__VA_ARGS__, &cause_), &cause_); \
    } while (0)
void check_call(lm_status status, const lm_error *cause);
typedef enum clock_kind { THREAD_CLOCK, WALL_CLOCK } clock_kind;
/* The fastest of as many runs as fit in the bench's seconds. */
double time_work(const bench *b, clock_kind clock, void (*work)(void *user), void *user);

/* maps.c */
bench_map new_map(uint32_t width, uint32_t height);
lm_image window_of(const bench_map *map);
/* The images of a folder in the order of their names, or one file. */
bench_map *load_maps(const bench *b, const char *path, size_t *count);
/* Dark grey ramps beside a lamp, which gives the map a usual range. */
bench_map grey_ramps(void);

/* score.c */
double display_error(const bench_map *source, const bench_map *decoded);
/* `stored` is what a sampler returns of the codec's one plane. */
double sampled_error(const bench *b, lm_codec *codec, const bench_map *source,
                     const bench_map *stored);
/* The mean spread of the displayed channels over grey_ramps' ramps, in steps of 1/255. */
double hue_drift(const bench_map *source, const bench_map *decoded);

/* codec_run.c */
typedef struct texture {
    lm_blocks planes[MAX_TEXTURE_PLANES];
    const lm_blocks *list[MAX_TEXTURE_PLANES];
    uint32_t plane_count;
} texture;

lm_codec *open_codec(const bench *b, const convert_settings *settings, const bench_map *map);
void allocate_texture(const bench *b, const lm_codec *codec, const bench_map *map, texture *out);
/* Completes the outcome, frees the texture and closes the codec. */
void decode_and_close(const bench *b, lm_codec *codec, const bench_map *map, texture *blocks,
                      outcome *result);
outcome run_codec(const bench *b, const convert_settings *settings, const bench_map *map,
                  bool with_scaling);

/* peer_run.c */
const bench_peer *load_peers(const char *path);
outcome run_peer(const bench *b, const bench_peer *peer, const bench_map *map);

/* fit_run.c: Mtexel/s of the AHD fit of L2 spherical harmonics, on one thread. */
double time_fit(const bench *b);

#endif
