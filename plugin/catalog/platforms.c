#include <string.h>

#include "catalog/catalog.h"

enum {
    S3TC = GPU_DXT1 | GPU_S3TC,
    BC = S3TC | GPU_RGTC | GPU_BPTC,
    DESKTOP = GPU_PLAIN | GPU_UNORM16 | BC,
    MOBILE = GPU_PLAIN | GPU_RGBA4 | GPU_ETC | GPU_ASTC,
    /* RGB8 is taken everywhere, because image files hold it and loaders widen it. */
    ODD_SIZES = GPU_RGB8 | GPU_RGBA4
};

/* The tiers are Unity's low, normal and high lightmap encodings. */
/* clang-format off */
#define BC_TIERS {"unity-rgbm-bc3", "unity-rgbm-bc3", "hdr-bc6h"}
#define ASTC_TIERS(high) {"dldr-astc-6x6", "unity-rgbm-astc-6x6", high}

/* What is usual on the web is what desktop browsers have: phones need a file of their own. */
static const platform platforms[] = {
    {"standalone", "PC, Mac and Linux",
     LM_API_DIRECT3D | LM_API_METAL | LM_API_VULKAN | LM_API_OPENGL, DESKTOP, ODD_SIZES, BC_TIERS},
    {"xbox-one", "Xbox One", LM_API_DIRECT3D, DESKTOP, ODD_SIZES, BC_TIERS},
    {"xbox-series", "Xbox Series X and S", LM_API_DIRECT3D, DESKTOP, ODD_SIZES, BC_TIERS},
    {"ps4", "PlayStation 4", 0, DESKTOP, ODD_SIZES, BC_TIERS},
    {"ps5", "PlayStation 5", 0, DESKTOP, ODD_SIZES, BC_TIERS},
    {"switch", "Nintendo Switch", 0, DESKTOP | MOBILE, GPU_RGB8, BC_TIERS},
    {"webgl", "WebGL", LM_API_WEBGL, GPU_PLAIN | GPU_RGBA4 | S3TC,
     GPU_RGB8 | GPU_RGTC | GPU_BPTC | GPU_ETC | GPU_ASTC | GPU_ASTC_HDR,
     {"unity-rgbm-bc3", "unity-rgbm-bc3", "unity-rgbm-bc3"}},
    {"webgpu", "WebGPU", LM_API_WEBGPU, GPU_PLAIN | BC, GPU_RGB8 | GPU_ETC | GPU_ASTC, BC_TIERS},
    {"ios", "iOS", LM_API_METAL, MOBILE | GPU_PVRTC, GPU_RGB8 | GPU_ASTC_HDR,
     {"dldr-pvrtc", "unity-rgbm-etc2", "hdr-rgb9e5"}},
    {"tvos", "tvOS", LM_API_METAL, MOBILE | GPU_PVRTC, GPU_RGB8 | GPU_ASTC_HDR,
     ASTC_TIERS("hdr-rgb9e5")},
    {"visionos", "visionOS", LM_API_METAL, DESKTOP | MOBILE | GPU_ASTC_HDR, GPU_RGB8,
     ASTC_TIERS("hdr-astc-4x4")},
    {"android", "Android", LM_API_VULKAN | LM_API_OPENGL, MOBILE | GPU_ASTC_HDR,
     GPU_RGB8 | GPU_DXT1 | GPU_PVRTC, {"dldr-etc1", "unity-rgbm-etc2", "hdr-astc-6x6"}},
    {"quest", "Meta Quest", LM_API_VULKAN | LM_API_OPENGL, MOBILE | GPU_ASTC_HDR, GPU_RGB8,
     ASTC_TIERS("hdr-astc-6x6")},
};
/* clang-format on */

gpu_choice gpus_of(const platform *on)
{
    if (!on)
        return (gpu_choice){UINT32_MAX, GPU_BPTC};
    const format *normal = find_format(on, on->tier_formats[LM_TIER_NORMAL]);
    return (gpu_choice){on->usual, storage_of(normal, 0, NULL)->gpu};
}

bool needs_square_pvrtc(const platform *on)
{
    return on && on->apis & LM_API_METAL;
}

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
