/* KTX 1.1. It names formats as OpenGL does, and pads rows of texels to four bytes. */
#include <inttypes.h>
#include <stdlib.h>

#include "container/bytes.h"
#include "container/ktx.h"
#include "system/common.h"

#define SIGNATURE \
    "\xAB"        \
    "KTX 11\xBB\r\n\x1A\n"

/* The header as 32-bit words, after the signature. */
enum {
    WORD_BYTE_ORDER,
    WORD_TYPE,
    WORD_TYPE_SIZE,
    WORD_FORMAT,
    WORD_INTERNAL_FORMAT,
    WORD_BASE_FORMAT,
    WORD_WIDTH,
    WORD_HEIGHT,
    WORD_DEPTH,
    WORD_LAYERS,
    WORD_FACES,
    WORD_LEVELS,
    WORD_KEYS_BYTES,
    HEADER_WORDS
};

enum {
    SIGNATURE_BYTES = 12,
    HEADER_BYTES = 64,
    ROW_ALIGNMENT = 4,
    SAME_BYTE_ORDER = 0x04030201,
    OTHER_BYTE_ORDER = 0x01020304
};

enum { GL_RED = 0x1903, GL_RG = 0x8227, GL_RGB = 0x1907, GL_RGBA = 0x1908 };

static uint64_t padded_layer_bytes(const block_grid *grid)
{
    return round_up_to(grid->row_bytes, ROW_ALIGNMENT) * grid->rows;
}

/* ---- Writing ------------------------------------------------------------------------------ */

static bool write_level(const plane_output *plane, uint32_t level, output_file *file,
                        host_error *error)
{
    const texture_shape *shape = &plane->shape;
    block_grid grid = block_grid_of(plane->storage, shape->width, shape->height, level);
    uint64_t start = bytes_before_level(plane, level), end = start + grid.bytes * shape->layers;
    uint64_t step = grid.row_bytes % ROW_ALIGNMENT ? grid.row_bytes : end - start;
    uint32_t stored_bytes = (uint32_t)(padded_layer_bytes(&grid) * shape->layers);
    bool ok = write_words(&stored_bytes, 1, file, error);
    for (uint64_t at = start; ok && at < end; at += step)
        ok = spool_copy(plane->blocks, at, step, file, error) &&
             write_padding(file, ROW_ALIGNMENT, error);
    return ok;
}

static bool write_ktx1(const plane_output *plane, output_file *file, host_error *error)
{
    static const uint32_t base_formats[] = {GL_RED, GL_RG, GL_RGB, GL_RGBA};
    const lm_storage_info *storage = plane->storage;
    const texture_shape *shape = &plane->shape;
    const text_key keys[] = {{KTX_ORIENTATION_KEY, shape->bottom_up ? "S=r,T=u" : "S=r,T=d"},
                             {METADATA_KEY, plane->metadata}};
    const uint32_t words[HEADER_WORDS] = {[WORD_BYTE_ORDER] = SAME_BYTE_ORDER,
                                          [WORD_TYPE] = storage->gl_type,
                                          [WORD_TYPE_SIZE] = storage->type_size,
                                          [WORD_FORMAT] = storage->gl_format,
                                          [WORD_INTERNAL_FORMAT] = storage->gl_internal_format,
                                          [WORD_BASE_FORMAT] = base_formats[storage->channels - 1],
                                          [WORD_WIDTH] = shape->width,
                                          [WORD_HEIGHT] = shape->height,
                                          [WORD_LAYERS] = shape->is_array ? shape->layers : 0,
                                          [WORD_FACES] = 1,
                                          [WORD_LEVELS] = shape->levels,
                                          [WORD_KEYS_BYTES] = ktx_keys_bytes(keys, COUNT_OF(keys))};
    bool ok = output_write(file, SIGNATURE, SIGNATURE_BYTES, error) &&
              write_words(words, HEADER_WORDS, file, error) &&
              ktx_write_keys(keys, COUNT_OF(keys), file, error);
    for (uint32_t level = 0; ok && level < shape->levels; level++)
        ok = write_level(plane, level, file, error);
    return ok;
}

/* ---- Reading ------------------------------------------------------------------------------ */

typedef struct ktx1_header {
    uint32_t words[HEADER_WORDS];
    bool is_big_endian;
} ktx1_header;

