/* Fields of file headers: little-endian, unless the name says otherwise. */
#ifndef LM_HOST_CONTAINER_BYTES_H
#define LM_HOST_CONTAINER_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

static inline uint32_t load_u32(const uint8_t *at)
{
    return at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

static inline uint64_t load_u64(const uint8_t *at)
{
    return load_u32(at) | (uint64_t)load_u32(at + 4) << 32;
}

static inline uint32_t four_cc(const char *letters)
{
    return load_u32((const uint8_t *)letters);
}

static inline uint32_t load_big_u32(const uint8_t *at)
{
    return (uint32_t)at[0] << 24 | (uint32_t)at[1] << 16 | (uint32_t)at[2] << 8 | at[3];
}

/* Changes the byte order of each word. */
static inline void reverse_words(uint8_t *data, size_t bytes, size_t word_bytes)
{
    for (uint8_t *word = data; word + word_bytes <= data + bytes; word += word_bytes) {
        for (size_t i = 0; i < word_bytes / 2; i++) {
            uint8_t kept = word[i];
            word[i] = word[word_bytes - 1 - i];
            word[word_bytes - 1 - i] = kept;
        }
    }
}

/* These two return the end of the field. */
static inline uint8_t *store_u32(uint8_t *at, uint32_t value)
{
    for (int i = 0; i < 4; i++)
        at[i] = (uint8_t)(value >> 8 * i);
    return at + 4;
}

static inline uint8_t *store_u64(uint8_t *at, uint64_t value)
{
    return store_u32(store_u32(at, (uint32_t)value), (uint32_t)(value >> 32));
}

static inline uint64_t round_up_to(uint64_t value, uint64_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

/* Whether a range lies within the first `size` bytes, however large its numbers. */
static inline bool range_fits(uint64_t offset, uint64_t bytes, uint64_t size)
{
    return offset <= size && bytes <= size - offset;
}

#endif
