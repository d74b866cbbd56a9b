#include "container/spool.h"

#include <stdlib.h>
#include <string.h>

#include "container/bytes.h"

enum { MAX_BYTES_IN_MEMORY = 2 << 20, PIECE_BYTES = 1 << 17 };

struct spool {
    const char *path;
    uint64_t bytes;
    uint8_t *memory;
    FILE *scratch;
};

spool *spool_open(uint64_t bytes, const char *path, bool is_output, host_error *error)
{
    return spool_open_within(bytes, MAX_BYTES_IN_MEMORY, path, is_output, error);
}

spool *spool_open_within(uint64_t bytes, uint64_t memory_limit, const char *path, bool is_output,
                         host_error *error)
{
    spool *store = calloc(1, sizeof *store);
    if (!store) {
        fail_memory(error);
        return NULL;
    }
    store->path = path;
    store->bytes = bytes;
    if (bytes <= memory_limit)
        store->memory = calloc((size_t)bytes, 1);
    if (!store->memory)
        store->scratch = file_open_scratch(is_output ? path : NULL, error);
    if (store->memory || store->scratch)
        return store;
    free(store);
    return NULL;
}

static bool check_range(const spool *store, uint64_t offset, size_t bytes, host_error *error)
{
    return range_fits(offset, bytes, store->bytes) ||
           fail(error, CODE_RUNTIME, "%s: blocks lie outside the texture", store->path);
}

bool spool_write(spool *store, uint64_t offset, const void *data, size_t bytes, host_error *error)
{
    if (!check_range(store, offset, bytes, error))
        return false;
    if (store->memory) {
        memcpy(store->memory + offset, data, bytes);
        return true;
    }
    return (file_seek(store->scratch, offset) && fwrite(data, 1, bytes, store->scratch) == bytes &&
            fflush(store->scratch) == 0) ||
           fail_errno(error, store->path, "write its scratch file");
}

bool spool_read(spool *store, uint64_t offset, void *data, size_t bytes, host_error *error)
{
    if (!check_range(store, offset, bytes, error))
        return false;
    if (!store->memory)
        return file_read_at(store->scratch, store->path, offset, data, bytes, error);
    memcpy(data, store->memory + offset, bytes);
    return true;
}

bool spool_stream(spool *store, uint64_t offset, uint64_t bytes, spool_consumer take, void *user,
                  host_error *error)
{
    uint8_t *piece = malloc(PIECE_BYTES);
    if (!piece)
        return fail_memory(error);
    bool ok = true;
    for (uint64_t done = 0; ok && done < bytes; done += PIECE_BYTES) {
        size_t size = bytes - done < PIECE_BYTES ? (size_t)(bytes - done) : PIECE_BYTES;
        ok = spool_read(store, offset + done, piece, size, error) && take(user, piece, size, error);
    }
    free(piece);
    return ok;
}

static bool write_piece(void *file, const uint8_t *data, size_t bytes, host_error *error)
{
    return output_write(file, data, bytes, error);
}

bool spool_copy(spool *store, uint64_t offset, uint64_t bytes, output_file *to, host_error *error)
{
    return spool_stream(store, offset, bytes, write_piece, to, error);
}

void spool_close(spool *store)
{
    if (!store)
        return;
    if (store->scratch)
        (void)fclose(store->scratch);
    free(store->memory);
    free(store);
}
