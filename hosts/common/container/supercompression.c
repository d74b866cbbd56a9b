#include "container/supercompression.h"

#include <stdlib.h>
#include <zlib.h>
#include <zstd.h>

enum {
    BUFFER_BYTES = 1 << 15,
    /* Levels above 19 would take a window of up to 128 MiB, and several times that in tables. */
    ULTRA_LEVEL = 20,
    ULTRA_WINDOW_LOG = 23
};

typedef struct packer {
    ZSTD_CCtx *context;
    output_file *file;
    const char *path;
    uint64_t bytes_left;
} packer;

static bool pack_piece(void *user, const uint8_t *data, size_t bytes, host_error *error)
{
    packer *job = user;
    job->bytes_left -= bytes;
    ZSTD_EndDirective directive = job->bytes_left ? ZSTD_e_continue : ZSTD_e_end;
    ZSTD_inBuffer in = {data, bytes, 0};
    size_t unflushed;
    do {
        uint8_t buffer[BUFFER_BYTES];
        ZSTD_outBuffer out = {buffer, sizeof buffer, 0};
        unflushed = ZSTD_compressStream2(job->context, &out, &in, directive);
        if (ZSTD_isError(unflushed))
            return fail(error, CODE_RUNTIME, "%s: zstd failed: %s", job->path,
                        ZSTD_getErrorName(unflushed));
        if (!output_write(job->file, buffer, out.pos, error))
            return false;
    } while (directive == ZSTD_e_end ? unflushed > 0 : in.pos < in.size);
    return true;
}

bool pack_zstd(const plane_output *plane, uint64_t offset, uint64_t bytes, output_file *file,
               host_error *error)
{
    packer job = {ZSTD_createCCtx(), file, plane->path, bytes};
    if (!job.context)
        return fail_memory(error);
    (void)ZSTD_CCtx_setParameter(job.context, ZSTD_c_compressionLevel, plane->options->zstd_level);
    (void)ZSTD_CCtx_setParameter(job.context, ZSTD_c_checksumFlag, 1);
    if (plane->options->zstd_level >= ULTRA_LEVEL)
        (void)ZSTD_CCtx_setParameter(job.context, ZSTD_c_windowLog, ULTRA_WINDOW_LOG);
    (void)ZSTD_CCtx_setPledgedSrcSize(job.context, bytes);
    bool ok = spool_stream(plane->blocks, offset, bytes, pack_piece, &job, error);
    (void)ZSTD_freeCCtx(job.context);
    return ok;
}

/* One call of a decompressor. */
typedef struct unpack_step {
    uint8_t *in, *out; /* `out` has BUFFER_BYTES */
    size_t in_bytes, consumed, produced;
    bool at_end; /* of a frame */
} unpack_step;

/* Returns NULL, or what is wrong with the data. */
typedef const char *(*decompressor)(void *context, unpack_step *step);

static bool refuse_level(const plane_input *file, uint32_t level, const char *cause,
                         host_error *error)
{
    return fail(error, CODE_INVALID_FILE, "%s: level %u is damaged: %s", file->path, level, cause);
}

static bool unpack(plane_input *file, uint32_t level, decompressor run, void *context, spool *to,
                   host_error *error)
{
    const stored_level *stored = &file->levels[level];
    uint64_t wanted = stored->layer_stride * file->shape.layers, read = 0, written = 0;
    uint8_t packed[BUFFER_BYTES], plain[BUFFER_BYTES];
    unpack_step step = {.in = packed, .out = plain};
    while (!step.at_end || step.in_bytes || read < stored->packed_bytes) {
        if (!step.in_bytes) {
            uint64_t left = stored->packed_bytes - read;
            step.in = packed;
            step.in_bytes = left < BUFFER_BYTES ? (size_t)left : BUFFER_BYTES;
            if (!file_read_at(file->stream, file->path, stored->offset + read, packed,
                              step.in_bytes, error))
                return false;
            read += step.in_bytes;
        }
        const char *fault = run(context, &step);
        if (fault || (!step.consumed && !step.produced))
            return refuse_level(file, level, fault ? fault : "its stream ends wrongly", error);
        if (step.produced > wanted - written)
            return refuse_level(file, level, "it unpacks to more than its size", error);
        if (to && !spool_write(to, written, plain, step.produced, error))
            return false;
        written += step.produced;
        step.in += step.consumed;
        step.in_bytes -= step.consumed;
    }
    return written == wanted ||
           refuse_level(file, level, "it unpacks to less than its size", error);
}

static const char *run_zstd(void *context, unpack_step *step)
{
    ZSTD_inBuffer in = {step->in, step->in_bytes, 0};
    ZSTD_outBuffer out = {step->out, BUFFER_BYTES, 0};
    size_t result = ZSTD_decompressStream(context, &out, &in);
    step->consumed = in.pos;
    step->produced = out.pos;
    step->at_end = result == 0;
    return ZSTD_isError(result) ? ZSTD_getErrorName(result) : NULL;
}

bool unpack_zstd(plane_input *file, uint32_t level, spool *to, host_error *error)
{
    ZSTD_DCtx *context = ZSTD_createDCtx();
    bool ok = context ? unpack(file, level, run_zstd, context, to, error) : fail_memory(error);
    (void)ZSTD_freeDCtx(context);
    return ok;
}

static const char *run_zlib(void *context, unpack_step *step)
{
    z_stream *stream = context;
    stream->next_in = step->in;
    stream->avail_in = (uInt)step->in_bytes;
    stream->next_out = step->out;
    stream->avail_out = BUFFER_BYTES;
    int result = inflate(stream, Z_NO_FLUSH);
    step->consumed = step->in_bytes - stream->avail_in;
    step->produced = BUFFER_BYTES - stream->avail_out;
    step->at_end = result == Z_STREAM_END;
    return result == Z_OK || result == Z_STREAM_END || result == Z_BUF_ERROR ? NULL
                                                                             : zError(result);
}

bool unpack_zlib(plane_input *file, uint32_t level, spool *to, host_error *error)
{
    z_stream stream = {0};
    if (inflateInit(&stream) != Z_OK)
        return fail_memory(error);
    bool ok = unpack(file, level, run_zlib, &stream, to, error);
    (void)inflateEnd(&stream);
    return ok;
}
