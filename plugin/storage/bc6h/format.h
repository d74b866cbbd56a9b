/* The tables of BC6H (BPTC float in the Khronos Data Format Specification). */
#ifndef LM_STORAGE_BC6H_FORMAT_H
#define LM_STORAGE_BC6H_FORMAT_H

#include "storage/bptc_partitions.h"
#include "storage/storage.h"

enum {
    BC6H_MODES = 14,
    BC6H_TWO_REGION_MODES = 10, /* they come first */
    BC6H_PARTITIONS = 32,
    BC6H_PARTITION_FIELD = 12, /* the fields below it are 3 * endpoint + channel */
    BC6H_FIELDS = 13,
    BC6H_MOST_RUNS = 25
};

/* Adjacent bits of a block that are adjacent bits of a field. */
typedef struct bc6h_run {
    uint8_t field, lowest_bit, length;
} bc6h_run;

typedef struct bc6h_mode {
    uint8_t tag, tag_bits;
    uint8_t endpoint_bits;
    uint8_t delta_bits[3];         /* 0 if the later endpoints are stored whole */
    bc6h_run runs[BC6H_MOST_RUNS]; /* after the tag, until one of length 0 */
} bc6h_mode;

extern const bc6h_mode bc6h_modes[BC6H_MODES];

static inline int bc6h_index_bits(int regions)
{
    return regions == 1 ? 4 : 3;
}

static inline bool is_signed_bc6h(const storage_job *job)
{
    return (job->storage->codec->takes & TAKES_NEGATIVES) != 0;
}

/* What a blend of two 16-bit endpoints stands for. -32768 would be infinite: it is kept finite. */
INLINE vfloat value_of_blend(bool is_signed, vint blend)
{
    if (!is_signed)
        return v_from_half_bits(((blend << 5) - blend) >> 6);
    vint size = i_min(i_max(blend, -blend), i_splat(0x7fff));
    vfloat value = v_from_half_bits(((size << 5) - size) >> 5);
    return v_select(i_less(blend, i_splat(0)), -value, value);
}

/* The 16-bit endpoints of a block of one region, into zeroed fields. False for any other block. */
bool read_bc6h_line(const uint8_t *block, bool is_signed, int fields[BC6H_FIELDS]);
storage_decode_fn decode_bc6h;
DECLARE_KERNEL(storage_encode_fn, encode_bc6h);
DECLARE_KERNEL(storage_encode_fn, encode_bc6h_data);
DECLARE_KERNEL(storage_encode_weighted_fn, encode_bc6h_weighted);

#endif
