#ifndef LM_STORAGE_ETC_KERNELS_H
#define LM_STORAGE_ETC_KERNELS_H

#include "storage/storage.h"

/* ETC1 or ETC2 RGBA8, by the size of the blocks. */
DECLARE_KERNEL(storage_encode_fn, encode_etc);
DECLARE_KERNEL(storage_decode_fn, decode_etc);
/* ETC2 RGBA8 by the methods other than METHOD_JOINT. */
DECLARE_KERNEL(storage_encode_fn, encode_etc_split);
/* R11 or RG11, likewise. */
DECLARE_KERNEL(storage_encode_fn, encode_eac);
DECLARE_KERNEL(storage_decode_fn, decode_eac);

#endif
