#include "exr/header.h"

#include <stdlib.h>
#include <string.h>

#include "container/bytes.h"
#include "image/image.h"

enum {
    EXR_SIGNATURE = 20000630,
    EXR_VERSION = 2,
    FLAG_TILED = 0x200,
    FLAG_DEEP = 0x800,
    FLAG_MULTIPART = 0x1000,
    CHANNEL_FIELD_BYTES = 16,
    MAX_CHUNK_BYTES = 1 << 26,
    MAX_BAND_SAMPLES = 1 << 26
};

static const struct {
    uint32_t rows;
    const char *obstacle;
} COMPRESSIONS[] = {{1, NULL},
                    {1, NULL},
                    {1, NULL},
                    {16, NULL},
                    {32, NULL},
                    {16, "PXR24 compression"},
                    {32, "B44 compression"},
                    {32, "B44A compression"},
                    {32, "DWAA compression"},
                    {256, "DWAB compression"}};

typedef struct parser {
    exr_file *file;
    uint64_t at;
    host_error *error;
    exr_part *part;
    uint32_t stated_chunks;
} parser;

bool refuse_exr(const exr_file *file, const char *fault, host_error *error)
{
    return fail(error, CODE_INVALID_FILE, "%s: damaged EXR file: %s", file->path, fault);
}

static bool refuse(const parser *in, const char *fault)
{
    return refuse_exr(in->file, fault, in->error);
}

static bool take(parser *in, void *data, size_t bytes)
{
    in->at += bytes;
    return file_read_at(in->file->stream, in->file->path, in->at - bytes, data, bytes, in->error);
}

static bool take_name(parser *in, char name[EXR_NAME_BYTES])
{
    uint64_t left = in->file->bytes - in->at;
    size_t bytes = left < EXR_NAME_BYTES ? (size_t)left : EXR_NAME_BYTES;
    if (!file_read_at(in->file->stream, in->file->path, in->at, name, bytes, in->error))
        return false;
    if (!memchr(name, 0, bytes))
        return refuse(in, bytes < EXR_NAME_BYTES ? "its header is cut short" : "a name has no end");
    in->at += strlen(name) + 1;
    return true;
}

static bool add_channel(parser *in, EXRChannelInfo *channel)
{
    exr_part *part = in->part;
    uint8_t fields[CHANNEL_FIELD_BYTES];
    if (!take(in, fields, sizeof fields))
        return false;
    uint32_t type = load_u32(fields);
    if (type > TINYEXR_PIXELTYPE_FLOAT)
        return refuse(in, "a channel has an unknown type");
    if (type == TINYEXR_PIXELTYPE_UINT)
        in->file->obstacle = "UINT channels";
    if (load_u32(fields + 8) != 1 || load_u32(fields + 12) != 1)
        in->file->obstacle = "subsampled channels";
    if (part->channel_count == MAX_IMAGE_CHANNELS)
        return fail(in->error, CODE_UNSUPPORTED, "%s: has more than the limit of %d channels",
                    in->file->path, MAX_IMAGE_CHANNELS);
    EXRChannelInfo *grown = realloc(part->channels, (part->channel_count + 1) * sizeof *grown);
    if (!grown)
        return fail_memory(in->error);
    channel->pixel_type = (int)type;
    channel->x_sampling = channel->y_sampling = 1;
    grown[part->channel_count++] = *channel;
    part->channels = grown;
    part->texel_bytes += type == TINYEXR_PIXELTYPE_HALF ? 2 : 4;
    return true;
}

static bool read_channels(parser *in, uint32_t bytes)
{
    for (uint64_t end = in->at + bytes; in->at < end;) {
        EXRChannelInfo channel = {0};
        if (!take_name(in, channel.name))
            return false;
        if (!*channel.name)
            return true;
        if (!add_channel(in, &channel))
            return false;
    }
    return refuse(in, "its channel list has no end");
}

static bool take_window(parser *in, const uint8_t *value)
{
    int64_t box[4];
    for (size_t i = 0; i < 4; i++)
        box[i] = (int32_t)load_u32(value + 4 * i);
    int64_t width = box[2] - box[0] + 1, height = box[3] - box[1] + 1;
    if (!image_check_size(in->file->path, width, height, in->error))
        return false;
    in->part->top = (int32_t)box[1];
    in->part->width = (uint32_t)width;
    in->part->height = (uint32_t)height;
    return true;
}

static bool read_value(parser *in, const char *name, uint32_t bytes)
{
    if (strcmp(name, "channels") == 0)
        return read_channels(in, bytes);
    exr_part *part = in->part;
    uint8_t value[EXR_NAME_BYTES] = {0};
    if (bytes < sizeof value && !take(in, value, bytes))
        return false;
    if (strcmp(name, "dataWindow") == 0 && bytes == 16)
        return take_window(in, value);
    if (strcmp(name, "compression") == 0 && bytes == 1) {
        part->compression = value[0];
    } else if (strcmp(name, "tiles") == 0 && bytes == 9) {
        part->chunk_width = load_u32(value);
        part->chunk_height = load_u32(value + 4);
    } else if (strcmp(name, "chunkCount") == 0 && bytes == 4) {
        in->stated_chunks = load_u32(value);
    } else if (strcmp(name, "name") == 0) {
        memcpy(part->name, value, sizeof value);
    } else if (strcmp(name, "type") == 0 && in->file->is_multipart) {
        part->is_tiled = strcmp((const char *)value, "tiledimage") == 0;
    }
    return true;
}

