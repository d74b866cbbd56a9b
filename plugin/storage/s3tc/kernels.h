#ifndef LM_STORAGE_S3TC_KERNELS_H
#define LM_STORAGE_S3TC_KERNELS_H

#include "storage/storage.h"

DECLARE_KERNEL(storage_encode_fn, encode_bc1);
DECLARE_KERNEL(storage_encode_fn, encode_bc3);
DECLARE_KERNEL(storage_encode_fn, encode_bc3_jointly);
DECLARE_KERNEL(storage_encode_fn, encode_bc4);
DECLARE_KERNEL(storage_decode_fn, decode_s3tc);

#endif
