#include "descriptor.h"

#include "container/bytes.h"
#include "report.h"
#include "system/common.h"

enum { BLOCK_HEADER_BYTES = DFD_BASIC_BYTES - 4, CHANNEL_MASK = 0xF };

static const enumerator VERSIONS[] = {{0, "1_1"}, {1, "1_2"}, {2, "1_3"}, {0}};
static const enumerator TRANSFERS[] = {{0, "UNSPECIFIED"}, {1, "LINEAR"}, {2, "SRGB"}, {0}};
static const enumerator PRIMARIES[] = {{0, "UNSPECIFIED"}, {1, "BT709"},      {4, "BT2020"},
                                       {6, "ACES"},        {10, "DISPLAYP3"}, {0}};
static const enumerator MODELS[] = {{1, "RGBSDA"},
                                    {128, "BC1A"},
                                    {129, "BC2"},
                                    {130, "BC3"},
                                    {131, "BC4"},
                                    {132, "BC5"},
                                    {133, "BC6H"},
                                    {134, "BC7"},
                                    {160, "ETC1"},
                                    {161, "ETC2"},
                                    {162, "ASTC"},
                                    {163, "ETC1S"},
                                    {164, "PVRTC"},
                                    {165, "PVRTC2"},
                                    {166, "UASTC"},
                                    {167, "UASTC_HDR_4x4"},
                                    {0}};
static const enumerator QUALIFIERS[] = {
    {0x10, "LINEAR"}, {0x20, "EXPONENT"}, {0x40, "SIGNED"}, {0x80, "FLOAT"}, {0}};

#define CHANNEL(model, id) ((model) << 4 | (id))
static const enumerator CHANNELS[] = {
    {CHANNEL(1, 0), "RGBSDA_RED"},    {CHANNEL(1, 1), "RGBSDA_GREEN"},
    {CHANNEL(1, 2), "RGBSDA_BLUE"},   {CHANNEL(1, 15), "RGBSDA_ALPHA"},
    {CHANNEL(128, 0), "BC1A_COLOR"},  {CHANNEL(128, 1), "BC1A_ALPHA"},
    {CHANNEL(130, 0), "BC3_COLOR"},   {CHANNEL(130, 15), "BC3_ALPHA"},
    {CHANNEL(131, 0), "BC4_DATA"},    {CHANNEL(132, 0), "BC5_RED"},
    {CHANNEL(132, 1), "BC5_GREEN"},   {CHANNEL(133, 0), "BC6H_COLOR"},
    {CHANNEL(134, 0), "BC7_COLOR"},   {CHANNEL(161, 0), "ETC2_RED"},
    {CHANNEL(161, 1), "ETC2_GREEN"},  {CHANNEL(161, 2), "ETC2_COLOR"},
    {CHANNEL(161, 15), "ETC2_ALPHA"}, {CHANNEL(162, 0), "ASTC_DATA"},
    {CHANNEL(164, 0), "PVRTC_COLOR"}, {0}};

bool read_descriptor(const ktx2_header *header, basic_descriptor *descriptor)
{
    const uint8_t *dfd = header->dfd;
    if (header->dfd_bytes < DFD_BASIC_BYTES || load_u32(dfd) != header->dfd_bytes ||
        load_u32(dfd + 4) != 0)
        return false;
    *descriptor =
        (basic_descriptor){.version = load_u32(dfd + 8) & 0xFFFF,
                           .bytes = load_u32(dfd + 8) >> 16,
                           .model = dfd[12],
                           .primaries = dfd[13],
                           .transfer = dfd[14],
                           .flags = dfd[15],
                           .block_sides = {dfd[16] + 1u, dfd[17] + 1u, dfd[18] + 1u, dfd[19] + 1u},
                           .plane_bytes = dfd + 20,
                           .samples = dfd + DFD_BASIC_BYTES};
    descriptor->sample_count = minus_u32(descriptor->bytes, BLOCK_HEADER_BYTES) / DFD_SAMPLE_BYTES;
    return descriptor->bytes == BLOCK_HEADER_BYTES + descriptor->sample_count * DFD_SAMPLE_BYTES &&
           descriptor->bytes <= header->dfd_bytes - 4;
}

