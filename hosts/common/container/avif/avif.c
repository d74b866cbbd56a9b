/* AVIF, with two boxes of ours after the picture, where viewers do not look: the decode parameters,
 * and how the plane lies in the picture. */
#include <math.h>
#include <string.h>
#include <zlib.h>

#include "container/avif/boxes.h"
#include "container/avif/cells.h"
#include "container/bytes.h"
#include "system/common.h"

#define SHEET_FOUR_CC "LMAV"
/* Offsets in the file have four bytes. */
#define MAX_DATA_BYTES (UINT64_C(0xFF000000))
/* A fuzzer cannot mend a checksum, and would never get past it. */
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
#define IS_FUZZED true
#else
#define IS_FUZZED false
#endif

/* The box SHEET_FOUR_CC, in little-endian words. The size of each cell follows, and then the
 * checksum: damaged AV1 data mostly decodes, to other light. */
enum {
    WORD_WIDTH,
    WORD_HEIGHT,
    WORD_LAYERS,
    WORD_CHANNELS,
    WORD_CONFIGURATION,
    WORD_GAIN,
    WORD_AXES,
    WORD_CEILING = WORD_AXES + 9,
    SHEET_WORDS
};
enum { MAX_BOXES = 64, PIECE_BYTES = 1 << 14 };

static uint32_t avif_code_of(const lm_storage_info *storage)
{
    uint32_t sample_bytes = storage->type_size;
    bool is_plain = storage->block_width == 1 && sample_bytes <= 2 &&
                    storage->block_bytes == storage->channels * sample_bytes;
    return is_plain && !(storage->flags & (LM_STORAGE_SRGB | LM_STORAGE_FLOAT));
}

static size_t sheet_bytes(const sheet *layout)
{
    return 4 * (SHEET_WORDS + (size_t)sheet_cells(layout) + 1);
}

typedef struct summed_output {
    output_file *file; /* NULL for the sum alone */
    uint32_t crc;
} summed_output;

static bool put(summed_output *to, const void *data, size_t bytes, host_error *error)
{
    to->crc = (uint32_t)crc32(to->crc, data, (uInt)bytes);
    return !to->file || output_write(to->file, data, bytes, error);
}

static bool put_range(summed_output *to, FILE *from, const char *path, uint64_t start, uint64_t end,
                      host_error *error)
{
    uint8_t piece[PIECE_BYTES];
    bool ok = true;
    for (uint64_t at = start; ok && at < end; at += sizeof piece) {
        size_t bytes = end - at < sizeof piece ? (size_t)(end - at) : sizeof piece;
        ok = file_read_at(from, path, at, piece, bytes, error) && put(to, piece, bytes, error);
    }
    return ok;
}

/* ---- Writing ------------------------------------------------------------------------------ */

static bool put_words(summed_output *to, const uint32_t *words, size_t count, host_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        uint8_t bytes[4];
        store_u32(bytes, words[i]);
        ok = put(to, bytes, sizeof bytes, error);
    }
    return ok;
}

static bool put_box_header(summed_output *to, const char *type, size_t content_bytes,
                           host_error *error)
{
    uint32_t big_endian_size = __builtin_bswap32((uint32_t)content_bytes + BOX_HEADER_BYTES);
    return put_words(to, &big_endian_size, 1, error) && put(to, type, 4, error);
}

static bool put_metadata(summed_output *to, const char *text, host_error *error)
{
    return !text || (put_box_header(to, METADATA_FOUR_CC, strlen(text), error) &&
                     put(to, text, strlen(text), error));
}

static bool put_sheet(summed_output *to, const coded_cells *cells, host_error *error)
{
    const sheet *layout = &cells->layout;
    const texture_shape *shape = &layout->shape;
    uint32_t words[SHEET_WORDS] = {shape->width, shape->height, shape->is_array ? shape->layers : 0,
                                   layout->channels, load_u32(cells->configuration)};
    memcpy(&words[WORD_GAIN], &layout->gain, sizeof layout->gain);
    memcpy(&words[WORD_AXES], layout->axes, sizeof layout->axes);
    memcpy(&words[WORD_CEILING], &layout->ceiling, sizeof layout->ceiling);
    return put_box_header(to, SHEET_FOUR_CC, sheet_bytes(layout), error) &&
           put_words(to, words, SHEET_WORDS, error) &&
           put_words(to, cells->sizes, sheet_cells(layout), error) &&
           write_words(&to->crc, 1, to->file, error);
}

