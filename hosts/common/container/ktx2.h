/* The structure of a KTX 2.0 file, whatever it holds. */
#ifndef LM_HOST_CONTAINER_KTX2_H
#define LM_HOST_CONTAINER_KTX2_H

#include "container/ktx.h"

#define KTX2_SIGNATURE \
    "\xAB"             \
    "KTX 20\xBB\r\n\x1A\n"

enum {
    KTX2_SIGNATURE_BYTES = 12,
    KTX2_HEADER_BYTES = 80,
    KTX2_LEVEL_ENTRY_BYTES = 24,
    KTX2_MAX_LEVELS = 32,
    DFD_BASIC_BYTES = 28, /* the total size, then the basic block up to its samples */
    DFD_SAMPLE_BYTES = 16,
    DFD_MAX_SAMPLES = 16
};

enum { SCHEME_NONE = 0, SCHEME_BASIS_LZ = 1, SCHEME_ZSTD = 2, SCHEME_ZLIB = 3 };
enum { DFD_TRANSFER_LINEAR = 1, DFD_TRANSFER_SRGB = 2 };

typedef struct ktx2_level {
    uint64_t offset, bytes, unpacked_bytes;
} ktx2_level;

/* As the file states them: a count of 0 has a meaning of its own. */
typedef struct ktx2_header {
    uint32_t vk_format, type_size, width, height, depth, layers, faces, levels, scheme;
    uint32_t dfd_offset, dfd_bytes, keys_offset, keys_bytes;
    uint64_t global_offset, global_bytes;
    uint32_t index_count; /* at least 1 */
    ktx2_level index[KTX2_MAX_LEVELS];
    uint8_t *dfd, *keys;
} ktx2_header;

/* Checks that every part lies inside the file and every key inside its part. Free the header even
 * after a failure. */
bool ktx2_read_header(const plane_input *file, ktx2_header *header, host_error *error);
void ktx2_free_header(ktx2_header *header);
/* Start with a zeroed key. False past the last. */
bool ktx2_next_key(const ktx2_header *header, ktx_key *key);

/* What a level's offset is a multiple of. */
uint32_t ktx2_level_alignment(uint32_t scheme, uint32_t block_bytes);
bool ktx2_write(const plane_output *plane, output_file *file, host_error *error);

#endif
