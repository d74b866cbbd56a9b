#include "ahd/packing.h"

#include <string.h>

#include "ahd/layouts.h"

/* The planes of one kind of GPU. Lists are for tangent and then world space, of up to two planes.
 */
typedef struct family {
    data_plane direction[2][2], direction_and_luma[2][2];
    data_plane rgb_ratios, unity;
} family;

/* A storage that treats all its channels alike. */
#define EVEN_FAMILY(two, three, four)                                                          \
    {                                                                                          \
        .direction = {{{"direction", two, "xy--"}}, {{"direction", three, "xyz-"}}},           \
        .direction_and_luma = {{{"direction", three, "xyl-"}}, {{"direction", four, "xyzl"}}}, \
        .rgb_ratios = {"ratio", three, "rgb-"}, .unity = {"direction", four, "xyzw"},          \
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
};

/* ETC2's colour varies mostly in brightness, which suits ratios and not directions. */
static const family etc = {
    .direction = {{{"direction", "eac-rg11", "xy--"}},
                  {{"direction", "eac-rg11", "xy--"}, {"direction-z", "eac-r11", "z---"}}},
    .direction_and_luma = {{{"direction", "eac-rg11", "xy--"}, {"ratio", "eac-r11", "l---"}},
                           {{"direction", "eac-rg11", "xy--"}, {"ratio", "eac-rg11", "lz--"}}},
    .rgb_ratios = {"ratio", "etc1", "rgb-"},
    .unity = {"direction", "etc2", "xyzw"},
};

/* A platform samples more kinds than any one of its devices does, so follow the light's own kind,
 * or else that of the platform's normal tier. */
static uint32_t compressed_kind(const storage *light, const platform *on)
{
    if (light->info.block_width > 1)
        return light->gpu;
    if (!on)
        return GPU_BPTC;
    /* A build without libastcenc lacks some tiers' formats. */
    const format *normal = find_format(on, on->tier_formats[LM_TIER_NORMAL]);
    return normal ? find_storage(normal->storages[0], 0)->gpu : GPU_ETC;
}

static const family *choose_family(const storage *light, const platform *on)
{
    uint32_t usual = on ? on->usual : UINT32_MAX;
    if (strcmp(light->info.id, "rgba16f") == 0)
        return usual & GPU_UNORM16 ? &unorm16 : &half_floats;
    /* These go into image files, where a set's other planes must fit too. */
    if (light->info.flags & LM_STORAGE_BYTES)
        return light->info.channels == 3 ? &rgb_bytes : &rgba_bytes;
    uint32_t kind = compressed_kind(light, on);
    if (kind & (GPU_ASTC | GPU_ASTC_HDR))
        return &astc;
    if (kind & (GPU_ETC | GPU_PVRTC))
        return &etc;
    return (usual | kind) & GPU_BPTC ? &bptc : usual & GPU_S3TC ? &s3tc : &etc;
}

packing choose_packing(const lm_codec *codec)
{
    const family *kind = choose_family(codec->light.planes[0].storage, codec->platform);
    if (codec->layout == &unity_directional_layout)
        return (packing){1, {&kind->unity}};
    const data_plane *list =
        (codec->layout == &ahd_luma_layout ? kind->direction_and_luma
                                           : kind->direction)[is_world_space(codec)];
    packing chosen = {list[1].name ? 2 : 1, {&list[0], &list[1]}};
    if (codec->layout == &ahd_rgb_layout)
        chosen.planes[chosen.count++] = &kind->rgb_ratios;
    return chosen;
}

lm_status add_packed_planes(lm_codec *codec, lm_error *error)
{
    packing chosen = choose_packing(codec);
    for (int n = 0; n < chosen.count; n++) {
        const data_plane *plane = chosen.planes[n];
        const storage *found = find_storage(plane->storage, 0);
        if (!found)
            found = find_storage(plane->storage, LM_STORAGE_FLOAT);
        if (!found)
            return fail(error, LM_ERROR_UNSUPPORTED,
                        "%s with %s needs the storage %s, which this build lacks",
                        codec->layout->id, codec->format_id, plane->storage);
        bool uses_alpha = component_in(plane, 3) != COMPONENT_COUNT;
        add_data_plane(codec, plane->name, found, uses_alpha ? ALPHA_DATA : ALPHA_UNUSED);
    }
    return LM_OK;
}

component component_in(const data_plane *plane, int channel)
{
    return (component)strcspn(COMPONENT_LETTERS, (const char[]){plane->channels[channel], '\0'});
}

component_place find_component(const lm_codec *codec, component wanted)
{
    packing chosen = choose_packing(codec);
    for (int n = 0; n < chosen.count; n++)
        for (int channel = 0; channel < 4; channel++)
            if (component_in(chosen.planes[n], channel) == wanted)
                return (component_place){(int)codec->plane_count - chosen.count + n, channel};
    return (component_place){-1, 0};
}
