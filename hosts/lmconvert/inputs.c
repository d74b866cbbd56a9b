#include "inputs.h"

#include <string.h>

#include "container/reader.h"
#include "known_files.h"
#include "report.h"
#include "source/recognise.h"
#include "system/common.h"

static const char *const IMAGE_EXTENSIONS[] = {".exr", ".hdr",  ".pic", ".pfm",
                                               ".tif", ".tiff", ".tga", ".astc"};
/* What Unity writes beside NAME_light.exr. They hold no light. */
static const char *const UNITY_DATA[] = {"_dir", "-dir", "_shadowmask"};

static bool is_image_file(const char *path)
{
    bool is_image = container_of_path(path) != CONTAINER_NONE;
    for (size_t i = 0; i < COUNT_OF(IMAGE_EXTENSIONS); i++)
        is_image |= path_has_extension(path, IMAGE_EXTENSIONS[i]);
    return is_image && !file_is_folder(path);
}

static bool is_unity_data(const char *path, const path_list *folder)
{
    size_t stem = (size_t)(path_extension(path) - path);
    for (size_t i = 0; i < COUNT_OF(UNITY_DATA); i++) {
        size_t ending = strlen(UNITY_DATA[i]);
        if (stem < ending || strncmp(path + stem - ending, UNITY_DATA[i], ending) != 0)
            continue;
        size_t shared = stem - ending + 1;
        for (uint32_t n = 0; n < folder->count; n++) {
            if (strncmp(folder->paths[n], path, shared) == 0 &&
                strncmp(folder->paths[n] + shared, "light.", strlen("light.")) == 0)
                return true;
        }
    }
    return false;
}

/* The other planes of a set are read with its first file. */
static bool note_siblings(const lm_plugin_v1 *api, const char *path, known_files *siblings)
{
    host_error ignored;
    texture_reader *reader = is_image_file(path) && is_texture_file(path)
                                 ? texture_reader_open(api, path, 0, &ignored)
                                 : NULL;
    bool ok = true;
    const texture_info *info = reader ? texture_reader_info(reader) : NULL;
    for (uint32_t p = 1; info && info->slices == 1 && p < info->plane_count; p++)
        ok &= known_files_add(siblings, info->paths[p], path);
    texture_reader_close(reader);
    return ok;
}

static bool add_folder(const command *asked, const char *folder, path_list *inputs,
                       host_error *error)
{
    path_list all = {0};
    known_files siblings = {0};
    uint32_t before = inputs->count;
    bool ok = file_list_folder(folder, "*", &all, error);
    for (uint32_t i = 0; ok && i < all.count; i++)
        ok = note_siblings(asked->api, all.paths[i], &siblings) || fail_memory(error);
    for (uint32_t i = 0; ok && i < all.count; i++) {
        const char *path = all.paths[i];
        /* Bakery's first file finds the others, or draws the warning for them. */
        if (!is_image_file(path) || known_files_find(&siblings, path) ||
            recognise_by_name(path).is_later_input)
            continue;
        if (!is_unity_data(path, &all))
            ok = path_list_add(inputs, path, error);
        else if (!asked->settings.source)
            report_warning(path, "left out, as it holds Unity's directions or shadows and no "
                                 "light; --from unity-directional takes the directions");
    }
    known_files_free(&siblings);
    path_list_free(&all);
    return ok && (inputs->count > before ||
                  fail(error, CODE_IO,
                       "%s: the folder has no images; its subfolders are not searched", folder));
}

static bool add_matches(const char *pattern, path_list *inputs, host_error *error)
{
    path_list matches = {0};
    uint32_t before = inputs->count;
    bool ok = file_expand(pattern, &matches, error);
    for (uint32_t i = 0; ok && i < matches.count; i++)
        ok = file_is_folder(matches.paths[i]) || path_list_add(inputs, matches.paths[i], error);
    path_list_free(&matches);
    /* With no match it is a missing file like any other, which does not stop a batch. */
    return ok && (inputs->count > before || path_list_add(inputs, pattern, error));
}

bool find_inputs(const command *asked, input_files *inputs, host_error *error)
{
    bool ok = true;
    for (uint32_t i = 0; ok && i < asked->input_count; i++) {
        const char *operand = asked->inputs[i];
        bool is_folder = !path_is_stream(operand) && file_is_folder(operand);
        bool is_pattern = path_has_wildcards(operand) && !file_exists(operand);
        inputs->may_be_several |= is_folder || is_pattern;
        if (is_folder)
            ok = add_folder(asked, operand, &inputs->list, error);
        else if (is_pattern)
            ok = add_matches(operand, &inputs->list, error);
        else
            ok = path_list_add(&inputs->list, operand, error);
    }
    inputs->may_be_several |= inputs->list.count > 1;
    return ok;
}
