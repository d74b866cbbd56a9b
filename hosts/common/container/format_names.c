#include "container/format_names.h"

#include <string.h>

#include "system/common.h"

/* clang-format off */
#define NORMALISED "UNORM", "SNORM", "USCALED", "SSCALED", "UINT", "SINT"
static const char *const of_bytes[] = {NORMALISED, "SRGB", NULL};
static const char *const of_shorts[] = {NORMALISED, "SFLOAT", NULL};
static const char *const of_tens[] = {NORMALISED, NULL};
static const char *const of_words[] = {"UINT", "SINT", "SFLOAT", NULL};
static const char *const of_colour[] = {"UNORM", "SRGB", NULL};
static const char *const of_data[] = {"UNORM", "SNORM", NULL};
static const char *const of_floats[] = {"UFLOAT", "SFLOAT", NULL};
static const char *const of_unorm[] = {"UNORM", NULL};
static const char *const of_ufloat[] = {"UFLOAT", NULL};

/* Runs of codes that differ only in the kind of number. */
typedef struct family {
    uint32_t first;
    const char *channels;
    const char *const *kinds;
    const char *ending;
} family;

static const family vk_families[] = {
    {1, "R4G4", of_unorm, "_PACK8"}, {3, "B4G4R4A4", of_unorm, "_PACK16"},
    {4, "R5G6B5", of_unorm, "_PACK16"}, {5, "B5G6R5", of_unorm, "_PACK16"},
    {6, "R5G5B5A1", of_unorm, "_PACK16"}, {7, "B5G5R5A1", of_unorm, "_PACK16"},
    {8, "A1R5G5B5", of_unorm, "_PACK16"},
    {9, "R8", of_bytes, ""}, {16, "R8G8", of_bytes, ""}, {23, "R8G8B8", of_bytes, ""},
    {30, "B8G8R8", of_bytes, ""}, {37, "R8G8B8A8", of_bytes, ""}, {44, "B8G8R8A8", of_bytes, ""},
    {51, "A8B8G8R8", of_bytes, "_PACK32"}, {58, "A2R10G10B10", of_tens, "_PACK32"},
    {64, "A2B10G10R10", of_tens, "_PACK32"},
    {70, "R16", of_shorts, ""}, {77, "R16G16", of_shorts, ""}, {84, "R16G16B16", of_shorts, ""},
    {91, "R16G16B16A16", of_shorts, ""},
    {98, "R32", of_words, ""}, {101, "R32G32", of_words, ""}, {104, "R32G32B32", of_words, ""},
    {107, "R32G32B32A32", of_words, ""},
    {110, "R64", of_words, ""}, {113, "R64G64", of_words, ""}, {116, "R64G64B64", of_words, ""},
    {119, "R64G64B64A64", of_words, ""},
    {133, "BC1_RGBA", of_colour, "_BLOCK"}, {135, "BC2", of_colour, "_BLOCK"},
    {139, "BC4", of_data, "_BLOCK"}, {141, "BC5", of_data, "_BLOCK"},
    {143, "BC6H", of_floats, "_BLOCK"}, {149, "ETC2_R8G8B8A1", of_colour, "_BLOCK"},
    {153, "EAC_R11", of_data, "_BLOCK"}, {155, "EAC_R11G11", of_data, "_BLOCK"},
    {1000054000, "PVRTC1_2BPP", of_unorm, "_BLOCK_IMG"},
    {1000340000, "A4R4G4B4", of_unorm, "_PACK16"}, {1000340001, "A4B4G4R4", of_unorm, "_PACK16"},
    {1000470000, "A1B5G5R5", of_unorm, "_PACK16"}, {1000470001, "A8", of_unorm, ""},
    {0}};

/* Direct3D's tools take a typeless format of colours for UNORM, and so do we. */
static const char *const dxgi_words[] = {"TYPELESS", "SFLOAT", "UINT", "SINT", NULL};
static const char *const dxgi_shorts[] = {"TYPELESS", "SFLOAT", "UNORM", "UINT", "SNORM", "SINT", NULL};
static const char *const dxgi_bytes[] = {"UNORM", "UNORM", "UINT", "SNORM", "SINT", NULL};
static const char *const dxgi_rgba[] = {"UNORM", "UNORM", "SRGB", "UINT", "SNORM", "SINT", NULL};
static const char *const dxgi_tens[] = {"UNORM", "UNORM", "UINT", NULL};
static const char *const dxgi_colour[] = {"UNORM", "UNORM", "SRGB", NULL};
static const char *const dxgi_data[] = {"UNORM", "UNORM", "SNORM", NULL};
static const char *const dxgi_floats[] = {"TYPELESS", "UFLOAT", "SFLOAT", NULL};

