#include <string.h>

#include "base/text.h"
#include "catalog/astc_sizes.h"
#include "catalog/catalog.h"
#include "storage/codecs.h"

/* Khronos Data Format 1.3: channel ids, their qualifiers, and colour models. */
enum { R = 0, G = 1, B = 2, A = 15, ETC_COLOR = 2 };
enum { LINEAR = 0x10, EXPONENT = 0x20, SIGNED = 0x40, FLOAT = 0x80 };
enum { RGBSDA = 1, BC1 = 128, BC3 = 130, BC4, BC5, BC6H, BC7, ETC2 = 161, ASTC, PVRTC = 164 };
enum { UASTC_HDR = 167 };

enum { D3DFMT_A16B16G16R16F = 113 };
enum { GL_RED = 0x1903, GL_RG = 0x8227, GL_RGB = 0x1907, GL_RGBA = 0x1908 };
enum { GL_UNSIGNED_BYTE = 0x1401, GL_UNSIGNED_SHORT = 0x1403, GL_HALF_FLOAT = 0x140B };

/* clang-format off */
#define UNORM(channel, offset, bits) {offset, bits, channel, 0, (1u << (bits)) - 1}
#define UFLOAT(channel, offset, bits) {offset, bits, (channel) | FLOAT, 0, 0x3F800000}
#define SFLOAT(channel, offset, bits) {offset, bits, (channel) | FLOAT | SIGNED, 0xBF800000, 0x3F800000}
#define PACKED(channel, offset, bits) {offset, bits, channel, 0, 0xFFFFFFFF}
#define SHARED(channel, offset) {offset, 9, channel, 0, 8448}, {27, 5, (channel) | EXPONENT, 15, 31}
#define RGB8 UNORM(R, 0, 8), UNORM(G, 8, 8), UNORM(B, 16, 8)

#define FOUR_CC(a, b, c, d) ((a) | (b) << 8 | (c) << 16 | (d) << 24)
#define SAMPLES(...)                                                                               \
    .samples = (const lm_storage_sample[]){__VA_ARGS__},                                           \
    .sample_count = sizeof((lm_storage_sample[]){__VA_ARGS__}) / sizeof(lm_storage_sample)
#define NAMES(name, vulkan_name, vulkan, dxgi, gl)                                                 \
    .struct_size = sizeof(lm_storage_info), .id = (name), .vk_name = (vulkan_name),                \
    .vk_format = (vulkan), .dxgi_format = (dxgi), .gl_internal_format = (gl)
#define TEXELS(count, bytes, type_bytes, layout, type)                                             \
    .channels = (count), .block_bytes = (bytes), .type_size = (type_bytes), .block_width = 1,      \
    .block_height = 1, .min_blocks = 1, .color_model = RGBSDA, .gl_format = (layout),              \
    .gl_type = (type)
#define SIZED_BLOCKS(count, bytes, model, width, height, least)                                    \
    .channels = (count), .block_bytes = (bytes), .type_size = 1, .block_width = (width),           \
    .block_height = (height), .min_blocks = (least), .color_model = (model)
#define BLOCKS(count, bytes, model) SIZED_BLOCKS(count, bytes, model, 4, 4, 1)
#define PVRTC_FLAGS (LM_STORAGE_MORTON | LM_STORAGE_SQUARE_ON_APPLE)

#define ASTC_ROW(n, w, h, kind, vulkan, step, gl, variant, sample, family)                         \
    {{NAMES("astc-" #w "x" #h, "ASTC_" #w "x" #h "_" kind "_BLOCK", (vulkan) + (step) * (n), 0,    \
            (gl) + (n)),                                                                           \
      SIZED_BLOCKS(4, 16, ASTC, w, h, 1), SAMPLES(sample(R, 0, 128)), .flags = (variant)},         \
     family, &astc_codec},

