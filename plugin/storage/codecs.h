/* Each is defined in the storage file of its name. */
#ifndef LM_STORAGE_CODECS_H
#define LM_STORAGE_CODECS_H

#include "storage/storage.h"

extern const storage_codec bc1_codec, bc3_codec;
extern const storage_codec bc4_codec; /* BC5 too */
extern const storage_codec bc7_codec;
extern const storage_codec bc6h_codec, signed_bc6h_codec;
extern const storage_codec etc1_codec, etc2_codec;
extern const storage_codec eac_codec; /* R11 and RG11 */
extern const storage_codec pvrtc_codec;
extern const storage_codec astc_codec;  /* every size, LDR and HDR */
extern const storage_codec uastc_codec; /* the part of HDR 4x4 that Basis Universal transcodes */
/* Normalised integers of any width, laid out as the storage's samples say. */
extern const storage_codec unorm_codec;
extern const storage_codec rgba16f_codec, rgb9e5_codec, r11g11b10f_codec;

/* Each is defined in the rate.c of its folder. */
extern const struct rate_codec bc1_rate, bc3_rate, bc4_rate, bc6h_rate, bc7_rate;
extern const struct rate_codec etc1_rate, etc2_rate, eac_rate, astc_rate;

#endif
