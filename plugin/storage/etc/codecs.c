#include "storage/codecs.h"
#include "storage/etc/kernels.h"

const storage_codec etc1_codec = {.encode = {KERNEL_TIERS(encode_etc)},
                                  .decode = {KERNEL_TIERS(decode_etc)}};
const storage_codec etc2_codec = {
    .encode = {KERNEL_TIERS(encode_etc)}, .decode = {KERNEL_TIERS(decode_etc)}, .margin = 1};
const storage_codec eac_codec = {.encode = {KERNEL_TIERS(encode_eac)},
                                 .decode = {KERNEL_TIERS(decode_eac)}};
