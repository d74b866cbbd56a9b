#include "source/recognise.h"

#include <string.h>

#include "source/companions.h"
#include "source/godot_form.h"
#include "source/godot_import.h"
#include "system/common.h"
#include "system/file.h"

/* A stack with no .import file is tried with up to this many pages. */
enum { MOST_GUESSED_PAGES = 4 };

#define BAKERY_FIRST "L0"

static const struct bakery_input {
    const char *name, *source;
} BAKERY_INPUTS[] = {
    {"L1x", "bakery-sh"}, {"L1y", "bakery-sh"}, {"L1z", "bakery-sh"}, {"L1", "bakery-monosh"}};

static bool has_companion(const char *path, const char *own, const char *other)
{
    char *found = find_companion(path, own, other);
    bool has = found != NULL;
    free(found);
    return has;
}

recognition recognise_by_name(const char *path)
{
    for (const struct bakery_input *input = BAKERY_INPUTS;
         input < BAKERY_INPUTS + COUNT_OF(BAKERY_INPUTS); input++) {
        if (has_companion(path, BAKERY_FIRST, input->name))
            return (recognition){.source = input->source};
        if (has_companion(path, input->name, BAKERY_FIRST))
            return (recognition){input->source, .is_later_input = true};
    }
    return (recognition){0};
}

static bool is_godot_stack(image_file *image, const channel_pick *pick, uint32_t slices)
{
    slice_stack stack = slices_in(image, pick, slices);
    return slices_make_pages(&stack, GODOT_SLICES) && looks_like_godot_slices(&stack);
}

recognition recognise_bake(image_file *image, uint32_t slices)
{
    recognition found = recognise_by_name(image->path);
    host_error ignored;
    warning_list unheard = {0};
    channel_pick pick;
    if (found.source || image->is_integer || image->is_sequential ||
        !pick_main_layer(image, NULL, "RGB", &pick, &ignored) ||
        (!slices && !godot_import_beside(image->path, &slices, &unheard, &ignored)))
        return found;
    if (is_godot_stack(image, &pick, slices))
        return (recognition){.source = GODOT_SOURCE};
    /* Godot's pages are at most twice as wide as high, and have no alpha. */
    const image_part *part = &image->parts[pick.part];
    bool may_be_stack = !slices && part->height > part->width && pick.alpha < 0 &&
                        path_has_extension(image->path, ".exr");
    for (uint32_t pages = 1; may_be_stack && pages <= MOST_GUESSED_PAGES; pages++) {
        if (is_godot_stack(image, &pick, pages * GODOT_SLICES))
            return (recognition){GODOT_SOURCE, .lacks_count = true};
    }
    return found;
}

bool is_usable(recognition found)
{
    return found.source && !found.is_later_input && !found.lacks_count;
}

void warn_of_recognition(recognition found, warning_list *warnings)
{
    if (found.source)
        warn_user(warnings,
                  "it looks like %s directional bake, but was taken as plain light; give %s--from "
                  "%s%s, or --from light if it is plain",
                  strcmp(found.source, GODOT_SOURCE) == 0 ? "a Godot" : "part of a Bakery",
                  found.is_later_input ? "its " BAKERY_FIRST " file with " : "", found.source,
                  found.lacks_count ? " and --layers with its count of slices" : "");
}
