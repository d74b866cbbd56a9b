/* The tables of storages, formats, layouts and platforms. */
#ifndef LM_CATALOG_CATALOG_H
#define LM_CATALOG_CATALOG_H

#include "layout/layout.h"

typedef struct format {
    const char *id;
    const struct encoding *encoding;
    const char *storages[MAX_LIGHT_PLANES];
} format;

typedef struct platform {
    const char *id, *label;
    uint32_t apis;        /* LM_API_ */
    uint32_t usual, rare; /* GPU_: what nearly all of its GPUs sample, and what only some do */
    const char *tier_formats[3];
} platform;

/* Each list is NULL past its end, and each search NULL if nothing matches. */
const storage *storage_at(uint32_t index);
/* `variant` is 0, LM_STORAGE_SRGB or LM_STORAGE_FLOAT. */
const storage *find_storage(const char *id, uint32_t variant);
/* The storage itself if it takes negative values, or its twin that does. */
const storage *signed_form_of(const storage *of);
const storage *find_vk_storage(uint32_t vk_format);

/* A NULL platform samples everything. */
const format *format_at(const platform *on, uint32_t index);
const format *find_format(const platform *on, const char *id);
void list_formats(const platform *on, text *out);
bool is_rare_on(const platform *on, const format *f);
/* NULL settings are the defaults. NULL if the storage lacks the variant that they ask for. */
const storage *storage_of(const format *f, int plane, const settings *chosen);

const layout *layout_at(uint32_t index);

const platform *platform_at(uint32_t index);
const platform *find_platform(const char *id);
/* For a set's data planes. A NULL platform has every kind. */
gpu_choice gpus_of(const platform *on);
/* Apple's GPUs take PVRTC only in squares. */
bool needs_square_pvrtc(const platform *on);
/* A NULL id finds the NULL platform. */
lm_status require_platform(const char *id, const platform **found, lm_error *error);

#endif