static const family dxgi_families[] = {
    {1, "R32G32B32A32", dxgi_words, ""}, {5, "R32G32B32", dxgi_words, ""},
    {9, "R16G16B16A16", dxgi_shorts, ""}, {15, "R32G32", dxgi_words, ""},
    {23, "A2B10G10R10", dxgi_tens, "_PACK32"}, {26, "B10G11R11", of_ufloat, "_PACK32"},
    {27, "R8G8B8A8", dxgi_rgba, ""}, {33, "R16G16", dxgi_shorts, ""},
    {41, "R32", dxgi_words + 1, ""}, {48, "R8G8", dxgi_bytes, ""},
    {54, "R16", of_floats + 1, ""}, {56, "R16", dxgi_shorts + 2, ""}, {60, "R8", dxgi_bytes, ""},
    {65, "A8", of_unorm, ""}, {67, "E5B9G9R9", of_ufloat, "_PACK32"},
    {70, "BC1_RGBA", dxgi_colour, "_BLOCK"}, {73, "BC2", dxgi_colour, "_BLOCK"},
    {76, "BC3", dxgi_colour, "_BLOCK"}, {79, "BC4", dxgi_data, "_BLOCK"},
    {82, "BC5", dxgi_data, "_BLOCK"}, {85, "R5G6B5", of_unorm, "_PACK16"},
    {86, "A1R5G5B5", of_unorm, "_PACK16"}, {87, "B8G8R8A8", of_unorm, ""},
    {88, "B8G8R8X8", of_unorm, ""}, {90, "B8G8R8A8", of_colour, ""},
    {92, "B8G8R8X8", of_colour, ""}, {94, "BC6H", dxgi_floats, "_BLOCK"},
    {97, "BC7", dxgi_colour, "_BLOCK"}, {115, "A4R4G4B4", of_unorm, "_PACK16"},
    {191, "R4G4B4A4", of_unorm, "_PACK16"},
    {0}};

/* BC1's transparent texels are black either way. */
static const struct {
    const char *name, *decoded_as;
} aliases[] = {{"BC1_RGBA_UNORM_BLOCK", "BC1_RGB_UNORM_BLOCK"},
               {"BC1_RGBA_SRGB_BLOCK", "BC1_RGB_SRGB_BLOCK"}};
/* clang-format on */

static format_name name_in(const family *families, const char *api, uint32_t code)
{
    format_name name;
    (void)snprintf(name.text, sizeof name.text, "%s %u", api, code);
    for (const family *each = families; each->first; each++) {
        for (uint32_t i = 0; each->kinds[i]; i++) {
            if (each->first + i == code)
                (void)snprintf(name.text, sizeof name.text, "%s_%s%s", each->channels,
                               each->kinds[i], each->ending);
        }
    }
    return name;
}

format_name name_of_vk_format(uint32_t vk_format)
{
    return name_in(vk_families, "VkFormat", vk_format);
}

format_name name_of_dxgi_format(uint32_t dxgi_format)
{
    return name_in(dxgi_families, "DXGI format", dxgi_format);
}

static bool add_samples(char letter, uint32_t offset, uint32_t bits, host_storage *own)
{
    static const char letters[] = "RGB";
    for (uint8_t c = 0; c < 4; c++) {
        if (c < 3 ? letter != letters[c] && letter != 'L' : letter != 'A')
            continue;
        if (own->info.sample_count == COUNT_OF(own->samples) || bits > 32)
            return false;
        own->samples[own->info.sample_count++] =
            (lm_storage_sample){(uint16_t)offset, (uint8_t)bits, c < 3 ? c : SAMPLE_ALPHA, 0,
                                (uint32_t)((UINT64_C(1) << bits) - 1)};
    }
    return true;
}

/* A packed name lists its channels from the highest bit, and any other from the first byte. */
static bool lay_out_texel(const char *name, host_storage *own)
{
    const char *packed = strstr(name, "_PACK");
    uint32_t word_bits = packed ? (uint32_t)strtoul(packed + strlen("_PACK"), NULL, 10) : 0;
    uint32_t used = 0;
    for (char *end; *name != '_'; name = end) {
        if (!*name || !strchr("RGBALX", *name))
            return false;
        uint32_t bits = (uint32_t)strtoul(name + 1, &end, 10);
        if (!bits || !add_samples(*name, packed ? word_bits - used - bits : used, bits, own))
            return false;
        used += bits;
    }
    own->info.block_bytes = used / 8;
    own->info.channels = own->info.sample_count;
    if (own->info.channels == 1)
        own->samples[0].channel_type = 0; /* Alpha alone is grey, like any one channel. */
    for (uint32_t i = 0; (own->info.flags & LM_STORAGE_FLOAT) && i < own->info.sample_count; i++)
        own->samples[i].channel_type |= SAMPLE_IS_FLOAT;
    return own->info.channels > 0;
}

static bool describe_own(const char *name, host_storage *own)
{
    *own = (host_storage){.info = {.struct_size = sizeof own->info,
                                   .id = own->name.text,
                                   .vk_name = own->name.text,
                                   .block_width = 1,
                                   .block_height = 1,
                                   .min_blocks = 1,
                                   .samples = own->samples}};
    (void)snprintf(own->name.text, sizeof own->name.text, "%s", name);
    own->info.flags = strstr(name, "_SRGB")     ? LM_STORAGE_SRGB
                      : strstr(name, "_SFLOAT") ? LM_STORAGE_FLOAT
                                                : 0;
    if (!own->info.flags && !strstr(name, "_UNORM"))
        return false;
    if (strncmp(name, "BC2_", 4) != 0)
        return lay_out_texel(name, own);
    own->info.block_width = own->info.block_height = own->info.channels = 4;
    own->info.block_bytes = 16;
    return true;
}

const lm_storage_info *storage_of_name(const lm_plugin_v1 *plugin, const char *name,
                                       host_storage *own)
{
    for (size_t i = 0; i < COUNT_OF(aliases); i++) {
        if (strcmp(name, aliases[i].name) == 0)
            name = aliases[i].decoded_as;
    }
    const lm_storage_info *storage;
    for (uint32_t i = 0; plugin->storage_info(i, &storage, NULL) == LM_OK; i++) {
        if (strcmp(name, storage->vk_name) == 0)
            return storage;
    }
    return describe_own(name, own) ? &own->info : NULL;
}