lm_storage_sample descriptor_sample(const basic_descriptor *descriptor, uint32_t index)
{
    const uint8_t *at = descriptor->samples + (size_t)index * DFD_SAMPLE_BYTES;
    return (lm_storage_sample){(uint16_t)load_u32(at), (uint8_t)(at[2] + 1), at[3],
                               load_u32(at + 8), load_u32(at + 12)};
}

static void add_bytes(cJSON *object, const char *key, const uint8_t *bytes, size_t count)
{
    cJSON *array = cJSON_AddArrayToObject(object, key);
    for (size_t i = 0; i < count; i++)
        append(array, cJSON_CreateNumber(bytes[i]));
}

static void report_sample(const basic_descriptor *descriptor, uint32_t index, cJSON *entry)
{
    enum { IS_SIGNED = 0x40 };
    lm_storage_sample sample = descriptor_sample(descriptor, index);
    cJSON *qualifiers = cJSON_AddArrayToObject(entry, "qualifiers");
    for (const enumerator *bit = QUALIFIERS; bit->name; bit++) {
        if (sample.channel_type & bit->value)
            append(qualifiers, prefixed_name("KHR_DF_SAMPLE_DATATYPE_", bit->name));
    }
    uint32_t channel = sample.channel_type & CHANNEL_MASK;
    add_name(entry, "channelType", "KHR_DF_CHANNEL_",
             name_of(CHANNELS, CHANNEL(descriptor->model, channel)), channel);
    cJSON_AddNumberToObject(entry, "bitLength", (uint8_t)(sample.bit_length - 1));
    cJSON_AddNumberToObject(entry, "bitOffset", sample.bit_offset);
    add_bytes(entry, "samplePosition", descriptor->samples + (size_t)index * DFD_SAMPLE_BYTES + 4,
              4);
    bool is_signed = sample.channel_type & IS_SIGNED;
    cJSON_AddNumberToObject(entry, "sampleLower",
                            is_signed ? (double)(int32_t)sample.lower : sample.lower);
    cJSON_AddNumberToObject(entry, "sampleUpper",
                            is_signed ? (double)(int32_t)sample.upper : sample.upper);
}

void report_descriptor(const basic_descriptor *descriptor, cJSON *block)
{
    cJSON_AddStringToObject(block, "vendorId", "KHR_DF_VENDORID_KHRONOS");
    cJSON_AddStringToObject(block, "descriptorType", "KHR_DF_KHR_DESCRIPTORTYPE_BASICFORMAT");
    add_enumerator(block, "versionNumber", "KHR_DF_VERSIONNUMBER_", VERSIONS, descriptor->version);
    cJSON_AddNumberToObject(block, "descriptorBlockSize", descriptor->bytes);
    append(
        cJSON_AddArrayToObject(block, "flags"),
        prefixed_name("KHR_DF_FLAG_ALPHA_", descriptor->flags & 1 ? "PREMULTIPLIED" : "STRAIGHT"));
    add_enumerator(block, "transferFunction", "KHR_DF_TRANSFER_", TRANSFERS, descriptor->transfer);
    add_enumerator(block, "colorPrimaries", "KHR_DF_PRIMARIES_", PRIMARIES, descriptor->primaries);
    add_enumerator(block, "colorModel", "KHR_DF_MODEL_", MODELS, descriptor->model);
    cJSON *sides = cJSON_AddArrayToObject(block, "texelBlockDimension");
    for (size_t i = 0; i < COUNT_OF(descriptor->block_sides); i++)
        append(sides, cJSON_CreateNumber(descriptor->block_sides[i]));
    add_bytes(block, "bytesPlane", descriptor->plane_bytes, 8);
    cJSON *samples = cJSON_AddArrayToObject(block, "samples");
    for (uint32_t i = 0; i < descriptor->sample_count; i++)
        report_sample(descriptor, i, append(samples, cJSON_CreateObject()));
}
