/* The text files that stand beside an input: Godot's .import, and our sidecar. */
#include <stdio.h>
#include <unistd.h>

#include "container/metadata.h"
#include "harness.h"
#include "source/godot_import.h"

static void read_as_sidecar(const char *path)
{
    /* A sidecar is found by its name, so it needs one. */
    char image[64], name[sizeof image + sizeof ".json"];
    (void)snprintf(image, sizeof image, "fuzz-texts-%ld.png", (long)getpid());
    (void)snprintf(name, sizeof name, "%s.json", image);
    REQUIRE(symlink(path, name) == 0);
    bool is_ours = has_sidecar(image);
    REQUIRE(unlink(name) == 0);

    host_error error;
    char *text = is_ours ? sidecar_read(path, &error) : NULL;
    cJSON *metadata = text ? metadata_parse(text, path, &error) : NULL;
    if (is_ours && !metadata)
        check_error(&error, path);
    primaries found = {0};
    uint32_t size[2] = {1, 1};
    metadata_primaries(metadata, &found);
    (void)metadata_source_size(metadata, (uint32_t[]){16, 8}, size);
    REQUIRE(primaries_name(&found) && size[0] - 1 < 16 && size[1] - 1 < 8);
    cJSON_Delete(metadata);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = file_of(data, size);
    host_error error;
    uint32_t pages;
    if (godot_import_read(path, &pages, &(warning_list){0}, &error))
        REQUIRE(pages <= LM_MAX_LAYERS);
    else
        check_error(&error, path);
    read_as_sidecar(path);
    return 0;
}
