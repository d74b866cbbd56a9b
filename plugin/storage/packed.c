#include "storage/packed.h"

#include "storage/codecs.h"

#define PACKED_CODEC(name)                                                                \
    {                                                                                     \
        .encode = {KERNEL_TIERS(encode_##name)}, .decode = {KERNEL_TIERS(decode_##name)}, \
    }

const storage_codec unorm_codec = PACKED_CODEC(unorm);
const storage_codec unorm_rgbm_codec = {
    .encode = {KERNEL_TIERS(encode_unorm)}, .decode = {KERNEL_TIERS(decode_unorm)}, .margin = 1};
const storage_codec rgba16f_codec = PACKED_CODEC(rgba16f);
const storage_codec rgb9e5_codec = PACKED_CODEC(rgb9e5);
const storage_codec r11g11b10f_codec = PACKED_CODEC(r11g11b10f);
