#include <string.h>

#include "catalog/catalog.h"

enum {
    DESKTOP = GPU_PLAIN | GPU_DXT1 | GPU_S3TC | GPU_RGTC | GPU_BPTC,
    WEB = GPU_PLAIN | GPU_DXT1 | GPU_S3TC,
    APPLE = GPU_PLAIN | GPU_PVRTC | GPU_ETC | GPU_ASTC,
    ANDROID_GPUS = GPU_PLAIN | GPU_DXT1 | GPU_PVRTC | GPU_ETC | GPU_ASTC | GPU_ASTC_HDR
};

/* The tiers are Unity's low, normal and high lightmap encodings. */
static const platform platforms[] = {
    {"standalone",
     "PC, Mac and Linux",
     DESKTOP,
     {"unity-rgbm-bc3", "unity-rgbm-bc3", "hdr-bc6h"},
     false},
    {"xbox-one", "Xbox One", DESKTOP, {"unity-rgbm-bc3", "unity-rgbm-bc3", "hdr-bc6h"}, false},
    {"ps4", "PlayStation 4", DESKTOP, {"unity-rgbm-bc3", "unity-rgbm-bc3", "hdr-bc6h"}, false},
    {"webgl", "WebGL", WEB, {"unity-rgbm-bc3", "unity-rgbm-bc3", "unity-rgbm-bc3"}, false},
    {"ios", "iOS", APPLE, {"dldr-pvrtc", "unity-rgbm-etc2", "hdr-rgb9e5"}, true},
    {"tvos", "tvOS", APPLE, {"dldr-astc-6x6", "unity-rgbm-astc-6x6", "hdr-rgb9e5"}, true},
    {"android", "Android", ANDROID_GPUS, {"dldr-etc1", "unity-rgbm-etc2", "hdr-astc-6x6"}, false},
};

const platform *platform_at(uint32_t index)
{
    return index < COUNT_OF(platforms) ? &platforms[index] : NULL;
}

const platform *find_platform(const char *id)
{
    for (size_t n = 0; n < COUNT_OF(platforms); n++)
        if (strcmp(platforms[n].id, id) == 0)
            return &platforms[n];
    return NULL;
}

lm_status require_platform(const char *id, const platform **found, lm_error *error)
{
    *found = id ? find_platform(id) : NULL;
    if (!id || *found)
        return LM_OK;
    char buffer[256];
    text list = text_in(buffer, sizeof buffer);
    for (int n = 0; n < (int)COUNT_OF(platforms);)
        text_add_item(&list, &n, platforms[n].id);
    return fail(error, LM_ERROR_REQUEST, "unknown platform '%.60s'; the platforms are %s", id,
                buffer);
}
