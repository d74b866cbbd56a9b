/* The pixel format of a DDS file's legacy header. */
#ifndef LM_HOST_CONTAINER_DDS_FORMATS_H
#define LM_HOST_CONTAINER_DDS_FORMATS_H

#include "container/format_names.h"

enum { FORMAT_HAS_FOUR_CC = 0x4 };

typedef struct dds_pixel_format {
    uint32_t flags, four_cc, bits;
    uint32_t masks[4]; /* RGBA */
} dds_pixel_format;

/* Its name for storage_of_name, or what a message can call it. */
format_name name_of_dds_format(const dds_pixel_format *format);

#endif
