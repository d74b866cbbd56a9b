#include "pages.h"

#include <stdlib.h>

#include "container/spool.h"

typedef struct page_stack {
    image_file image;
    image_part pages[LM_MAX_LAYERS];
    spool *store;
    float row[];
} page_stack;

static size_t texel_bytes(const page_stack *file)
{
    return file->pages->channel_count * sizeof(float);
}

static uint64_t offset_of(const page_stack *file, uint32_t page, uint32_t x, uint32_t y)
{
    return (((uint64_t)page * file->pages->height + y) * file->pages->width + x) *
           texel_bytes(file);
}

static bool read_rows(image_file *image, const image_rows *rows, host_error *error)
{
    page_stack *file = (page_stack *)image;
    const image_part *page = file->pages;
    for (uint32_t i = 0; i < rows->count; i++) {
        if (!spool_read(file->store, offset_of(file, rows->part, 0, rows->y + i), file->row,
                        page->width * texel_bytes(file), error))
            return false;
        float *texels = rows->data + (size_t)i * page->width * rows->texel_floats;
        for (uint32_t c = 0; c < page->channel_count; c++)
            if (rows->places[c] >= 0)
                image_copy_samples(file->row + c, LM_TYPE_FLOAT, (ptrdiff_t)texel_bytes(file),
                                   texels + rows->places[c], rows->texel_floats, page->width);
    }
    return true;
}

static void close_pages(image_file *image)
{
    spool_close(((page_stack *)image)->store);
    free(image);
}

image_file *pages_open(const char *path, const image_part *page, host_error *error)
{
    page_stack *file = malloc(sizeof *file + sizeof(float) * page->width * page->channel_count);
    if (!file) {
        fail_memory(error);
        return NULL;
    }
    file->image = (image_file){path, file->pages, 1, .read = read_rows, .close = close_pages};
    file->pages[0] = *page;
    file->store = spool_open(UINT64_MAX, path, true, error);
    if (file->store)
        return &file->image;
    free(file);
    return NULL;
}

void pages_add(image_file *image)
{
    page_stack *file = (page_stack *)image;
    file->pages[image->part_count++] = file->pages[0];
    image->parts_are_pages = true;
}

bool pages_write(image_file *image, uint32_t x, uint32_t y, uint32_t count, const float *texels,
                 host_error *error)
{
    page_stack *file = (page_stack *)image;
    return spool_write(file->store, offset_of(file, image->part_count - 1, x, y), texels,
                       count * texel_bytes(file), error);
}