static bool write_avif(const plane_output *plane, output_file *file, host_error *error)
{
    const coded_cells *cells = plane->draft;
    if (!cells || cells->bytes > MAX_DATA_BYTES)
        return fail(error, CODE_UNSUPPORTED, "%s: %s", plane->path,
                    cells ? "AVIF holds at most 4 GB" : "ready-made blocks cannot go into an AVIF");
    byte_list header = avif_header(&cells->layout, cells->configuration, cells->sizes, 0);
    bool ok =
        header.bytes ? output_write(file, header.bytes, header.size, error) : fail_memory(error);
    free(header.bytes);
    summed_output to = {file, 0};
    return ok && put_range(&to, cells->stream, plane->path, 0, cells->bytes, error) &&
           put_metadata(&to, plane->metadata, error) && put_sheet(&to, cells, error);
}

/* ---- Reading ------------------------------------------------------------------------------ */

typedef struct box {
    uint64_t offset, bytes; /* of its content; zeros if the file lacks it */
} box;

typedef struct box_list {
    box data, sheet, metadata;
} box_list;

static bool refuse_damaged(const plane_input *file, host_error *error)
{
    return fail(error, CODE_INVALID_FILE, "%s: the AVIF is damaged or cut short", file->path);
}

/* Stops at a box whose size is not in its first word: we write none. */
static bool find_boxes(const plane_input *file, box_list *found, host_error *error)
{
    *found = (box_list){0};
    uint64_t at = 0;
    for (int count = 0; count < MAX_BOXES && at < file->file_bytes; count++) {
        uint8_t header[BOX_HEADER_BYTES];
        if (!file_read_at(file->stream, file->path, at, header, sizeof header, error))
            return false;
        uint64_t bytes = (uint64_t)header[0] << 24 | (uint64_t)header[1] << 16 |
                         (uint64_t)header[2] << 8 | header[3];
        if (bytes < BOX_HEADER_BYTES)
            break;
        if (!range_fits(at, bytes, file->file_bytes))
            return refuse_damaged(file, error);
        box content = {at + BOX_HEADER_BYTES, bytes - BOX_HEADER_BYTES};
        if (memcmp(header + 4, "mdat", 4) == 0)
            found->data = content;
        else if (memcmp(header + 4, SHEET_FOUR_CC, 4) == 0)
            found->sheet = content;
        else if (memcmp(header + 4, METADATA_FOUR_CC, 4) == 0)
            found->metadata = content;
        at += bytes;
    }
    return true;
}

static bool is_sound(const sheet *layout)
{
    bool sound = layout->channels >= 1 && layout->channels <= 4 && layout->gain > 0 &&
                 isfinite(layout->gain) && layout->ceiling >= 0 && layout->ceiling <= 1;
    for (int i = 0; i < 9; i++)
        sound &= fabsf(layout->axes[i / 3][i % 3]) <= 1;
    return sound;
}

