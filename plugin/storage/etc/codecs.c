#include "storage/codecs.h"
#include "storage/etc/kernels.h"

const storage_codec etc1_codec = {.rate = &etc1_rate,
                                  .takes = TAKES_CURVES,
                                  .encode = {KERNEL_TIERS(encode_etc)},
                                  .decode = {KERNEL_TIERS(decode_etc)}};
const storage_codec etc2_codec = {.rate = &etc2_rate,
                                  .takes = TAKES_ANY_TRANSFER,
                                  .encode = {KERNEL_TIERS(encode_etc)},
                                  .decode = {KERNEL_TIERS(decode_etc)},
                                  .with_multiplier = {.margin = 1, .sweeps_cells = true}};
const storage_codec eac_codec = {
    .rate = &eac_rate, .encode = {KERNEL_TIERS(encode_eac)}, .decode = {KERNEL_TIERS(decode_eac)}};