static const storage storages[] = {
    {{NAMES("bc1", "BC1_RGB_UNORM_BLOCK", 131, 71, 0x83F0), BLOCKS(3, 8, BC1),
      SAMPLES(PACKED(R, 0, 64)), .dds_four_cc = FOUR_CC('D', 'X', 'T', '1')}, GPU_DXT1, &bc1_codec},
    {{NAMES("bc1", "BC1_RGB_SRGB_BLOCK", 132, 72, 0x8C4C), BLOCKS(3, 8, BC1),
      SAMPLES(PACKED(R, 0, 64)), .flags = LM_STORAGE_SRGB}, GPU_DXT1, &bc1_codec},
    {{NAMES("bc3", "BC3_UNORM_BLOCK", 137, 77, 0x83F3), BLOCKS(4, 16, BC3),
      SAMPLES(PACKED(A, 0, 64), PACKED(R, 64, 64)), .dds_four_cc = FOUR_CC('D', 'X', 'T', '5')},
     GPU_S3TC, &bc3_codec},
    {{NAMES("bc3", "BC3_SRGB_BLOCK", 138, 78, 0x8C4F), BLOCKS(4, 16, BC3),
      SAMPLES(PACKED(A | LINEAR, 0, 64), PACKED(R, 64, 64)), .flags = LM_STORAGE_SRGB},
     GPU_S3TC, &bc3_codec},
    {{NAMES("bc4", "BC4_UNORM_BLOCK", 139, 80, 0x8DBB), BLOCKS(1, 8, BC4),
      SAMPLES(PACKED(R, 0, 64))}, GPU_RGTC, &bc4_codec},
    {{NAMES("bc5", "BC5_UNORM_BLOCK", 141, 83, 0x8DBD), BLOCKS(2, 16, BC5),
      SAMPLES(PACKED(R, 0, 64), PACKED(G, 64, 64))}, GPU_RGTC, &bc4_codec},
    {{NAMES("bc6h", "BC6H_UFLOAT_BLOCK", 143, 95, 0x8E8F), BLOCKS(3, 16, BC6H),
      SAMPLES(UFLOAT(R, 0, 128)), .flags = LM_STORAGE_FLOAT}, GPU_BPTC, &bc6h_codec},
    {{NAMES("bc6h-signed", "BC6H_SFLOAT_BLOCK", 144, 96, 0x8E8E), BLOCKS(3, 16, BC6H),
      SAMPLES(SFLOAT(R, 0, 128)), .flags = LM_STORAGE_FLOAT}, GPU_BPTC, &signed_bc6h_codec},
    {{NAMES("bc7", "BC7_UNORM_BLOCK", 145, 98, 0x8E8C), BLOCKS(4, 16, BC7),
      SAMPLES(PACKED(R, 0, 128))}, GPU_BPTC, &bc7_codec},
    {{NAMES("bc7", "BC7_SRGB_BLOCK", 146, 99, 0x8E8D), BLOCKS(4, 16, BC7),
      SAMPLES(PACKED(R, 0, 128)), .flags = LM_STORAGE_SRGB}, GPU_BPTC, &bc7_codec},

    {{NAMES("etc1", "ETC2_R8G8B8_UNORM_BLOCK", 147, 0, 0x9274), BLOCKS(3, 8, ETC2),
      SAMPLES(PACKED(ETC_COLOR, 0, 64))}, GPU_ETC, &etc1_codec},
    {{NAMES("etc1", "ETC2_R8G8B8_SRGB_BLOCK", 148, 0, 0x9275), BLOCKS(3, 8, ETC2),
      SAMPLES(PACKED(ETC_COLOR, 0, 64)), .flags = LM_STORAGE_SRGB}, GPU_ETC, &etc1_codec},
    {{NAMES("etc2", "ETC2_R8G8B8A8_UNORM_BLOCK", 151, 0, 0x9278), BLOCKS(4, 16, ETC2),
      SAMPLES(PACKED(A, 0, 64), PACKED(ETC_COLOR, 64, 64))}, GPU_ETC, &etc2_codec},
    {{NAMES("etc2", "ETC2_R8G8B8A8_SRGB_BLOCK", 152, 0, 0x9279), BLOCKS(4, 16, ETC2),
      SAMPLES(PACKED(A | LINEAR, 0, 64), PACKED(ETC_COLOR, 64, 64)), .flags = LM_STORAGE_SRGB},
     GPU_ETC, &etc2_codec},
    {{NAMES("eac-r11", "EAC_R11_UNORM_BLOCK", 153, 0, 0x9270), BLOCKS(1, 8, ETC2),
      SAMPLES(PACKED(R, 0, 64))}, GPU_ETC, &eac_codec},
    {{NAMES("eac-rg11", "EAC_R11G11_UNORM_BLOCK", 155, 0, 0x9272), BLOCKS(2, 16, ETC2),
      SAMPLES(PACKED(R, 0, 64), PACKED(G, 64, 64))}, GPU_ETC, &eac_codec},

    {{NAMES("pvrtc", "PVRTC1_4BPP_UNORM_BLOCK_IMG", 1000054001, 0, 0x8C00),
      SIZED_BLOCKS(3, 8, PVRTC, 4, 4, 2), SAMPLES(PACKED(R, 0, 64)), .flags = PVRTC_FLAGS},
     GPU_PVRTC, &pvrtc_codec},
    {{NAMES("pvrtc", "PVRTC1_4BPP_SRGB_BLOCK_IMG", 1000054005, 0, 0x8A55),
      SIZED_BLOCKS(3, 8, PVRTC, 4, 4, 2), SAMPLES(PACKED(R, 0, 64)),
      .flags = PVRTC_FLAGS | LM_STORAGE_SRGB}, GPU_PVRTC, &pvrtc_codec},

    EACH_ASTC_SIZE(ASTC_ROW, "UNORM", 157, 2, 0x93B0, 0, PACKED, GPU_ASTC)
    EACH_ASTC_SIZE(ASTC_ROW, "SRGB", 158, 2, 0x93D0, LM_STORAGE_SRGB, PACKED, GPU_ASTC)
    EACH_ASTC_SIZE(ASTC_ROW, "SFLOAT", 1000066000, 1, 0x93B0, LM_STORAGE_FLOAT, SFLOAT, GPU_ASTC_HDR)

    {{NAMES("r8", "R8_UNORM", 9, 61, 0x8229), TEXELS(1, 1, 1, GL_RED, GL_UNSIGNED_BYTE),
      SAMPLES(UNORM(R, 0, 8)), .flags = LM_STORAGE_BYTES}, GPU_PLAIN, &unorm_codec},
    {{NAMES("rg8", "R8G8_UNORM", 16, 49, 0x822B), TEXELS(2, 2, 1, GL_RG, GL_UNSIGNED_BYTE),
      SAMPLES(UNORM(R, 0, 8), UNORM(G, 8, 8)), .flags = LM_STORAGE_BYTES}, GPU_PLAIN, &unorm_codec},
    {{NAMES("rgb8", "R8G8B8_UNORM", 23, 0, 0x8051), TEXELS(3, 3, 1, GL_RGB, GL_UNSIGNED_BYTE),
      SAMPLES(RGB8), .flags = LM_STORAGE_BYTES}, GPU_RGB8, &unorm_codec},
    {{NAMES("rgb8", "R8G8B8_SRGB", 29, 0, 0x8C41), TEXELS(3, 3, 1, GL_RGB, GL_UNSIGNED_BYTE),
      SAMPLES(RGB8), .flags = LM_STORAGE_BYTES | LM_STORAGE_SRGB}, GPU_RGB8, &unorm_codec},
    {{NAMES("rgba8", "R8G8B8A8_UNORM", 37, 28, 0x8058), TEXELS(4, 4, 1, GL_RGBA, GL_UNSIGNED_BYTE),
      SAMPLES(RGB8, UNORM(A, 24, 8)), .flags = LM_STORAGE_BYTES},
     GPU_PLAIN, &unorm_codec},
    {{NAMES("rgba8", "R8G8B8A8_SRGB", 43, 29, 0x8C43), TEXELS(4, 4, 1, GL_RGBA, GL_UNSIGNED_BYTE),
      SAMPLES(RGB8, UNORM(A | LINEAR, 24, 8)), .flags = LM_STORAGE_BYTES | LM_STORAGE_SRGB},
     GPU_PLAIN, &unorm_codec},
    {{NAMES("rgba4", "R4G4B4A4_UNORM_PACK16", 2, 0, 0x8056), TEXELS(4, 2, 2, GL_RGBA, 0x8033),
      SAMPLES(UNORM(A, 0, 4), UNORM(B, 4, 4), UNORM(G, 8, 4), UNORM(R, 12, 4))},
     GPU_RGBA4, &unorm_codec},
    {{NAMES("rgb10a2", "A2B10G10R10_UNORM_PACK32", 64, 24, 0x8059), TEXELS(4, 4, 4, GL_RGBA, 0x8368),
      SAMPLES(UNORM(R, 0, 10), UNORM(G, 10, 10), UNORM(B, 20, 10), UNORM(A, 30, 2))},
     GPU_PLAIN, &unorm_codec},
    {{NAMES("r16", "R16_UNORM", 70, 56, 0x822A), TEXELS(1, 2, 2, GL_RED, GL_UNSIGNED_SHORT),
      SAMPLES(UNORM(R, 0, 16))}, GPU_UNORM16, &unorm_codec},
    {{NAMES("rg16", "R16G16_UNORM", 77, 35, 0x822C), TEXELS(2, 4, 2, GL_RG, GL_UNSIGNED_SHORT),
      SAMPLES(UNORM(R, 0, 16), UNORM(G, 16, 16))}, GPU_UNORM16, &unorm_codec},
    {{NAMES("rgba16", "R16G16B16A16_UNORM", 91, 11, 0x805B), TEXELS(4, 8, 2, GL_RGBA, GL_UNSIGNED_SHORT),
      SAMPLES(UNORM(R, 0, 16), UNORM(G, 16, 16), UNORM(B, 32, 16), UNORM(A, 48, 16))},
     GPU_UNORM16, &unorm_codec},
    {{NAMES("rgba16f", "R16G16B16A16_SFLOAT", 97, 10, 0x881A), TEXELS(4, 8, 2, GL_RGBA, GL_HALF_FLOAT),
      SAMPLES(SFLOAT(R, 0, 16), SFLOAT(G, 16, 16), SFLOAT(B, 32, 16), SFLOAT(A, 48, 16)),
      .flags = LM_STORAGE_FLOAT, .dds_four_cc = D3DFMT_A16B16G16R16F}, GPU_PLAIN, &rgba16f_codec},
    {{NAMES("r11g11b10f", "B10G11R11_UFLOAT_PACK32", 122, 26, 0x8C3A), TEXELS(3, 4, 4, GL_RGB, 0x8C3B),
      SAMPLES(UFLOAT(R, 0, 11), UFLOAT(G, 11, 11), UFLOAT(B, 22, 10)), .flags = LM_STORAGE_FLOAT},
     GPU_PLAIN, &r11g11b10f_codec},
    {{NAMES("rgb9e5", "E5B9G9R9_UFLOAT_PACK32", 123, 67, 0x8C3D), TEXELS(3, 4, 4, GL_RGB, 0x8C3E),
      SAMPLES(SHARED(R, 0), SHARED(G, 9), SHARED(B, 18)), .flags = LM_STORAGE_FLOAT},
     GPU_PLAIN, &rgb9e5_codec},
};

