#include "image/exr_zip.h"

#include <libdeflate.h>

enum { DELTA_BIAS = 128, ZIP_LEVEL = 1 };

/* Deflate sees the even bytes and then the odd ones, each as its difference from the one before. */
static void interleave_sums(const uint8_t *deltas, uint8_t *plain, size_t size)
{
    size_t half = size / 2;
    /* The odd bytes go on from the last even one. Finding it first lets both sums run at once. */
    uint8_t even = DELTA_BIAS, odd = DELTA_BIAS;
    for (size_t i = 0; i < half; i++)
        odd = (uint8_t)(odd + deltas[i] - DELTA_BIAS);
    for (size_t i = 0; i < half; i++) {
        plain[2 * i] = even = (uint8_t)(even + (deltas[i] ^ DELTA_BIAS));
        plain[2 * i + 1] = odd = (uint8_t)(odd + (deltas[half + i] ^ DELTA_BIAS));
    }
}

static void separate_deltas(const uint8_t *plain, uint8_t *deltas, size_t size)
{
    size_t half = size / 2;
    deltas[0] = plain[0];
    deltas[half] = (uint8_t)(plain[1] - plain[size - 2] + DELTA_BIAS);
    for (size_t i = 1; i < half; i++) {
        deltas[i] = (uint8_t)(plain[2 * i] - plain[2 * i - 2] + DELTA_BIAS);
        deltas[half + i] = (uint8_t)(plain[2 * i + 1] - plain[2 * i - 1] + DELTA_BIAS);
    }
}

bool exr_unzip(const uint8_t *packed, size_t packed_size, uint8_t *scratch, uint8_t *plain,
               size_t size)
{
    struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();
    bool ok = inflater && libdeflate_zlib_decompress(inflater, packed, packed_size, scratch, size,
                                                     NULL) == LIBDEFLATE_SUCCESS;
    libdeflate_free_decompressor(inflater);
    if (ok)
        interleave_sums(scratch, plain, size);
    return ok;
}

size_t exr_zip(uint8_t *chunk, size_t size, uint8_t *scratch)
{
    struct libdeflate_compressor *deflater = libdeflate_alloc_compressor(ZIP_LEVEL);
    if (!deflater)
        return size;
    separate_deltas(chunk, scratch, size);
    size_t packed = libdeflate_zlib_compress(deflater, scratch, size, chunk, size - 1);
    libdeflate_free_compressor(deflater);
    if (!packed)
        interleave_sums(scratch, chunk, size);
    return packed ? packed : size;
}
