#include "storage/codecs.h"
#include "storage/pvrtc/kernels.h"

const storage_codec pvrtc_codec = {.takes = TAKES_CURVES,
                                   .encode = {KERNEL_TIERS(encode_pvrtc)},
                                   .decode = {KERNEL_TIERS(decode_pvrtc)},
                                   .margin = PVRTC_MARGIN,
                                   .block_apron = 1};
