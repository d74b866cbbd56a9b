/* ISO/IEC 23008-12 (HEIF) and 14496-12, as far as the AV1 Image File Format needs them. */
#include "container/avif/boxes.h"

#include <stdlib.h>
#include <string.h>

enum { FIXED_BYTES = 512, BYTES_A_CELL = 64, GRID_BYTES = 12 };
/* Counted from 1, in the order of write_properties. */
enum { CELL_SIZE = 1, DEPTHS, CODING, COLOURS, GRID_SIZE, ESSENTIAL = 0x80 };
enum { HIDDEN = 1, FULL_RANGE = 0x80, LARGE_GRID_FIELDS = 1 };

typedef struct box_writer {
    byte_list out;
    const sheet *layout;
    uint32_t cells, grid; /* items 1 to `cells`, and then the grid, or 0 with one cell */
} box_writer;

static void put(box_writer *w, size_t bytes, uint32_t value)
{
    while (bytes-- > 0)
        w->out.bytes[w->out.size++] = (uint8_t)(value >> 8 * bytes);
}

static void put_bytes(box_writer *w, const void *bytes, size_t count)
{
    memcpy(w->out.bytes + w->out.size, bytes, count);
    w->out.size += count;
}

static size_t open_box(box_writer *w, const char *type)
{
    put(w, 4, 0);
    put_bytes(w, type, 4);
    return w->out.size - BOX_HEADER_BYTES;
}

static size_t open_full_box(box_writer *w, const char *type, uint32_t version, uint32_t flags)
{
    size_t start = open_box(w, type);
    put(w, 4, version << 24 | flags);
    return start;
}

static void close_box(box_writer *w, size_t start)
{
    size_t end = w->out.size;
    w->out.size = start;
    put(w, 4, (uint32_t)(end - start));
    w->out.size = end;
}

static uint32_t last_item(const box_writer *w)
{
    return w->cells + (w->grid != 0);
}

static void write_locations(box_writer *w, const uint32_t *sizes, uint32_t first_cell_at)
{
    size_t box = open_full_box(w, "iloc", 0, 0);
    put(w, 2, 0x4400); /* offsets and lengths of four bytes */
    put(w, 2, last_item(w));
    for (uint32_t item = 1, at = first_cell_at; item <= last_item(w); item++) {
        put(w, 2, item);
        put(w, 4, 1); /* in this file, in one extent */
        put(w, 4, item == w->grid ? first_cell_at - GRID_BYTES : at);
        put(w, 4, item == w->grid ? GRID_BYTES : sizes[item - 1]);
        at += item == w->grid ? 0 : sizes[item - 1];
    }
    close_box(w, box);
}

static void write_items(box_writer *w)
{
    size_t list = open_full_box(w, "iinf", 0, 0);
    put(w, 2, last_item(w));
    for (uint32_t item = 1; item <= last_item(w); item++) {
        size_t entry = open_full_box(w, "infe", 2, w->grid && item != w->grid ? HIDDEN : 0);
        put(w, 4, item << 16);
        put_bytes(w, item == w->grid ? "grid" : "av01", sizeof "grid");
        close_box(w, entry);
    }
    close_box(w, list);
    if (!w->grid)
        return;
    size_t references = open_full_box(w, "iref", 0, 0), parts = open_box(w, "dimg");
    put(w, 2, w->grid);
    put(w, 2, w->cells);
    for (uint32_t item = 1; item <= w->cells; item++)
        put(w, 2, item);
    close_box(w, parts);
    close_box(w, references);
}

static void write_size(box_writer *w, uint32_t width, uint32_t height)
{
    size_t box = open_full_box(w, "ispe", 0, 0);
    put(w, 4, width);
    put(w, 4, height);
    close_box(w, box);
}

static void write_properties(box_writer *w, const uint8_t configuration[4])
{
    size_t all = open_box(w, "ipco");
    write_size(w, w->layout->cell_width, w->layout->cell_height);
    size_t box = open_full_box(w, "pixi", 0, 0);
    put_bytes(w, (uint8_t[]){3, AV1_DEPTH, AV1_DEPTH, AV1_DEPTH}, 4);
    close_box(w, box);
    box = open_box(w, "av1C");
    put_bytes(w, configuration, 4);
    close_box(w, box);
    box = open_box(w, "colr");
    put_bytes(w, "nclx", 4);
    put_bytes(w, (uint8_t[]){0, AV1_PRIMARIES, 0, AV1_TRANSFER, 0, AV1_MATRIX, FULL_RANGE}, 7);
    close_box(w, box);
    if (w->grid)
        write_size(w, w->layout->shape.width, w->layout->height);
    close_box(w, all);
}

static void write_associations(box_writer *w)
{
    size_t box = open_full_box(w, "ipma", 0, 0);
    put(w, 4, last_item(w));
    for (uint32_t item = 1; item <= last_item(w); item++) {
        put(w, 2, item);
        if (item == w->grid)
            put_bytes(w, (uint8_t[]){3, GRID_SIZE, DEPTHS, COLOURS}, 4);
        else
            put_bytes(w, (uint8_t[]){4, CELL_SIZE, DEPTHS, CODING | ESSENTIAL, COLOURS}, 5);
    }
    close_box(w, box);
}

static void write_header(box_writer *w, const uint8_t configuration[4], const uint32_t *sizes,
                         uint32_t first_cell_at)
{
    w->out.size = 0;
    size_t box = open_box(w, "ftyp");
    put_bytes(w, "avif\0\0\0\0avifmif1miaf" OWN_BRAND, OWN_BRAND_OFFSET + 4 - BOX_HEADER_BYTES);
    close_box(w, box);
    size_t meta = open_full_box(w, "meta", 0, 0);
    box = open_full_box(w, "hdlr", 0, 0);
    put_bytes(w, (uint8_t[21]){0, 0, 0, 0, 'p', 'i', 'c', 't'}, 21);
    close_box(w, box);
    box = open_full_box(w, "pitm", 0, 0);
    put(w, 2, last_item(w));
    close_box(w, box);
    write_locations(w, sizes, first_cell_at);
    write_items(w);
    box = open_box(w, "iprp");
    write_properties(w, configuration);
    write_associations(w);
    close_box(w, box);
    close_box(w, meta);

    uint32_t data_bytes = BOX_HEADER_BYTES + (w->grid ? GRID_BYTES : 0);
    for (uint32_t cell = 0; cell < w->cells; cell++)
        data_bytes += sizes[cell];
    put(w, 4, data_bytes);
    put_bytes(w, "mdat", 4);
    if (!w->grid)
        return;
    put(w, 4, LARGE_GRID_FIELDS << 16 | (w->layout->rows - 1) << 8 | (w->layout->columns - 1));
    put(w, 4, w->layout->shape.width);
    put(w, 4, w->layout->height);
}

byte_list avif_header(const sheet *layout, const uint8_t configuration[4], const uint32_t *sizes,
                      size_t spare)
{
    uint32_t cells = sheet_cells(layout);
    box_writer w = {{malloc(FIXED_BYTES + (size_t)BYTES_A_CELL * cells + spare), 0},
                    layout,
                    cells,
                    cells > 1 ? cells + 1 : 0};
    /* The first time finds where the cells will start. */
    for (int time = 0; w.out.bytes && time < 2; time++)
        write_header(&w, configuration, sizes, (uint32_t)w.out.size);
    return w.out;
}
