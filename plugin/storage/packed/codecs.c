#include "storage/packed/packed.h"

#include "storage/codecs.h"

#define KERNELS(name) \
    .encode = {KERNEL_TIERS(encode_##name)}, .decode = {KERNEL_TIERS(decode_##name)}

const storage_codec unorm_codec = {KERNELS(unorm), .takes = TAKES_ANY_TRANSFER,
                                   .with_multiplier.margin = RGBM_MARGIN};
const storage_codec rgba16f_codec = {KERNELS(rgba16f), .takes = TAKES_ALPHA_DATA | TAKES_NEGATIVES};
const storage_codec rgb9e5_codec = {KERNELS(rgb9e5)};
const storage_codec r11g11b10f_codec = {KERNELS(r11g11b10f)};
