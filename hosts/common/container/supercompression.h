/* KTX2's lossless compression of whole levels, as streams. */
#ifndef LM_HOST_CONTAINER_SUPERCOMPRESSION_H
#define LM_HOST_CONTAINER_SUPERCOMPRESSION_H

#include "container/plane_file.h"

/* Writes a range of the plane's blocks as one frame. */
bool pack_zstd(const plane_output *plane, uint64_t offset, uint64_t bytes, output_file *file,
               host_error *error);

/* Both refuse a level that unpacks to another size than its shape's. With a NULL spool they only
 * check it. */
bool unpack_zstd(plane_input *file, uint32_t level, spool *to, host_error *error);
bool unpack_zlib(plane_input *file, uint32_t level, spool *to, host_error *error);

#endif
