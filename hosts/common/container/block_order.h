/* Moves rows of blocks to and from the order in which GPUs and files hold a level. */
#ifndef LM_HOST_CONTAINER_BLOCK_ORDER_H
#define LM_HOST_CONTAINER_BLOCK_ORDER_H

#include "container/container.h"

typedef struct block_rows {
    const lm_plugin_v1 *plugin;
    const lm_codec *codec;
    const lm_storage_info *storage;
    const texture_shape *shape; /* of the plane's file */
    uint32_t plane, level, layer, first_row, rows;
} block_rows;

/* Reads or writes bytes at an offset within the rows' layer. */
typedef bool (*block_transfer)(void *user, uint64_t offset, uint8_t *data, size_t bytes,
                               host_error *error);

/* Both refuse rows that lie outside the texture. */
bool store_block_rows(const block_rows *rows, const uint8_t *blocks, block_transfer write,
                      void *user, host_error *error);
bool load_block_rows(const block_rows *rows, uint8_t *blocks, block_transfer read, void *user,
                     host_error *error);

#endif
