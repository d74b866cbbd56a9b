/* Bytes with random access: in memory if they are few, or else in a scratch file. */
#ifndef LM_HOST_CONTAINER_SPOOL_H
#define LM_HOST_CONTAINER_SPOOL_H

#include "system/file.h"

typedef struct spool spool;

/* Messages name `path`, which must outlive the spool. An output's scratch file goes beside it,
 * because the temporary folder may be memory too. */
spool *spool_open(uint64_t bytes, const char *path, bool is_output, host_error *error);
/* The same, with the caller's idea of how many bytes are few. */
spool *spool_open_within(uint64_t bytes, uint64_t memory_limit, const char *path, bool is_output,
                         host_error *error);
bool spool_write(spool *store, uint64_t offset, const void *data, size_t bytes, host_error *error);
bool spool_read(spool *store, uint64_t offset, void *data, size_t bytes, host_error *error);

/* Hands a range to `take`, in pieces of any size. */
typedef bool (*spool_consumer)(void *user, const uint8_t *data, size_t bytes, host_error *error);
bool spool_stream(spool *store, uint64_t offset, uint64_t bytes, spool_consumer take, void *user,
                  host_error *error);
bool spool_copy(spool *store, uint64_t offset, uint64_t bytes, output_file *to, host_error *error);

/* NULL is allowed. */
void spool_close(spool *store);

#endif
