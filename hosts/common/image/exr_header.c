#include "image/exr_header.h"

#include <string.h>

#include "container/container.h"
#include "image/curves.h"
#include "image/framed.h"
#include "system/common.h"
#include "system/file.h"

static int64_t read_bytes(exr_const_context_t context, void *user, void *buffer, uint64_t size,
                          uint64_t offset, exr_stream_error_func_ptr_t report)
{
    (void)context, (void)report;
    exr_header *header = user;
    FILE *stream = header->input.stream;
    monitor_enter(header->stream_lock);
    int64_t count =
        file_seek(stream, offset) ? (int64_t)fread(buffer, 1, (size_t)size, stream) : -1;
    monitor_leave(header->stream_lock);
    return count;
}

static int64_t file_size(exr_const_context_t context, void *user)
{
    (void)context;
    return (int64_t)((exr_header *)user)->input.size;
}

static void stay_silent(exr_const_context_t context, exr_result_t code, const char *message)
{
    (void)context, (void)code, (void)message;
}

const exr_attr_chlist_t *exr_channels_of(const exr_header *header, uint32_t part)
{
    const exr_attr_chlist_t *channels = NULL;
    return exr_get_channels(header->context, (int)part, &channels) == EXR_ERR_SUCCESS ? channels
                                                                                      : NULL;
}

static bool describe_part(exr_header *header, uint32_t index, host_error *error)
{
    const char *path = header->input.path;
    const exr_attr_chlist_t *channels = exr_channels_of(header, index);
    exr_attr_box2i_t window;
    if (!channels || channels->num_channels < 1 ||
        exr_get_data_window(header->context, (int)index, &window))
        return fail(error, CODE_INVALID_FILE, "%s: its header lacks channels or a size", path);
    int64_t width = (int64_t)window.max.x - window.min.x + 1;
    int64_t height = (int64_t)window.max.y - window.min.y + 1;
    if (!image_check_size(path, width, height, error))
        return false;
    if (channels->num_channels > MAX_IMAGE_CHANNELS)
        return fail(error, CODE_UNSUPPORTED, "%s: %d channels are beyond the limit of %d", path,
                    channels->num_channels, MAX_IMAGE_CHANNELS);
    const char **names = allocate_zeroed((size_t)channels->num_channels, sizeof *names, error);
    if (!names)
        return false;
    for (int c = 0; c < channels->num_channels; c++)
        names[c] = channels->entries[c].name.str;
    image_part *part = &header->parts[header->part_count++];
    *part = (image_part){NULL, (uint32_t)width, (uint32_t)height, (uint32_t)channels->num_channels,
                         names};
    if (exr_get_name(header->context, (int)index, &part->name))
        part->name = NULL;
    return true;
}

/* OpenEXR takes a compression that is newer than itself for damage, or for none at all, so its
 * attribute is looked for in the file's bytes. -1 if there is none. */
static int find_newer_compression(const image_input *input)
{
    static const char attribute[] = "compression\0compression\0\1\0\0";
    size_t bytes = input->size < MAX_METADATA_BYTES ? (size_t)input->size : MAX_METADATA_BYTES;
    uint8_t *start = malloc(bytes);
    host_error ignored;
    int found = -1;
    bool ok = start && file_read_at(input->stream, input->path, 0, start, bytes, &ignored);
    for (size_t at = 0; ok && at + sizeof attribute < bytes; at++) {
        if (start[at] == (uint8_t)*attribute &&
            memcmp(start + at, attribute, sizeof attribute) == 0 &&
            start[at + sizeof attribute] >= EXR_COMPRESSION_LAST_TYPE)
            found = start[at + sizeof attribute];
    }
    free(start);
    return found;
}

static bool check_compression(const image_input *input, host_error *error)
{
    enum { HTJ2K_256 = 10, HTJ2K_32 = 11 };
    int compression = find_newer_compression(input);
    if (compression < 0)
        return true;
    if (compression == HTJ2K_256 || compression == HTJ2K_32)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: its HTJ2K compression takes OpenEXR 3.4, and this build has an older one; "
                    "save it with ZIP or PIZ",
                    input->path);
    return fail(error, CODE_UNSUPPORTED,
                "%s: its compression, number %d, is newer than this build's OpenEXR; save it with "
                "ZIP or PIZ",
                input->path, compression);
}

