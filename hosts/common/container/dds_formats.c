#include "container/dds_formats.h"

#include <string.h>

#include "container/bytes.h"
#include "system/common.h"

enum { HAS_ALPHA = 0x3, HAS_PALETTE = 0x1828, IS_YUV = 0x200, IS_SIGNED = 0xC0000 };

/* Direct3D 9's numbers stand where the letters do. */
static const struct {
    char letters[5];
    uint32_t number, dxgi_format;
} codes[] = {{"DXT1", 0, 71}, {"DXT2", 0, 74}, {"DXT3", 0, 74}, {"DXT4", 0, 77}, {"DXT5", 0, 77},
             {"ATI1", 0, 80}, {"BC4U", 0, 80}, {"BC4S", 0, 81}, {"ATI2", 0, 83}, {"BC5U", 0, 83},
             {"BC5S", 0, 84}, {"BC6H", 0, 95}, {"BC7L", 0, 98}, {"BC7", 0, 98},  {"", 36, 11},
             {"", 110, 13},   {"", 111, 54},   {"", 112, 34},   {"", 113, 10},   {"", 114, 41},
             {"", 115, 16},   {"", 116, 2}};

static format_name name_of_code(uint32_t code)
{
    for (size_t i = 0; i < COUNT_OF(codes); i++) {
        if (code == four_cc(codes[i].letters) + codes[i].number)
            return name_of_dxgi_format(codes[i].dxgi_format);
    }
    format_name name;
    char letters[5] = "";
    store_u32((uint8_t *)letters, code);
    if (strspn(letters, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 ") == 4)
        (void)snprintf(name.text, sizeof name.text, "the DDS format %s", letters);
    else
        (void)snprintf(name.text, sizeof name.text, "the DDS format %u", code);
    return name;
}

static char letter_at(const dds_pixel_format *format, uint32_t bit)
{
    const uint32_t *masks = format->masks;
    bool has_colour = masks[0] || masks[1] || masks[2];
    if (masks[0] >> bit & 1)
        return (masks[1] | masks[2]) & ~masks[0] ? 'R' : 'L';
    if (masks[1] >> bit & 1)
        return 'G';
    if (masks[2] >> bit & 1)
        return 'B';
    if ((masks[3] >> bit & 1) && ((format->flags & HAS_ALPHA) || !has_colour))
        return 'A';
    /* Some writers of grey leave all the masks empty. */
    return !has_colour && !masks[3] && format->bits <= 16 ? 'L' : 'X';
}

static format_name name_of_masks(const dds_pixel_format *format)
{
    enum { MAX_RUNS = 8 };
    format_name name;
    int length = 0, runs = 0;
    for (uint32_t top = format->bits, bit = top; bit-- > 0;) {
        if (bit > 0 && letter_at(format, bit - 1) == letter_at(format, bit))
            continue;
        if (++runs > MAX_RUNS)
            return (format_name){"a DDS format with scattered masks"};
        length += snprintf(name.text + length, sizeof name.text - (size_t)length, "%c%u",
                           letter_at(format, bit), top - bit);
        top = bit;
    }
    (void)snprintf(name.text + length, sizeof name.text - (size_t)length, "_UNORM_PACK%u",
                   format->bits);
    return name;
}

format_name name_of_dds_format(const dds_pixel_format *format)
{
    if (format->four_cc && ((format->flags & FORMAT_HAS_FOUR_CC) || !format->bits))
        return name_of_code(format->four_cc);
    if (format->flags & HAS_PALETTE)
        return (format_name){"a DDS format with a palette"};
    if (format->flags & IS_YUV)
        return (format_name){"a DDS format in YUV"};
    if (format->flags & IS_SIGNED)
        return (format_name){"a signed DDS format for bump maps"};
    if (!format->bits || format->bits > 32 || format->bits % 8)
        return (format_name){"a DDS format without 1 to 4 bytes a texel"};
    return name_of_masks(format);
}
