/* The basic block of a Khronos Data Format descriptor, in any tool's file. */
#ifndef LM_KTX_DESCRIPTOR_H
#define LM_KTX_DESCRIPTOR_H

#include <cjson/cJSON.h>

#include "container/ktx2.h"

typedef struct basic_descriptor {
    uint32_t version, bytes, model, primaries, transfer, flags;
    uint32_t block_sides[4];
    const uint8_t *plane_bytes; /* eight */
    const uint8_t *samples;
    uint32_t sample_count;
} basic_descriptor;

/* It points into the header. False if the block is missing or does not fit. */
bool read_descriptor(const ktx2_header *header, basic_descriptor *descriptor);
lm_storage_sample descriptor_sample(const basic_descriptor *descriptor, uint32_t index);
/* Fills an object with the members that ktx info gives it. */
void report_descriptor(const basic_descriptor *descriptor, cJSON *block);

#endif