static bool read_fields(const plane_input *file, ktx1_header *header, host_error *error)
{
    if (!plane_input_read_words(file, SIGNATURE_BYTES, header->words, HEADER_WORDS, error))
        return false;
    header->is_big_endian = header->words[WORD_BYTE_ORDER] == OTHER_BYTE_ORDER;
    if (header->is_big_endian)
        reverse_words((uint8_t *)header->words, sizeof header->words, sizeof *header->words);
    return header->words[WORD_BYTE_ORDER] == SAME_BYTE_ORDER ||
           fail(error, CODE_INVALID_FILE, "%s: the KTX header is damaged", file->path);
}

static bool take_keys(const ktx1_header *header, plane_input *file, host_error *error)
{
    uint8_t *data = NULL;
    uint32_t bytes = header->words[WORD_KEYS_BYTES];
    bool ok = ktx_read_part(file, "the key/value data", HEADER_BYTES, bytes, &data, error) &&
              ktx_take_keys(&(ktx_keys){data, bytes, header->is_big_endian}, file, error);
    free(data);
    return ok;
}

/* Formats of other tools that the plugin has under another code, or not at all. */
static format_name name_of_compressed(uint32_t internal_format)
{
    static const struct {
        uint32_t code;
        const char *name;
    } formats[] = {{0x83F1, "BC1_RGBA_UNORM_BLOCK"},
                   {0x8C4D, "BC1_RGBA_SRGB_BLOCK"},
                   {0x83F2, "BC2_UNORM_BLOCK"},
                   {0x8C4E, "BC2_SRGB_BLOCK"},
                   {0x8E8E, "BC6H_SFLOAT_BLOCK"},
                   {0x8D64, "ETC2_R8G8B8_UNORM_BLOCK"},
                   {0x8C02, "PVRTC1_4BPP_UNORM_BLOCK_IMG"},
                   {0x8A57, "PVRTC1_4BPP_SRGB_BLOCK_IMG"},
                   {0x9271, "EAC_R11_SNORM_BLOCK"},
                   {0x9273, "EAC_R11G11_SNORM_BLOCK"},
                   {0x9276, "ETC2_R8G8B8A1_UNORM_BLOCK"},
                   {0x9277, "ETC2_R8G8B8A1_SRGB_BLOCK"}};
    format_name name;
    (void)snprintf(name.text, sizeof name.text, "OpenGL format 0x%04X", internal_format);
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].code == internal_format)
            (void)snprintf(name.text, sizeof name.text, "%s", formats[i].name);
    }
    return name;
}

static const char *letters_of(uint32_t gl_format)
{
    static const struct {
        uint32_t code;
        const char *letters;
    } formats[] = {{GL_RED, "R"},   {GL_RG, "RG"},    {GL_RGB, "RGB"},  {GL_RGBA, "RGBA"},
                   {0x80E0, "BGR"}, {0x80E1, "BGRA"}, {0x1906, "A"},    {0x1909, "L"},
                   {0x190A, "LA"},  {0x8C40, "RGB"},  {0x8C42, "RGBA"}, {0x8C44, "LA"},
                   {0x8C46, "L"}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (formats[i].code == gl_format)
            return formats[i].letters;
    }
    return "";
}

static bool is_srgb(uint32_t internal_format)
{
    enum { GL_SRGB = 0x8C40, GL_SLUMINANCE8 = 0x8C47, GL_SR8 = 0x8FBD, GL_SRG8 = 0x8FBE };
    return (internal_format >= GL_SRGB && internal_format <= GL_SLUMINANCE8) ||
           internal_format == GL_SR8 || internal_format == GL_SRG8;
}

/* The format and the type say how texels lie, whatever the GPU is asked to make of them. */
static format_name name_of_format(const uint32_t *words)
{
    static const struct {
        uint32_t code, bits[4];
        const char *kind;
    } types[] = {{0x1401, {8, 8, 8, 8}, "UNORM"},       {0x8367, {8, 8, 8, 8}, "UNORM"},
                 {0x1403, {16, 16, 16, 16}, "UNORM"},   {0x140B, {16, 16, 16, 16}, "SFLOAT"},
                 {0x8D61, {16, 16, 16, 16}, "SFLOAT"},  {0x1406, {32, 32, 32, 32}, "SFLOAT"},
                 {0x8363, {5, 6, 5}, "UNORM_PACK16"},   {0x8033, {4, 4, 4, 4}, "UNORM_PACK16"},
                 {0x8034, {5, 5, 5, 1}, "UNORM_PACK16"}};
    format_name name = name_of_compressed(words[WORD_INTERNAL_FORMAT]);
    const char *letters = letters_of(words[WORD_FORMAT]);
    for (size_t i = 0; *letters && i < COUNT_OF(types); i++) {
        if (types[i].code != words[WORD_TYPE])
            continue;
        int length = 0;
        for (size_t c = 0; letters[c]; c++)
            length += snprintf(name.text + length, sizeof name.text - (size_t)length, "%c%u",
                               letters[c], types[i].bits[c]);
        bool has_curve = types[i].bits[0] == 8 && is_srgb(words[WORD_INTERNAL_FORMAT]);
        (void)snprintf(name.text + length, sizeof name.text - (size_t)length, "_%s",
                       has_curve ? "SRGB" : types[i].kind);
    }
    return name;
}

