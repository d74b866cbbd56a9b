/* WebP, through a library that takes only whole images. The metadata is a RIFF chunk of its own. */
#include <stdlib.h>
#include <string.h>
#include <webp/decode.h>
#include <webp/encode.h>
#include <webp/mux.h>

#include "container/bytes.h"
#include "container/plane_file.h"

enum { RIFF_HEADER_BYTES = 12, CHUNK_HEADER_BYTES = 8, FEATURE_BYTES = 30, PIECE_BYTES = 1 << 15 };

static bool fill_picture(const plane_output *plane, WebPPicture *picture, host_error *error)
{
    uint32_t channels = plane->storage->channels;
    size_t row_bytes = (size_t)plane->shape.width * channels;
    picture->use_argb = 1;
    picture->width = (int)plane->shape.width;
    picture->height = (int)plane->shape.height;
    uint8_t *row = WebPPictureAlloc(picture) ? malloc(row_bytes) : NULL;
    if (!row)
        return fail_memory(error);
    bool ok = true;
    for (size_t y = 0; ok && y < plane->shape.height; y++) {
        ok = spool_read(plane->blocks, y * row_bytes, row, row_bytes, error);
        uint32_t *argb = picture->argb + y * (size_t)picture->argb_stride;
        for (const uint8_t *texel = row; ok && texel < row + row_bytes; texel += channels) {
            uint32_t alpha = channels == 4 ? texel[3] : 0xFF;
            *argb++ = alpha << 24 | (uint32_t)texel[0] << 16 | (uint32_t)texel[1] << 8 | texel[2];
        }
    }
    free(row);
    return ok;
}

static bool encode_picture(const plane_output *plane, WebPMemoryWriter *encoded, host_error *error)
{
    WebPConfig config;
    WebPPicture picture;
    if (!WebPConfigInit(&config) || !WebPPictureInit(&picture))
        return fail(error, CODE_RUNTIME, "%s: libwebp is of another version", plane->path);
    config.exact = 1; /* Alpha is data, so the colour under alpha 0 counts. */
    config.lossless = !plane->options->lossy_quality;
    if (!config.lossless) {
        config.quality = (float)plane->options->lossy_quality;
        config.use_sharp_yuv = 1;
    }
    picture.writer = WebPMemoryWrite;
    picture.custom_ptr = encoded;
    bool ok = fill_picture(plane, &picture, error) &&
              (WebPEncode(&config, &picture) ||
               fail(error, CODE_RUNTIME, "%s: libwebp failed with code %d; write a .png",
                    plane->path, picture.error_code));
    WebPPictureFree(&picture);
    return ok;
}

static bool write_with_metadata(const WebPData *image, const char *metadata, output_file *file,
                                host_error *error)
{
    WebPData chunk = {(const uint8_t *)metadata, strlen(metadata)}, whole = {0};
    WebPMux *mux = WebPMuxCreate(image, 0);
    bool assembled = mux && WebPMuxSetChunk(mux, METADATA_FOUR_CC, &chunk, 0) == WEBP_MUX_OK &&
                     WebPMuxAssemble(mux, &whole) == WEBP_MUX_OK;
    bool ok = assembled ? output_write(file, whole.bytes, whole.size, error) : fail_memory(error);
    WebPDataClear(&whole);
    WebPMuxDelete(mux);
    return ok;
}

static bool write_webp(const plane_output *plane, output_file *file, host_error *error)
{
    WebPMemoryWriter encoded;
    WebPMemoryWriterInit(&encoded);
    bool ok = encode_picture(plane, &encoded, error);
    WebPData image = {encoded.mem, encoded.size};
    if (ok)
        ok = plane->metadata ? write_with_metadata(&image, plane->metadata, file, error)
                             : output_write(file, image.bytes, image.size, error);
    WebPMemoryWriterClear(&encoded);
    return ok;
}

static bool refuse_damaged(const plane_input *file, host_error *error)
{
    return fail(error, CODE_INVALID_FILE, "%s: the WebP data is damaged or cut short", file->path);
}

