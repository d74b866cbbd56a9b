/* DDS has no place for metadata. Ours follows the last level, where loaders do not look, and the
 * first two reserved words announce it. */
#include <string.h>

#include "container/bytes.h"
#include "container/dds_formats.h"
#include "container/plane_file.h"
#include "system/common.h"

/* The header as 32-bit words, from the signature to the end of the DX10 extension. */
enum {
    WORD_SIGNATURE = 0,
    WORD_SIZE = 1,
    WORD_FLAGS = 2,
    WORD_HEIGHT = 3,
    WORD_WIDTH = 4,
    WORD_PITCH = 5,
    WORD_DEPTH = 6,
    WORD_LEVELS = 7,
    WORD_METADATA_MARK = 8,
    WORD_METADATA_BYTES = 9,
    WORD_FORMAT_SIZE = 19,
    WORD_FORMAT_FLAGS = 20,
    WORD_FOUR_CC = 21,
    WORD_TEXEL_BITS = 22,
    WORD_MASKS = 23,
    WORD_CAPS = 27,
    WORD_CAPS2 = 28,
    LEGACY_WORDS = 32,
    WORD_DXGI_FORMAT = 32,
    WORD_DIMENSION = 33,
    WORD_MISC = 34,
    WORD_LAYERS = 35,
    WORD_ALPHA_MODE = 36,
    DX10_WORDS = 37
};

enum {
    HEADER_SIZE = 124,
    FORMAT_SIZE = 32,
    HAS_CAPS_SIDES_AND_FORMAT = 0x1007,
    HAS_PITCH = 0x8,
    HAS_LEVELS = 0x20000,
    HAS_LINEAR_SIZE = 0x80000,
    HAS_DEPTH = 0x800000,
    CAPS_TEXTURE = 0x1000,
    CAPS_MIP_CHAIN = 0x400008,
    CAPS2_CUBE_OR_VOLUME = 0x200200,
    DIMENSION_2D = 3,
    MISC_CUBE = 0x4,
    ALPHA_MODE_BITS = 0x7,
    ALPHA_PREMULTIPLIED = 2,
    ALPHA_OPAQUE = 3,
    ALPHA_CUSTOM = 4
};

/* Older readers know only the legacy codes, but those cannot say sRGB or count layers. */
static bool needs_dx10(const plane_output *plane)
{
    const lm_storage_info *storage = plane->storage;
    return !storage->dds_four_cc || plane->shape.is_array || (storage->flags & LM_STORAGE_SRGB);
}

static bool write_header(const plane_output *plane, output_file *file, host_error *error)
{
    const texture_shape *shape = &plane->shape;
    block_grid grid = block_grid_of(plane->storage, shape->width, shape->height, 0);
    bool has_blocks = plane->storage->block_width > 1, has_mips = shape->levels > 1;
    const uint32_t words[DX10_WORDS] = {
        [WORD_SIGNATURE] = four_cc(dds_container.signature),
        [WORD_SIZE] = HEADER_SIZE,
        [WORD_FLAGS] = HAS_CAPS_SIDES_AND_FORMAT | (has_blocks ? HAS_LINEAR_SIZE : HAS_PITCH) |
                       (has_mips ? HAS_LEVELS : 0),
        [WORD_HEIGHT] = shape->height,
        [WORD_WIDTH] = shape->width,
        [WORD_PITCH] = (uint32_t)(has_blocks ? grid.bytes : grid.row_bytes),
        [WORD_LEVELS] = shape->levels,
        [WORD_METADATA_MARK] = plane->metadata ? four_cc(METADATA_FOUR_CC) : 0,
        [WORD_METADATA_BYTES] = plane->metadata ? (uint32_t)strlen(plane->metadata) : 0,
        [WORD_FORMAT_SIZE] = FORMAT_SIZE,
        [WORD_FORMAT_FLAGS] = FORMAT_HAS_FOUR_CC,
        [WORD_FOUR_CC] = needs_dx10(plane) ? four_cc("DX10") : plane->storage->dds_four_cc,
        [WORD_CAPS] = CAPS_TEXTURE | (has_mips ? CAPS_MIP_CHAIN : 0),
        [WORD_DXGI_FORMAT] = plane->storage->dxgi_format,
        [WORD_DIMENSION] = DIMENSION_2D,
        [WORD_LAYERS] = shape->layers};
    return write_words(words, needs_dx10(plane) ? DX10_WORDS : LEGACY_WORDS, file, error);
}

