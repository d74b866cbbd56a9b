#include "storage/codecs.h"
#include "storage/s3tc/kernels.h"

const storage_codec bc1_codec = {.rate = &bc1_rate,
                                 .takes = TAKES_CURVES,
                                 .encode = {KERNEL_TIERS(encode_bc1)},
                                 .decode = {KERNEL_TIERS(decode_s3tc)}};
const storage_codec bc3_codec = {.rate = &bc3_rate,
                                 .takes = TAKES_ANY_TRANSFER,
                                 .with_multiplier = {.margin = 1, .sweeps_cells = true},
                                 .encode = {KERNEL_TIERS(encode_bc3)},
                                 .decode = {KERNEL_TIERS(decode_s3tc)}};
const storage_codec bc4_codec = {
    .rate = &bc4_rate, .encode = {KERNEL_TIERS(encode_bc4)}, .decode = {KERNEL_TIERS(decode_s3tc)}};