static bool parse_header(exr_header *header, host_error *error)
{
    const char *path = header->input.path;
    exr_context_initializer_t access = EXR_DEFAULT_CONTEXT_INITIALIZER;
    access.user_data = header;
    access.read_fn = read_bytes;
    access.size_fn = file_size;
    access.error_handler_fn = stay_silent;
    int count = 0;
    if (exr_start_read(&header->context, path, &access) || exr_get_count(header->context, &count))
        return fail(error, CODE_INVALID_FILE, "%s: its EXR header is truncated or damaged", path);
    if (count > MAX_IMAGE_PARTS)
        return fail(error, CODE_UNSUPPORTED, "%s: %d parts are beyond the limit of %d", path, count,
                    MAX_IMAGE_PARTS);
    header->parts = allocate_zeroed((size_t)count, sizeof(image_part), error);
    bool ok = header->parts != NULL;
    for (uint32_t i = 0; ok && i < (uint32_t)count; i++)
        ok = describe_part(header, i, error);
    return ok;
}

/* It takes over the stream, even if it fails. */
static exr_header *open_header(const image_input *input, host_error *error)
{
    exr_header *header = allocate_zeroed(1, sizeof *header, error);
    if (!header) {
        (void)fclose(input->stream);
        return NULL;
    }
    header->input = *input;
    header->stream_lock = monitor_create();
    if ((header->stream_lock || fail_memory(error)) && check_compression(input, error) &&
        parse_header(header, error))
        return header;
    exr_header_close(header);
    return NULL;
}

void exr_header_close(exr_header *header)
{
    for (uint32_t i = 0; i < header->part_count; i++)
        free((void *)header->parts[i].channel_names);
    free(header->parts);
    if (header->context)
        exr_finish(&header->context);
    monitor_destroy(header->stream_lock);
    (void)fclose(header->input.stream);
    free(header);
}

/* The parts of a file must agree on these, so the first one speaks for all. */
static void tag_colours(const exr_header *header, image_tags *tags)
{
    exr_attr_chromaticities_t xy;
    const char *name = NULL;
    int32_t is_aces = 0;
    if (!exr_attr_get_chromaticities(header->context, 0, "chromaticities", &xy))
        tag_by_xy(tags, (double[]){xy.red_x, xy.red_y, xy.green_x, xy.green_y, xy.blue_x, xy.blue_y,
                                   xy.white_x, xy.white_y});
    if (!exr_attr_get_int(header->context, 0, "acesImageContainerFlag", &is_aces) && is_aces)
        tag_by_colour_space(tags, "ACES2065-1");
    if (!exr_attr_get_string(header->context, 0, "colorInteropID", NULL, &name) && name)
        tag_by_colour_space(tags, name);
}

static image_frame frame_of(const exr_header *header, uint32_t part)
{
    exr_attr_box2i_t data, display;
    if (exr_get_data_window(header->context, (int)part, &data) ||
        exr_get_display_window(header->context, (int)part, &display))
        return (image_frame){0};
    return (image_frame){(int64_t)display.max.x - display.min.x + 1,
                         (int64_t)display.max.y - display.min.y + 1,
                         (int64_t)data.min.x - display.min.x, (int64_t)data.min.y - display.min.y};
}

/* Takes over `image`. */
static image_file *apply_header(const exr_header *header, image_file *image, host_error *error)
{
    image_frame *frames = allocate_zeroed(image->part_count, sizeof *frames, error);
    if (!frames) {
        image_close(image);
        return NULL;
    }
    tag_colours(header, &image->tags);
    for (uint32_t i = 0; i < image->part_count; i++)
        frames[i] = frame_of(header, i);
    image = image_framed(image, frames, error);
    free(frames);
    return image;
}

image_file *image_from_exr(const image_input *input, host_error *error)
{
    exr_header *header = open_header(input, error);
    if (!header)
        return NULL;
    image_file *image = exr_is_common(header)       ? exr_open_common(header, error)
                        : exr_is_subsampled(header) ? exr_open_subsampled(header, error)
                                                    : exr_open_general(header, error);
    if (image)
        return apply_header(header, image, error);
    exr_header_close(header);
    return NULL;
}

image_file *image_with_exr_header(image_file *image, host_error *error)
{
    image_input input = {.path = image->path};
    input.stream = file_open(input.path, &input.size, error);
    exr_header *header = input.stream ? open_header(&input, error) : NULL;
    if (!header) {
        image_close(image);
        return NULL;
    }
    image = apply_header(header, image, error);
    exr_header_close(header);
    return image;
}