static bool write_dds(const plane_output *plane, output_file *file, host_error *error)
{
    if (!write_header(plane, file, error))
        return false;
    for (uint32_t layer = 0; layer < plane->shape.layers; layer++) {
        if (!write_chain(plane, layer, file, error))
            return false;
    }
    return !plane->metadata || output_write(file, plane->metadata, strlen(plane->metadata), error);
}

static bool is_dx10(const uint32_t *words)
{
    return words[WORD_FOUR_CC] == four_cc("DX10");
}

static bool has_metadata_mark(const uint32_t *words)
{
    return words[WORD_METADATA_MARK] == four_cc(METADATA_FOUR_CC);
}

static bool take_storage(const lm_plugin_v1 *plugin, const uint32_t *words, plane_input *file,
                         host_error *error)
{
    dds_pixel_format legacy = {.flags = words[WORD_FORMAT_FLAGS],
                               .four_cc = words[WORD_FOUR_CC],
                               .bits = words[WORD_TEXEL_BITS]};
    memcpy(legacy.masks, words + WORD_MASKS, sizeof legacy.masks);
    for (uint32_t i = 0; words[WORD_DXGI_FORMAT] && (file->storage = plugin_storage(plugin, i));
         i++) {
        if (file->storage->dxgi_format == words[WORD_DXGI_FORMAT])
            return true;
    }
    /* D3DX wrote these two masks the wrong way round, and Direct3D's tools have kept to that. */
    if (!is_dx10(words) && legacy.bits == 32 && (legacy.masks[0] | legacy.masks[2]) == 0x3FF003FF) {
        legacy.masks[0] = words[WORD_MASKS + 2];
        legacy.masks[2] = words[WORD_MASKS];
        warn_user(&file->warnings, "writers disagree on red and blue in a 10-bit DDS without a "
                                   "DX10 header; it is read as Direct3D's tools read it");
    }
    format_name name =
        is_dx10(words) ? name_of_dxgi_format(words[WORD_DXGI_FORMAT]) : name_of_dds_format(&legacy);
    return plane_input_set_format(plugin, file, name.text, error);
}

static void take_alpha_mode(const uint32_t *words, plane_input *file)
{
    uint32_t mode = words[WORD_ALPHA_MODE] & ALPHA_MODE_BITS, code = words[WORD_FOUR_CC];
    if (mode == ALPHA_PREMULTIPLIED || code == four_cc("DXT2") || code == four_cc("DXT4"))
        warn_of_premultiplied(file);
    if ((mode == ALPHA_OPAQUE || mode == ALPHA_CUSTOM) && file->storage->channels == 4)
        memcpy(file->swizzle, "rgb1", sizeof file->swizzle);
}

static bool take_shape(const uint32_t *words, plane_input *file, host_error *error)
{
    if (words[WORD_SIZE] != HEADER_SIZE)
        return fail(error, CODE_INVALID_FILE, "%s: the DDS header is damaged", file->path);
    if ((words[WORD_CAPS2] & CAPS2_CUBE_OR_VOLUME) || (words[WORD_MISC] & MISC_CUBE) ||
        words[WORD_DIMENSION] > DIMENSION_2D ||
        ((words[WORD_FLAGS] & HAS_DEPTH) && words[WORD_DEPTH] > 1))
        return fail(error, CODE_UNSUPPORTED, "%s: is a cube map or a volume, not a 2D texture",
                    file->path);
    file->shape = (texture_shape){.width = words[WORD_WIDTH],
                                  .height = words[WORD_HEIGHT],
                                  .layers = words[WORD_LAYERS] ? words[WORD_LAYERS] : 1,
                                  .levels = words[WORD_LEVELS] ? words[WORD_LEVELS] : 1,
                                  .is_array = words[WORD_LAYERS] > 1};
    return true;
}

