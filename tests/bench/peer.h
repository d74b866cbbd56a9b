/* How lmbench loads another encoder: a shared library that exports lm_bench_peers. */
#ifndef LM_BENCH_PEER_H
#define LM_BENCH_PEER_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a peer is given, always as packed RGBA. Making it is not timed. */
typedef enum peer_input {
    PEER_HALF_LIGHT,  /* half floats of light */
    PEER_RGBM_BYTES,  /* bytes, already split into RGB and M */
    PEER_FLOAT_VALUES /* floats of rgb, or of rgb * m for the peer to split; alpha is coverage */
} peer_input;

typedef struct peer_image {
    const void *texels;
    uint32_t width, height; /* whole blocks */
    float threshold;        /* of M */
} peer_image;

typedef struct bench_peer {
    const char *name, *preset; /* each a word */
    const char *format;        /* an hdr, rgbm or scaled format with blocks of 16 bytes */
    peer_input input;
    /* Writes the blocks in rows, on the calling thread. */
    void (*encode)(const peer_image *image, void *blocks);
} bench_peer;

/* The list ends with a NULL name. */
__attribute__((visibility("default"))) const bench_peer *lm_bench_peers(void);

#ifdef __cplusplus
}
#endif

#endif
