#include "source/slices.h"

#include <string.h>

#include "loader/plugin.h"
#include "system/common.h"

enum { MOST_CHANNELS = 3 * MAX_CODEC_IMAGES + 1 };

typedef struct joined_image {
    image_file base;
    slice_stack stack;
    uint32_t per_page;
    image_part part;
    char names[MOST_CHANNELS][MAX_NAME_BYTES + 2];
    const char *channel_names[MOST_CHANNELS];
} joined_image;

static bool is_array(const image_file *image)
{
    return image->parts_are_pages && image->part_count > 1;
}

slice_stack slices_in(image_file *image, const channel_pick *pick, uint32_t count)
{
    const image_part *part = &image->parts[pick->part];
    if (is_array(image))
        return (slice_stack){image, *pick, image->part_count, part->width, part->height};
    return (slice_stack){image, *pick, count, part->width, count ? part->height / count : 0};
}

bool slices_make_pages(const slice_stack *stack, uint32_t per_page)
{
    uint32_t rows = stack->image->parts[stack->pick.part].height;
    return stack->count && stack->count % per_page == 0 && stack->pick.count == 3 &&
           !stack->pick.is_chroma && (is_array(stack->image) || rows % stack->count == 0);
}

bool slices_read(const slice_stack *stack, uint32_t slice, image_rows rows, int32_t first,
                 int32_t alpha, host_error *error)
{
    int32_t places[MAX_IMAGE_CHANNELS];
    memset(places, -1, sizeof places);
    for (int32_t c = 0; c < 3; c++)
        places[stack->pick.channels[c]] = first + c;
    if (stack->pick.alpha >= 0)
        places[stack->pick.alpha] = alpha;
    rows.places = places;
    rows.part = is_array(stack->image) ? slice : stack->pick.part;
    rows.y += is_array(stack->image) ? 0 : slice * stack->height;
    return stack->image->read(stack->image, &rows, error);
}

/* A layer is read whole or not at all, as a bundle does. */
static bool read_joined(image_file *base, const image_rows *rows, host_error *error)
{
    const joined_image *image = (joined_image *)base;
    const slice_stack *stack = &image->stack;
    int32_t alpha = stack->pick.alpha >= 0 ? rows->places[(size_t)3 * image->per_page] : -1;
    image_rows some = *rows;
    for (uint32_t y = rows->y; y < rows->y + rows->count; y += some.count) {
        some.y = y % stack->height;
        some.count = min_u32(rows->y + rows->count - y, stack->height - some.y);
        some.data = image_row_at(base, rows, y);
        for (uint32_t n = 0; n < image->per_page; n++) {
            int32_t first = rows->places[(size_t)3 * n];
            if (first >= 0 && !slices_read(stack, y / stack->height * image->per_page + n, some,
                                           first, n == 0 ? alpha : -1, error))
                return false;
        }
    }
    return true;
}

static void close_joined(image_file *base)
{
    image_close(((joined_image *)base)->stack.image);
    free(base);
}

image_file *slices_join(const slice_stack *stack, const lm_image_info *inputs, uint32_t per_page,
                        host_error *error)
{
    const image_file *inner = stack->image;
    joined_image *image = allocate_zeroed(1, sizeof *image, error);
    if (!image) {
        image_close(stack->image);
        return NULL;
    }
    uint32_t channels = 0;
    for (; channels < 3 * per_page; channels++) {
        (void)snprintf(image->names[channels], sizeof *image->names, "%.*s.%c", MAX_NAME_BYTES - 1,
                       inputs[channels / 3].name, "RGB"[channels % 3]);
        image->channel_names[channels] = image->names[channels];
    }
    if (stack->pick.alpha >= 0)
        image->channel_names[channels++] = "A";
    image->stack = *stack;
    image->per_page = per_page;
    image->part = (image_part){NULL, stack->width, stack->count / per_page * stack->height,
                               channels, image->channel_names};
    image->base = (image_file){.path = inner->path,
                               .parts = &image->part,
                               .part_count = 1,
                               .is_integer = inner->is_integer,
                               .is_sequential = inner->is_sequential,
                               .tags = inner->tags,
                               .read = read_joined,
                               .close = close_joined};
    return &image->base;
}