/* OpenGL has one name for ASTC, LDR or HDR. The HDR profile decodes the blocks of both. */
static bool take_storage(const lm_plugin_v1 *plugin, const ktx1_header *header, plane_input *file,
                         host_error *error)
{
    const uint32_t *words = header->words;
    const lm_storage_info *storage;
    for (uint32_t i = 0; (storage = plugin_storage(plugin, i)); i++) {
        if (storage->gl_internal_format == words[WORD_INTERNAL_FORMAT] &&
            (!storage->gl_type ||
             (storage->gl_type == words[WORD_TYPE] && storage->gl_format == words[WORD_FORMAT])) &&
            (!file->storage || (!file->metadata && (storage->flags & LM_STORAGE_FLOAT))))
            file->storage = storage;
    }
    file->row_alignment = ROW_ALIGNMENT;
    file->swapped_bytes = header->is_big_endian ? min_u32(words[WORD_TYPE_SIZE], 4) : 0;
    return file->storage || plane_input_set_format(plugin, file, name_of_format(words).text, error);
}

static bool take_level(const ktx1_header *header, uint32_t level, uint64_t *at, plane_input *file,
                       host_error *error)
{
    block_grid grid = block_grid_of(file->storage, file->shape.width, file->shape.height, level);
    uint64_t stride = padded_layer_bytes(&grid);
    /* A cube map that is no array states the size of one face. */
    uint64_t wanted = stride * (header->words[WORD_LAYERS] ? file->shape.layers : 1);
    uint32_t stated;
    if (!plane_input_reaches(file, *at + sizeof stated, error) ||
        !plane_input_read_words(file, *at, &stated, 1, error))
        return false;
    if (header->is_big_endian)
        reverse_words((uint8_t *)&stated, sizeof stated, sizeof stated);
    if (stated != wanted)
        return fail(error, CODE_INVALID_FILE,
                    "%s: level %u has %u bytes, but its size and format need %" PRIu64, file->path,
                    level, stated, wanted);
    if (stride != grid.bytes || header->is_big_endian)
        file->unpack = unpack_padded_rows;
    file->levels[level] = (stored_level){.offset = *at + sizeof stated, .layer_stride = stride};
    *at += sizeof stated + stride * file->shape.layers;
    return plane_input_reaches(file, *at, error);
}

static bool read_ktx1(const lm_plugin_v1 *plugin, plane_input *file, host_error *error)
{
    ktx1_header header;
    if (!read_fields(file, &header, error))
        return false;
    const uint32_t *words = header.words;
    ktx_counts counts = {words[WORD_WIDTH],  words[WORD_HEIGHT], words[WORD_DEPTH],
                         words[WORD_LAYERS], words[WORD_FACES],  words[WORD_LEVELS]};
    bool ok = ktx_take_shape(&counts, file, error) && take_keys(&header, file, error) &&
              take_storage(plugin, &header, file, error);
    uint64_t at = HEADER_BYTES + (uint64_t)words[WORD_KEYS_BYTES];
    for (uint32_t level = 0; ok && level < file->shape.levels; level++)
        ok = take_level(&header, level, &at, file, error);
    return ok;
}

static uint32_t gl_format_of(const lm_storage_info *storage)
{
    return storage->gl_internal_format;
}

/* A level's size is 32 bits, of which the padding of its rows may take a share. */
const container_type ktx1_container = {
    .name = "KTX",
    .extensions = {".ktx"},
    .signature = SIGNATURE,
    .max_side = LM_MAX_SIDE,
    .max_level_bytes = UINT32_MAX - (uint64_t)(ROW_ALIGNMENT - 1) * LM_MAX_SIDE * LM_MAX_LAYERS,
    .shares_codes = true,
    .code_of = gl_format_of,
    .write = write_ktx1,
    .read_header = read_ktx1};
