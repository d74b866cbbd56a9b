/* KTX2, DDS, PNG, WebP and JPEG textures, through the reader and through lmktx's checks. */
#include "harness.h"
#include "image/decoded.h"
#include "info.h"

/* The checks unpack every level, which for a large one takes long. */
static bool is_small(const texture_shape *shape)
{
    return (uint64_t)shape->width * shape->height * shape->layers <= MAX_FUZZ_TEXELS;
}

static void report_on(const char *path)
{
    inspection found;
    host_error error;
    REQUIRE(inspect(api, path, &found, &error));
    cJSON *report = cJSON_CreateObject();
    report_file(&found, report);
    cJSON_Delete(report);
    inspection_free(&found);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = file_of(data, size);
    host_error error;
    (void)is_texture_file(path);
    texture_reader *reader = texture_reader_open(api, path, size % 2, &error);
    if (!reader)
        check_error(&error, path);
    const texture_shape *shape = reader ? &texture_reader_info(reader)->shape : NULL;
    if (!shape || is_small(shape)) {
        for (uint32_t level = 0; shape && level < shape->levels; level++)
            read_image(image_from_texture(api, reader, level, 1, NULL, &error), path, &error);
        report_on(path);
    }
    texture_reader_close(reader);
    return 0;
}
