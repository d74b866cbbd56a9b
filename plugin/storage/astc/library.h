/* libastcenc for C, a block at a time. One thread may use a context at a time. */
#ifndef LM_STORAGE_ASTC_LIBRARY_H
#define LM_STORAGE_ASTC_LIBRARY_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { ASTC_MAX_TEXELS = 144 };

typedef struct astc_block {
    uint8_t bytes[16];
} astc_block;

/* RGBA, in rows. */
typedef struct astc_texels {
    float texel[ASTC_MAX_TEXELS][4];
} astc_texels;

typedef enum astc_profile { ASTC_LDR, ASTC_SRGB, ASTC_HDR } astc_profile;

typedef struct astc_setup {
    astc_profile profile;
    int width, height;
    bool decodes_only; /* any block; otherwise only those of the modes that it searches */
    float effort;      /* from 0 to 100 */
    float enough_db;   /* the PSNR at which the search of a block stops */
} astc_setup;

/* How a block spends its bits. */
typedef struct astc_mode {
    int partitions, planes;
    int grid_width, grid_height;
    int weight_levels, color_levels, color_count;
} astc_mode;

typedef struct astcenc_context astc_context;

/* NULL if memory runs out. */
astc_context *astc_open(const astc_setup *setup);
void astc_close(astc_context *context);

void astc_compress(astc_context *context, int width, int height, const astc_texels *texels,
                   astc_block *block);
void astc_decompress(astc_context *context, int width, int height, const astc_block *block,
                     astc_texels *texels);
/* False for a block of one colour, or an invalid one. */
bool astc_read_mode(astc_context *context, const astc_block *block, astc_mode *mode);

#ifdef __cplusplus
}
#endif

#endif
