/* Godot 4's CompressedTexture2DArray. Godot stops reading after the last layer, so our metadata
 * follows that: a mark, its length and the text. */
#include <string.h>

#include "container/bytes.h"
#include "container/plane_file.h"
#include "system/common.h"

#define SIGNATURE "GSTL"

/* The file's header and each layer's, as 32-bit words. */
enum { WORD_SIGNATURE, WORD_VERSION, WORD_LAYERS, WORD_KIND, HEADER_WORDS = 9 };
enum { WORD_PACKING, WORD_SIDES, WORD_SMALLER_LEVELS, WORD_FORMAT, LAYER_WORDS };
enum { WORD_MARK, WORD_METADATA_BYTES, TRAILER_WORDS };

enum { VERSION = 1, KIND_ARRAY = 0, PACKING_NONE = 0 };
enum { HEADER_BYTES = 4 * HEADER_WORDS, LAYER_BYTES = 4 * LAYER_WORDS };

/* Godot's Image.Format. A LightmapGI samples nothing but linear light, so we write only the
 * formats that hold that. Godot 4.6 fails to load its own ASTC 8x8 HDR. */
static const struct godot_format {
    uint32_t code, vk_format;
    bool is_written;
} formats[] = {
    {2, 9, false},    {3, 16, false},          {4, 23, false},   {5, 37, false},
    {8, 100, false},  {9, 103, false},         {10, 106, false}, {11, 109, false},
    {12, 76, false},  {13, 83, false},         {14, 90, false},  {15, 97, true},
    {16, 123, true},  {17, 131, false},        {18, 135, false}, {19, 137, false},
    {20, 139, false}, {21, 141, false},        {22, 145, false}, {23, 144, true},
    {24, 143, true},  {25, 147, false},        {26, 153, false}, {28, 155, false},
    {30, 147, false}, {31, 151, false},        {35, 157, false}, {36, 1000066000, true},
    {37, 171, false}, {38, 1000066007, false},
};

static uint32_t godot_format_of(const lm_storage_info *storage)
{
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].is_written && formats[i].vk_format == storage->vk_format)
            return formats[i].code;
    }
    return 0;
}

static bool write_trailer(const char *metadata, output_file *file, host_error *error)
{
    const uint32_t words[TRAILER_WORDS] = {four_cc(METADATA_FOUR_CC), (uint32_t)strlen(metadata)};
    return write_words(words, TRAILER_WORDS, file, error) &&
           output_write(file, metadata, words[WORD_METADATA_BYTES], error);
}

static bool write_ctexarray(const plane_output *plane, output_file *file, host_error *error)
{
    const texture_shape *shape = &plane->shape;
    const uint32_t header[HEADER_WORDS] = {four_cc(SIGNATURE), VERSION, shape->layers, KIND_ARRAY};
    const uint32_t each[LAYER_WORDS] = {PACKING_NONE, shape->width | shape->height << 16,
                                        shape->levels - 1, godot_format_of(plane->storage)};
    bool ok = write_words(header, HEADER_WORDS, file, error);
    for (uint32_t layer = 0; ok && layer < shape->layers; layer++)
        ok = write_words(each, LAYER_WORDS, file, error) && write_chain(plane, layer, file, error);
    return ok && (!plane->metadata || write_trailer(plane->metadata, file, error));
}

static bool take_shape(const uint32_t *header, const uint32_t *first, plane_input *file,
                       host_error *error)
{
    if (header[WORD_VERSION] > VERSION)
        return fail(error, CODE_UNSUPPORTED, "%s: is of version %u; lmcodec reads version %d",
                    file->path, header[WORD_VERSION], VERSION);
    if (first[WORD_PACKING] != PACKING_NONE)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: Godot imported it as PNG, WebP or Basis Universal; convert its source",
                    file->path);
    uint32_t width = first[WORD_SIDES] & 0xFFFF, height = first[WORD_SIDES] >> 16;
    /* To Godot, any count of smaller levels means them all. */
    file->shape = (texture_shape){width, height, header[WORD_LAYERS],
                                  first[WORD_SMALLER_LEVELS] ? full_level_count(width, height) : 1,
                                  .is_array = true};
    return check_shape(&file->shape, file->path, error);
}

static bool take_storage(const lm_plugin_v1 *plugin, uint32_t code, plane_input *file,
                         host_error *error)
{
    format_name name;
    (void)snprintf(name.text, sizeof name.text, "Godot's image format %u", code);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].code != code)
            continue;
        file->storage = storage_of_vk_format(plugin, formats[i].vk_format);
        name = name_of_vk_format(formats[i].vk_format);
    }
    return file->storage || plane_input_set_format(plugin, file, name.text, error);
}

static bool check_layers_alike(const plane_input *file, const uint32_t *first, host_error *error)
{
    for (uint32_t layer = 1; layer < file->shape.layers; layer++) {
        uint32_t words[LAYER_WORDS];
        if (!plane_input_read_words(file, HEADER_BYTES + layer * file->levels[0].layer_stride,
                                    words, LAYER_WORDS, error))
            return false;
        if (memcmp(words, first, sizeof words) != 0)
            return fail(error, CODE_INVALID_FILE,
                        "%s: layer %u differs from the first in size or format", file->path, layer);
    }
    return true;
}

static bool read_trailer(plane_input *file, uint64_t start, host_error *error)
{
    uint32_t words[TRAILER_WORDS];
    if (start == file->file_bytes)
        return true;
    return plane_input_reaches(file, start + sizeof words, error) &&
           plane_input_read_words(file, start, words, TRAILER_WORDS, error) &&
           (words[WORD_MARK] != four_cc(METADATA_FOUR_CC) ||
            plane_input_load_metadata(file, start + sizeof words, words[WORD_METADATA_BYTES],
                                      error));
}

static bool read_ctexarray(const lm_plugin_v1 *plugin, plane_input *file, host_error *error)
{
    uint32_t header[HEADER_WORDS], first[LAYER_WORDS];
    if (!plane_input_read_words(file, 0, header, HEADER_WORDS, error) ||
        !plane_input_read_words(file, HEADER_BYTES, first, LAYER_WORDS, error) ||
        !take_shape(header, first, file, error) ||
        !take_storage(plugin, first[WORD_FORMAT], file, error))
        return false;
    uint64_t end = plane_input_place_chains(file, HEADER_BYTES, LAYER_BYTES);
    return plane_input_reaches(file, end, error) && check_layers_alike(file, first, error) &&
           read_trailer(file, end, error);
}

const container_type ctexarray_container = {.name = "ctexarray",
                                            .extensions = {".ctexarray"},
                                            .signature = SIGNATURE,
                                            .max_side = LM_MAX_SIDE,
                                            .needs_whole_chain = true,
                                            .code_of = godot_format_of,
                                            .write = write_ctexarray,
                                            .read_header = read_ctexarray};
