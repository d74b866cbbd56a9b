#include "storage/astc/library.h"

#include <astcenc.h>
#include <cstdlib>

namespace
{

constexpr astcenc_swizzle rgba{ASTCENC_SWZ_R, ASTCENC_SWZ_G, ASTCENC_SWZ_B, ASTCENC_SWZ_A};
constexpr astcenc_profile profiles[] = {ASTCENC_PRF_LDR, ASTCENC_PRF_LDR_SRGB,
                                        ASTCENC_PRF_HDR_RGB_LDR_A};

astcenc_image image_of(int width, int height, void **slice)
{
    return {static_cast<unsigned>(width), static_cast<unsigned>(height), 1, ASTCENC_TYPE_F32,
            slice};
}

} // namespace

astc_context *astc_open(const astc_setup *setup)
{
    unsigned flags =
        setup->decodes_only ? ASTCENC_FLG_DECOMPRESS_ONLY : ASTCENC_FLG_SELF_DECOMPRESS_ONLY;
    astcenc_config config;
    if (astcenc_config_init(profiles[setup->profile], static_cast<unsigned>(setup->width),
                            static_cast<unsigned>(setup->height), 1, setup->effort, flags,
                            &config) != ASTCENC_SUCCESS)
        return nullptr;
    config.tune_db_limit = setup->enough_db;
    /* The one call that allocates, and so the one that can throw. */
    try {
        astcenc_context *context = nullptr;
        return astcenc_context_alloc(&config, 1, &context) == ASTCENC_SUCCESS ? context : nullptr;
    } catch (...) {
        return nullptr;
    }
}

void astc_close(astc_context *context)
{
    astcenc_context_free(context);
}

/* These fail only on arguments that the types here rule out. A context for one thread resets
 * itself. */
void astc_compress(astc_context *context, int width, int height, const astc_texels *texels,
                   astc_block *block)
{
    void *slice = const_cast<astc_texels *>(texels);
    astcenc_image image = image_of(width, height, &slice);
    astcenc_compress_image(context, &image, &rgba, block->bytes, sizeof block->bytes, 0);
}

void astc_decompress(astc_context *context, int width, int height, const astc_block *block,
                     astc_texels *texels)
{
    void *slice = texels;
    astcenc_image image = image_of(width, height, &slice);
    astcenc_decompress_image(context, block->bytes, sizeof block->bytes, &image, &rgba, 0);
}

bool astc_read_mode(astc_context *context, const astc_block *block, astc_mode *mode)
{
    astcenc_block_info info;
    if (astcenc_get_block_info(context, block->bytes, &info) != ASTCENC_SUCCESS ||
        info.is_error_block || info.is_constant_block)
        return false;
    mode->partitions = static_cast<int>(info.partition_count);
    mode->planes = info.is_dual_plane_block ? 2 : 1;
    mode->grid_width = static_cast<int>(info.weight_x);
    mode->grid_height = static_cast<int>(info.weight_y);
    mode->weight_levels = static_cast<int>(info.weight_level_count);
    mode->color_levels = static_cast<int>(info.color_level_count);
    mode->color_count = 0;
    for (unsigned n = 0; n < info.partition_count; n++)
        mode->color_count += static_cast<int>(info.color_endpoint_modes[n] / 4 + 1) * 2;
    return true;
}