/* Free cells->sizes even after a failure. */
static bool read_sheet(plane_input *file, coded_cells *cells, box_list *boxes, host_error *error)
{
    *cells = (coded_cells){.stream = file->stream};
    uint32_t words[SHEET_WORDS];
    if (!find_boxes(file, boxes, error))
        return false;
    if (!boxes->sheet.offset)
        return fail(
            error, CODE_INVALID_FILE,
            "%s: the AVIF lacks lmcodec's boxes: it is cut short, or another program wrote it",
            file->path);
    if (!plane_input_read_words(file, boxes->sheet.offset, words, SHEET_WORDS, error))
        return false;
    sheet *layout = &cells->layout;
    layout->shape =
        (texture_shape){words[WORD_WIDTH], words[WORD_HEIGHT], max_u32(words[WORD_LAYERS], 1), 1,
                        .is_array = words[WORD_LAYERS] > 0};
    layout->channels = words[WORD_CHANNELS];
    store_u32(cells->configuration, words[WORD_CONFIGURATION]);
    memcpy(&layout->gain, &words[WORD_GAIN], sizeof layout->gain);
    memcpy(layout->axes, &words[WORD_AXES], sizeof layout->axes);
    memcpy(&layout->ceiling, &words[WORD_CEILING], sizeof layout->ceiling);
    if (!check_shape(&layout->shape, file->path, error) || !is_sound(layout) ||
        !sheet_lay_out(layout) || boxes->sheet.bytes != sheet_bytes(layout))
        return refuse_damaged(file, error);
    cells->sizes = allocate_zeroed(sheet_cells(layout), sizeof *cells->sizes, error);
    for (uint32_t cell = 0; cells->sizes && cell < sheet_cells(layout); cell++) {
        uint32_t *size = &cells->sizes[cell];
        if (!plane_input_read_words(file, boxes->sheet.offset + 4 * (SHEET_WORDS + (uint64_t)cell),
                                    size, 1, error))
            return false;
        cells->bytes += *size;
        if (*size == 0 || *size > MAX_CELL_BYTES || cells->bytes > boxes->data.bytes)
            return refuse_damaged(file, error);
    }
    cells->offset = boxes->data.offset + boxes->data.bytes - cells->bytes;
    return cells->sizes != NULL;
}

/* The checksum lies at `end`. */
static bool verify(const plane_input *file, uint64_t start, uint64_t end, host_error *error)
{
    summed_output sum = {0};
    uint32_t stated;
    return put_range(&sum, file->stream, file->path, start, end, error) &&
           plane_input_read_words(file, end, &stated, 1, error) &&
           (stated == sum.crc || IS_FUZZED || refuse_damaged(file, error));
}

static bool unpack_avif(plane_input *file, uint32_t level, spool *to, host_error *error)
{
    (void)level;
    coded_cells cells;
    box_list boxes;
    bool ok = read_sheet(file, &cells, &boxes, error) &&
              (cells.layout.channels <= file->storage->channels || refuse_damaged(file, error)) &&
              decode_cells(&cells, file->path, (plane_texels){to, file->storage}, error);
    free(cells.sizes);
    return ok;
}

static bool read_avif(const lm_plugin_v1 *plugin, plane_input *file, host_error *error)
{
    coded_cells cells;
    box_list boxes;
    bool ok = read_sheet(file, &cells, &boxes, error) &&
              verify(file, cells.offset, boxes.sheet.offset + boxes.sheet.bytes - 4, error) &&
              plane_input_set_image(plugin, file, 1, 1, cells.layout.channels, error);
    free(cells.sizes);
    file->shape = cells.layout.shape;
    file->unpack = unpack_avif;
    return ok && (!boxes.metadata.offset || plane_input_load_metadata(file, boxes.metadata.offset,
                                                                      boxes.metadata.bytes, error));
}

static bool avif_has_metadata(plane_input *file)
{
    host_error ignored;
    box_list boxes;
    char brand[4];
    return (file_read_at(file->stream, file->path, OWN_BRAND_OFFSET, brand, sizeof brand,
                         &ignored) &&
            memcmp(brand, OWN_BRAND, sizeof brand) == 0) ||
           (find_boxes(file, &boxes, &ignored) && boxes.sheet.offset);
}

const container_type avif_container = {.name = "AVIF",
                                       .extensions = {".avif"},
                                       .signature = "????ftypavif",
                                       .max_side = LM_MAX_SIDE,
                                       .is_image = true,
                                       .stacks_pages = true,
                                       .shares_codes = true,
                                       .loss = LOSS_ALWAYS,
                                       .code_of = avif_code_of,
                                       .rehearse = encode_cells,
                                       .free_draft = free_cells,
                                       .write = write_avif,
                                       .read_header = read_avif,
                                       .has_metadata = avif_has_metadata};