/* Walks the chunks as far as ours, and loads it. */
static bool read_chunks(plane_input *file, host_error *error)
{
    uint8_t header[CHUNK_HEADER_BYTES];
    if (!file_read_at(file->stream, file->path, 0, header, sizeof header, error))
        return false;
    uint64_t end = CHUNK_HEADER_BYTES + (uint64_t)load_u32(header + 4);
    if (end > file->file_bytes)
        return refuse_damaged(file, error);
    for (uint64_t at = RIFF_HEADER_BYTES; at < end;) {
        if (!file_read_at(file->stream, file->path, at, header, sizeof header, error))
            return false;
        at += sizeof header;
        uint32_t bytes = load_u32(header + 4);
        if (!range_fits(at, bytes, end))
            return refuse_damaged(file, error);
        if (memcmp(header, METADATA_FOUR_CC, 4) == 0)
            return plane_input_load_metadata(file, at, bytes, error);
        at += round_up_to(bytes, 2);
    }
    return true;
}

static bool feed_decoder(plane_input *file, WebPIDecoder *decoder, host_error *error)
{
    VP8StatusCode status = VP8_STATUS_SUSPENDED;
    for (uint64_t at = 0; status == VP8_STATUS_SUSPENDED && at < file->file_bytes;
         at += PIECE_BYTES) {
        uint8_t piece[PIECE_BYTES];
        uint64_t left = file->file_bytes - at;
        size_t bytes = left < PIECE_BYTES ? (size_t)left : PIECE_BYTES;
        if (!file_read_at(file->stream, file->path, at, piece, bytes, error))
            return false;
        status = WebPIAppend(decoder, piece, bytes);
    }
    if (status == VP8_STATUS_OUT_OF_MEMORY)
        return fail_memory(error);
    return status == VP8_STATUS_OK || refuse_damaged(file, error);
}

static bool unpack_webp(plane_input *file, uint32_t level, spool *to, host_error *error)
{
    uint32_t channels = file->storage->channels;
    size_t bytes = (size_t)layer_bytes(file->storage, &file->shape, level);
    uint8_t *texels = calloc(bytes, 1);
    WebPIDecoder *decoder = texels ? WebPINewRGB(channels == 4 ? MODE_RGBA : MODE_RGB, texels,
                                                 bytes, (int)(file->shape.width * channels))
                                   : NULL;
    bool ok = decoder
                  ? feed_decoder(file, decoder, error) && spool_write(to, 0, texels, bytes, error)
                  : fail_memory(error);
    WebPIDelete(decoder);
    free(texels);
    return ok;
}

static bool read_webp(const lm_plugin_v1 *plugin, plane_input *file, host_error *error)
{
    uint8_t start[FEATURE_BYTES];
    size_t bytes = file->file_bytes < sizeof start ? (size_t)file->file_bytes : sizeof start;
    if (!read_chunks(file, error) ||
        !file_read_at(file->stream, file->path, 0, start, bytes, error))
        return false;
    int width = 0, height = 0;
    if (!WebPGetInfo(start, bytes, &width, &height) || width > WEBP_MAX_DIMENSION ||
        height > WEBP_MAX_DIMENSION)
        return refuse_damaged(file, error);
    file->unpack = unpack_webp;
    return plane_input_set_image(plugin, file, (uint32_t)width, (uint32_t)height, 4, error);
}

/* Our chunk is the last, so a damaged file may well have had one. */
static bool webp_has_metadata(plane_input *file)
{
    host_error ignored;
    return !read_chunks(file, &ignored) || file->metadata;
}

const container_type webp_container = {.name = "WebP",
                                       .extensions = {".webp"},
                                       .signature = "RIFF????WEBP",
                                       .max_side = WEBP_MAX_DIMENSION,
                                       .is_image = true,
                                       .shares_codes = true,
                                       .loss = LOSS_ON_REQUEST,
                                       .code_of = image_code_of,
                                       .write = write_webp,
                                       .read_header = read_webp,
                                       .has_metadata = webp_has_metadata};