/* To a GPU it is ASTC, so it stays out of the list, in which each VkFormat comes once. */
static const storage uastc_storage = {
    {NAMES("uastc-4x4", "ASTC_4x4_SFLOAT_BLOCK", 1000066000, 0, 0x93B0), BLOCKS(4, 16, UASTC_HDR),
     SAMPLES(UFLOAT(R, 0, 128)), .flags = LM_STORAGE_FLOAT}, GPU_ASTC_HDR, &uastc_codec};
/* clang-format on */

const storage *storage_at(uint32_t index)
{
    return index < COUNT_OF(storages) ? &storages[index] : NULL;
}

static bool is_named(const storage *s, const char *id, uint32_t variant)
{
    return (s->info.flags & (LM_STORAGE_SRGB | LM_STORAGE_FLOAT)) == variant &&
           strcmp(s->info.id, id) == 0;
}

const storage *find_storage(const char *id, uint32_t variant)
{
    for (const storage *s = storages; s < storages + COUNT_OF(storages); s++)
        if (is_named(s, id, variant))
            return s;
    return is_named(&uastc_storage, id, variant) ? &uastc_storage : NULL;
}

const storage *signed_form_of(const storage *of)
{
    for (const storage *s = storages; s < storages + COUNT_OF(storages); s++)
        if (s->codec && (s->codec->takes & TAKES_NEGATIVES) &&
            strncmp(s->info.id, of->info.id, strlen(of->info.id)) == 0)
            return s;
    return NULL;
}

const storage *find_vk_storage(uint32_t vk_format)
{
    for (const storage *s = storages; s < storages + COUNT_OF(storages); s++)
        if (s->info.vk_format == vk_format)
            return s;
    return NULL;
}
