/* What the two versions of KTX share: their key/value data, and how they count. */
#ifndef LM_HOST_CONTAINER_KTX_H
#define LM_HOST_CONTAINER_KTX_H

#include "container/plane_file.h"

#define KTX_ORIENTATION_KEY "KTXorientation"

typedef struct text_key {
    const char *name, *value; /* a NULL value leaves it out */
} text_key;

uint32_t ktx_keys_bytes(const text_key *keys, size_t count);
bool ktx_write_keys(const text_key *keys, size_t count, output_file *file, host_error *error);

/* `part` names the range in a message. */
bool ktx_check_inside(const plane_input *file, const char *part, uint64_t offset, uint64_t bytes,
                      host_error *error);
/* Reads at most MAX_METADATA_BYTES, and adds a NUL. Free *data even after a failure. */
bool ktx_read_part(const plane_input *file, const char *part, uint32_t offset, uint32_t bytes,
                   uint8_t **data, host_error *error);

typedef struct ktx_keys {
    const uint8_t *data;
    uint32_t bytes;
    bool is_big_endian;
} ktx_keys;

typedef struct ktx_key {
    const char *name;
    const uint8_t *value;
    size_t value_bytes;
    size_t next; /* the offset of the next key */
} ktx_key;

/* Start with a zeroed key. False past the last. */
bool ktx_next_key(const ktx_keys *keys, ktx_key *key);
bool ktx_check_keys(const ktx_keys *keys, const char *path, host_error *error);
/* Call it after ktx_take_shape. */
bool ktx_take_keys(const ktx_keys *keys, plane_input *file, host_error *error);

/* As a header states them: 0 has a meaning of its own. */
typedef struct ktx_counts {
    uint32_t width, height, depth, layers, faces, levels;
} ktx_counts;

/* A cube map's faces count as layers. */
bool ktx_take_shape(const ktx_counts *counts, plane_input *file, host_error *error);

#endif
