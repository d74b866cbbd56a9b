#include "info.h"

#include <stdlib.h>
#include <string.h>

#include "descriptor.h"
#include "report.h"

static const enumerator SCHEMES[] = {{SCHEME_NONE, "NONE"},
                                     {SCHEME_BASIS_LZ, "BASIS_LZ"},
                                     {SCHEME_ZSTD, "ZSTD"},
                                     {SCHEME_ZLIB, "ZLIB"},
                                     {0}};

static void report_header(const inspection *found, cJSON *object)
{
    const ktx2_header *header = &found->header;
    const char *format = header->vk_format ? NULL : "UNDEFINED";
    cJSON_AddStringToObject(object, "identifier", "\u00ABKTX 20\u00BB\r\n\x1A\n");
    add_name(object, "vkFormat", "VK_FORMAT_", found->storage ? found->storage->vk_name : format,
             header->vk_format);
    cJSON_AddNumberToObject(object, "typeSize", header->type_size);
    cJSON_AddNumberToObject(object, "pixelWidth", header->width);
    cJSON_AddNumberToObject(object, "pixelHeight", header->height);
    cJSON_AddNumberToObject(object, "pixelDepth", header->depth);
    cJSON_AddNumberToObject(object, "layerCount", header->layers);
    cJSON_AddNumberToObject(object, "faceCount", header->faces);
    cJSON_AddNumberToObject(object, "levelCount", header->levels);
    add_enumerator(object, "supercompressionScheme", "KTX_SS_", SCHEMES, header->scheme);
}

static void report_range(cJSON *object, uint64_t offset, uint64_t bytes)
{
    cJSON_AddNumberToObject(object, "byteOffset", (double)offset);
    cJSON_AddNumberToObject(object, "byteLength", (double)bytes);
}

static void report_index(const ktx2_header *header, cJSON *index)
{
    report_range(cJSON_AddObjectToObject(index, "dataFormatDescriptor"), header->dfd_offset,
                 header->dfd_bytes);
    report_range(cJSON_AddObjectToObject(index, "keyValueData"), header->keys_offset,
                 header->keys_bytes);
    report_range(cJSON_AddObjectToObject(index, "supercompressionGlobalData"),
                 header->global_offset, header->global_bytes);
    cJSON *levels = cJSON_AddArrayToObject(index, "levels");
    for (uint32_t i = 0; i < header->index_count; i++) {
        cJSON *level = append(levels, cJSON_CreateObject());
        report_range(level, header->index[i].offset, header->index[i].bytes);
        cJSON_AddNumberToObject(level, "uncompressedByteLength",
                                (double)header->index[i].unpacked_bytes);
    }
}

/* A value is a string if its only NUL ends it, and otherwise a list of bytes. */
static void report_keys(const ktx2_header *header, cJSON *keys)
{
    for (ktx_key key = {0}; ktx2_next_key(header, &key);) {
        if (memchr(key.value, 0, key.value_bytes) == key.value + key.value_bytes - 1) {
            cJSON_AddStringToObject(keys, key.name, (const char *)key.value);
            continue;
        }
        cJSON *bytes = cJSON_AddArrayToObject(keys, key.name);
        for (size_t i = 0; i < key.value_bytes; i++)
            append(bytes, cJSON_CreateNumber(key.value[i]));
    }
}

static void report_lightmap(const inspection *found, cJSON *object)
{
    const texture_info *texture = texture_reader_info(found->reader);
    lm_codec_info codec = ABI_STRUCT(lm_codec_info);
    if (found->api->codec_info(texture->decoder, &codec, NULL) != LM_OK)
        return;
    cJSON_AddStringToObject(object, "format", codec.format);
    cJSON_AddStringToObject(object, "layout", codec.layout);
    cJSON_AddNumberToObject(object, "bitsPerTexel", codec.bits_per_texel);
    cJSON *parameters = cJSON_Parse(texture->parameters);
    if (!cJSON_AddItemToObject(object, "parameters", parameters))
        cJSON_Delete(parameters);
    cJSON *planes = cJSON_AddArrayToObject(object, "planes");
    for (uint32_t i = 0; i < texture->plane_count; i++) {
        cJSON *plane = append(planes, cJSON_CreateObject());
        cJSON_AddStringToObject(plane, "name", texture->planes[i].name);
        add_name(plane, "vkFormat", "VK_FORMAT_", texture->planes[i].storage->vk_name, 0);
        if (i > 0)
            cJSON_AddStringToObject(plane, "file", texture->paths[i]);
    }
}

void report_file(const inspection *found, cJSON *report)
{
    if (!found->has_header)
        return;
    report_header(found, cJSON_AddObjectToObject(report, "header"));
    report_index(&found->header, cJSON_AddObjectToObject(report, "index"));
    basic_descriptor descriptor;
    if (read_descriptor(&found->header, &descriptor)) {
        cJSON *dfd = cJSON_AddObjectToObject(report, "dataFormatDescriptor");
        cJSON_AddNumberToObject(dfd, "totalSize", found->header.dfd_bytes);
        report_descriptor(&descriptor,
                          append(cJSON_AddArrayToObject(dfd, "blocks"), cJSON_CreateObject()));
    }
    report_keys(&found->header, cJSON_AddObjectToObject(report, "keyValueData"));
    if (found->reader && texture_reader_info(found->reader)->parameters)
        report_lightmap(found, cJSON_AddObjectToObject(report, METADATA_KEY));
}