static bool read_attributes(parser *in)
{
    char name[EXR_NAME_BYTES], type[EXR_NAME_BYTES];
    while (take_name(in, name)) {
        uint8_t size[4];
        if (!*name)
            return true;
        if (!take_name(in, type) || !take(in, size, sizeof size))
            return false;
        uint64_t end = in->at + load_u32(size);
        if (end > in->file->bytes)
            return refuse(in, "its header is cut short");
        if (!read_value(in, name, load_u32(size)))
            return false;
        in->at = end;
    }
    return false;
}

static bool lay_out_chunks(parser *in)
{
    exr_part *part = in->part;
    if (!part->channel_count || !part->width || part->compression < 0)
        return refuse(in, "its header lacks the channels, the data window or the compression");
    if ((size_t)part->compression >= sizeof COMPRESSIONS / sizeof *COMPRESSIONS) {
        in->file->obstacle = "an unknown compression";
        return true;
    }
    if (!part->is_tiled) {
        part->chunk_width = part->width;
        part->chunk_height = COMPRESSIONS[part->compression].rows;
    }
    if (!part->chunk_width || !part->chunk_height)
        return refuse(in, "its tiles have no size");
    part->chunk_width = part->chunk_width < part->width ? part->chunk_width : part->width;
    part->chunk_height = part->chunk_height < part->height ? part->chunk_height : part->height;
    part->chunk_columns = (part->width - 1) / part->chunk_width + 1;
    part->chunk_rows = (part->height - 1) / part->chunk_height + 1;

    /* tinyexr ends the process if it runs out of memory. */
    if ((uint64_t)part->chunk_width * part->chunk_height * part->texel_bytes > MAX_CHUNK_BYTES ||
        (uint64_t)part->width * part->chunk_height * part->channel_count > MAX_BAND_SAMPLES)
        in->file->obstacle = "chunks this large";
    if (COMPRESSIONS[part->compression].obstacle)
        in->file->obstacle = COMPRESSIONS[part->compression].obstacle;
    return true;
}

/* Table offsets count from the end of the headers until that is known. */
static bool read_part(parser *in, bool is_tiled, uint64_t *tables_bytes)
{
    exr_file *file = in->file;
    if (file->part_count == MAX_IMAGE_PARTS)
        return fail(in->error, CODE_UNSUPPORTED, "%s: has more than the limit of %d parts",
                    file->path, MAX_IMAGE_PARTS);
    exr_part *grown = realloc(file->parts, (file->part_count + 1) * sizeof *grown);
    if (!grown)
        return fail_memory(in->error);
    file->parts = grown;
    in->part = &grown[file->part_count++];
    *in->part = (exr_part){.compression = -1, .is_tiled = is_tiled, .table_offset = *tables_bytes};
    in->stated_chunks = 0;
    if (!read_attributes(in) || !lay_out_chunks(in))
        return false;
    uint64_t needed = (uint64_t)in->part->chunk_columns * in->part->chunk_rows;
    if (file->is_multipart && in->stated_chunks < needed)
        return refuse(in, "a part has too few chunks for its size");
    *tables_bytes += 8 * (file->is_multipart ? in->stated_chunks : needed);
    return true;
}

bool has_exr_signature(FILE *stream)
{
    uint8_t start[4];
    return file_seek(stream, 0) && fread(start, 1, sizeof start, stream) == sizeof start &&
           load_u32(start) == EXR_SIGNATURE;
}

bool read_exr_headers(exr_file *file, host_error *error)
{
    parser in = {.file = file, .error = error};
    uint8_t start[8];
    if (!take(&in, start, sizeof start))
        return false;
    uint32_t flags = load_u32(start + 4);
    if ((flags & 0xFF) != EXR_VERSION || (flags & FLAG_DEEP)) {
        file->obstacle = flags & FLAG_DEEP ? "deep data" : "an unknown version of the format";
        return true;
    }
    file->is_multipart = flags & FLAG_MULTIPART;
    uint64_t tables_bytes = 0;
    uint8_t next = 0;
    do {
        if (!read_part(&in, flags & FLAG_TILED, &tables_bytes) ||
            (file->is_multipart && !file_read_at(file->stream, file->path, in.at, &next, 1, error)))
            return false;
    } while (next);
    in.at += file->is_multipart;
    for (uint32_t i = 0; i < file->part_count; i++)
        file->parts[i].table_offset += in.at;
    return range_fits(in.at, tables_bytes, file->bytes) ||
           refuse(&in, "it is too short for the size that it claims");
}

void free_exr_headers(exr_file *file)
{
    for (uint32_t i = 0; i < file->part_count; i++)
        free(file->parts[i].channels);
    free(file->parts);
    file->parts = NULL;
    file->part_count = 0;
}