/* Some old writers pad rows to four bytes, and say so in the pitch. */
static bool has_padded_rows(const uint32_t *words, const plane_input *file, uint64_t start)
{
    block_grid grid = block_grid_of(file->storage, file->shape.width, file->shape.height, 0);
    uint64_t pitch = words[WORD_PITCH];
    if (file->storage->block_width > 1 || !(words[WORD_FLAGS] & HAS_PITCH) ||
        pitch == grid.row_bytes || pitch != round_up_to(grid.row_bytes, 4))
        return false;
    uint64_t tight = start;
    for (uint32_t level = 0; level < min_u32(file->shape.levels, MAX_TEXTURE_LEVELS); level++)
        tight += layer_bytes(file->storage, &file->shape, level);
    return file->file_bytes != tight && file->file_bytes >= start + pitch * grid.rows;
}

/* Of another tool's single image we need only the first level, so the rest may be amiss. */
static bool keep_sound_levels(const uint32_t *words, plane_input *file, uint64_t start,
                              host_error *error)
{
    texture_shape *shape = &file->shape, first = *shape;
    first.levels = 1;
    if (!check_shape(&first, file->path, error))
        return false;
    if (has_padded_rows(words, file, start)) {
        file->row_alignment = 4;
        file->unpack = unpack_padded_rows;
        *shape = first;
    } else if (shape->levels > full_level_count(shape->width, shape->height) ||
               plane_input_place_chains(file, start, 0) > file->file_bytes) {
        warn_user(&file->warnings, "it lacks some of the %u mip levels that it claims",
                  shape->levels);
        *shape = first;
    }
    return true;
}

static bool read_dds(const lm_plugin_v1 *plugin, plane_input *file, host_error *error)
{
    uint32_t words[DX10_WORDS] = {0};
    if (!plane_input_read_words(file, 0, words, LEGACY_WORDS, error) ||
        (is_dx10(words) && !plane_input_read_words(file, 0, words, DX10_WORDS, error)) ||
        !take_shape(words, file, error) || !take_storage(plugin, words, file, error))
        return false;
    take_alpha_mode(words, file);
    uint64_t start = is_dx10(words) ? 4 * DX10_WORDS : 4 * LEGACY_WORDS;
    bool is_lone_image = !has_metadata_mark(words) && file->shape.layers == 1;
    if ((is_lone_image && !keep_sound_levels(words, file, start, error)) ||
        !check_shape(&file->shape, file->path, error))
        return false;
    uint64_t end = plane_input_place_chains(file, start, 0);
    return plane_input_reaches(file, end, error) &&
           (!has_metadata_mark(words) ||
            plane_input_load_metadata(file, end, words[WORD_METADATA_BYTES], error));
}

static bool dds_has_metadata(plane_input *file)
{
    host_error ignored;
    uint32_t words[WORD_METADATA_MARK + 1];
    return plane_input_read_words(file, 0, words, WORD_METADATA_MARK + 1, &ignored) &&
           has_metadata_mark(words);
}

static uint32_t dds_code_of(const lm_storage_info *storage)
{
    return storage->dxgi_format ? storage->dxgi_format : storage->dds_four_cc;
}

const container_type dds_container = {.name = "DDS",
                                      .extensions = {".dds"},
                                      .signature = "DDS ",
                                      .max_side = LM_MAX_SIDE,
                                      .code_of = dds_code_of,
                                      .write = write_dds,
                                      .read_header = read_dds,
                                      .has_metadata = dds_has_metadata};
