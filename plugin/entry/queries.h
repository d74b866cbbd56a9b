/* The ABI's calls that describe the catalog and an open codec. */
#ifndef LM_ENTRY_QUERIES_H
#define LM_ENTRY_QUERIES_H

#include <stddef.h>

#include "lm_plugin.h"

/* Fills the host's struct. `ours` is NULL past the end of a list. */
lm_status answer(void *theirs, const void *ours, size_t size, lm_error *error);

lm_status query_platform(uint32_t index, lm_platform_info *info, lm_error *error);
lm_status query_format(const char *platform_id, uint32_t index, lm_format_info *info,
                       lm_error *error);
lm_status query_layout(uint32_t index, lm_layout_info *info, lm_error *error);
lm_status query_storage(uint32_t index, const lm_storage_info **info, lm_error *error);

lm_status query_codec(const lm_codec *codec, lm_codec_info *info, lm_error *error);
lm_status query_input(const lm_codec *codec, uint32_t index, lm_image_info *info, lm_error *error);
lm_status query_plane(const lm_codec *codec, uint32_t index, lm_plane_info *info, lm_error *error);
lm_status query_output(const lm_codec *codec, uint32_t index, lm_image_info *info, lm_error *error);
lm_status query_option(const lm_codec *codec, uint32_t index, lm_option_info *info,
                       lm_error *error);
lm_status query_block_position(const lm_codec *codec, uint32_t plane, uint32_t level,
                               uint32_t column, uint32_t row, uint64_t *position, lm_error *error);
lm_status query_parameter(const lm_codec *codec, uint32_t index, lm_parameter *parameter,
                          lm_error *error);
lm_status query_parameters_json(const lm_codec *codec, char *buffer, uint32_t capacity,
                                uint32_t *length, lm_error *error);
lm_status query_shader(const lm_codec *codec, const char *language, uint32_t flags, char *buffer,
                       uint32_t capacity, uint32_t *length, lm_error *error);
lm_status query_shading(const lm_codec *codec, const float *const *outputs, const float normal[3],
                        float light[3], lm_error *error);
lm_status query_source_shading(const lm_codec *codec, const float *const *inputs,
                               const float normal[3], float light[3], lm_error *error);

#endif
