#include "layout/packing.h"

#include <string.h>

/* The planes of one kind of GPU. Lists are for tangent and then world space, of up to two planes.
 */
typedef struct family {
    data_plane direction[2][2], direction_and_luma[2][2];
    data_plane rgb_ratios, unity;
    data_plane l1[3], mono_l1;
} family;

#define L1_PLANES(three)                                                            \
    .l1 = {{"L1x", three, "rgb-"}, {"L1y", three, "rgb-"}, {"L1z", three, "rgb-"}}, \
    .mono_l1 = {"L1", three, "xyz-"}

/* A storage that treats all its channels alike. */
#define EVEN_FAMILY(two, three, four)                                                          \
    {                                                                                          \
        .direction = {{{"direction", two, "xy--"}}, {{"direction", three, "xyz-"}}},           \
        .direction_and_luma = {{{"direction", three, "xyl-"}}, {{"direction", four, "xyzl"}}}, \
        .rgb_ratios = {"ratio", three, "rgb-"}, .unity = {"direction", four, "xyzw"},          \
        L1_PLANES(three),                                                                      \
    }

static const family bptc = EVEN_FAMILY("bc5", "bc7", "bc7");
static const family astc = EVEN_FAMILY("astc-4x4", "astc-4x4", "astc-4x4");
static const family rgb_bytes = EVEN_FAMILY("rgb8", "rgb8", "rgba8");
static const family rgba_bytes = EVEN_FAMILY("rgba8", "rgba8", "rgba8");
static const family unorm16 = EVEN_FAMILY("rg16", "rgba16", "rgba16");
/* OpenGL ES has no 16-bit normalised textures without an extension. */
static const family half_floats = EVEN_FAMILY("rgba16f", "rgba16f", "rgba16f");

/* BC3's alpha is its finest channel, and green the next. */
static const family s3tc = {
    .direction = {{{"direction", "bc3", "-y-x"}}, {{"direction", "bc3", "zy-x"}}},
    .direction_and_luma = {{{"direction", "bc3", "ly-x"}},
                           {{"direction", "bc3", "-y-x"}, {"ratio", "bc3", "-l-z"}}},
    .rgb_ratios = {"ratio", "bc1", "rgb-"},
    .unity = {"direction", "bc3", "xyzw"},
    L1_PLANES("bc1"),
};

/* ETC2's colour varies mostly in brightness, which suits ratios and not directions. */
static const family etc = {
    .direction = {{{"direction", "eac-rg11", "xy--"}},
                  {{"direction", "eac-rg11", "xy--"}, {"direction-z", "eac-r11", "z---"}}},
    .direction_and_luma = {{{"direction", "eac-rg11", "xy--"}, {"ratio", "eac-r11", "l---"}},
                           {{"direction", "eac-rg11", "xy--"}, {"ratio", "eac-rg11", "lz--"}}},
    .rgb_ratios = {"ratio", "etc1", "rgb-"},
    .unity = {"direction", "etc2", "xyzw"},
    L1_PLANES("etc1"),
};

/* A platform samples more kinds than any one of its devices does, so follow the light's own. */
static const family *choose_family(const texture_set *set, gpu_choice gpus)
{
    const storage *light = set->light.planes[0].storage;
    if (set->light.encoding->flags & LM_FORMAT_WEIGHTED)
        return &rgb_bytes;
    if (strcmp(light->info.id, "rgba16f") == 0)
        return gpus.usual & GPU_UNORM16 ? &unorm16 : &half_floats;
    /* These go into image files, where a set's other planes must fit too. */
    if (light->info.flags & LM_STORAGE_BYTES)
        return light->info.channels == 3 ? &rgb_bytes : &rgba_bytes;
    uint32_t kind = light->info.block_width > 1 ? light->gpu : gpus.preferred;
    if (kind & (GPU_ASTC | GPU_ASTC_HDR))
        return &astc;
    if (kind & (GPU_ETC | GPU_PVRTC))
        return &etc;
    return (gpus.usual | kind) & GPU_BPTC ? &bptc : gpus.usual & GPU_S3TC ? &s3tc : &etc;
}

static const data_plane *listed(const data_plane list[2], int index)
{
    return index < 2 && list[index].name ? &list[index] : NULL;
}

const data_plane *direction_plane(const texture_set *set, gpu_choice gpus, int index)
{
    return listed(choose_family(set, gpus)->direction[is_world_space(set)], index);
}

const data_plane *direction_and_luma_plane(const texture_set *set, gpu_choice gpus, int index)
{
    return listed(choose_family(set, gpus)->direction_and_luma[is_world_space(set)], index);
}

const data_plane *direction_or_ratio_plane(const texture_set *set, gpu_choice gpus, int index)
{
    const data_plane *direction = direction_plane(set, gpus, index);
    bool follows_last = !direction && direction_plane(set, gpus, index - 1);
    return follows_last ? &choose_family(set, gpus)->rgb_ratios : direction;
}

const data_plane *unity_direction_plane(const texture_set *set, gpu_choice gpus, int index)
{
    return index == 0 ? &choose_family(set, gpus)->unity : NULL;
}

const data_plane *l1_plane(const texture_set *set, gpu_choice gpus, int index)
{
    return index < 3 ? &choose_family(set, gpus)->l1[index] : NULL;
}

const data_plane *mono_l1_plane(const texture_set *set, gpu_choice gpus, int index)
{
    return index == 0 ? &choose_family(set, gpus)->mono_l1 : NULL;
}

component component_in(const texture_plane *plane, int channel)
{
    return (component)strcspn(COMPONENT_LETTERS, (const char[]){plane->channels[channel], '\0'});
}

component_place find_component(const texture_set *set, component wanted)
{
    for (uint32_t n = set->first_data_plane; n < set->plane_count; n++)
        for (int channel = 0; channel < 4; channel++)
            if (component_in(&set->planes[n], channel) == wanted)
                return (component_place){(int)n, channel};
    return (component_place){-1, 0};
}
