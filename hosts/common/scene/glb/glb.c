/* The scene's own JSON is edited, so that all that we do not know of stays as it was. No entry of
 * a list ever moves, since an unknown extension may hold its index. */
#include "scene/glb/glb.h"

#include <string.h>

#include "scene/glb/draft.h"
#include "system/common.h"

#define OWN_EXTENSION "LMCODEC_texture"

/* OpenGL's numbers, which glTF uses. */
enum { LINEAR = 9729, LINEAR_MIPMAP_LINEAR = 9987, CLAMP_TO_EDGE = 33071 };

static const char *media_type(container kind)
{
    static const char *const types[CONTAINER_READ_END] = {
        [CONTAINER_KTX2] = "image/ktx2", [CONTAINER_PNG] = "image/png",
        [CONTAINER_WEBP] = "image/webp", [CONTAINER_JPEG] = "image/jpeg",
        [CONTAINER_AVIF] = "image/avif", [CONTAINER_DDS] = "image/vnd-ms.dds"};
    return types[kind];
}

bool glb_embeds(container kind)
{
    return kind != CONTAINER_DDS && media_type(kind);
}

/* ---- An earlier lightmap ------------------------------------------------------------------ */

static void mark_referred(const cJSON *item, const char *key, bool mark, bool *marks,
                          uint32_t count)
{
    int32_t index = gltf_index(item, key, NO_INDEX);
    if ((uint32_t)index < count)
        marks[index] = mark;
    for (const cJSON *child = item->child; child; child = child->next)
        mark_referred(child, key, mark, marks, count);
}

/* Turns to null the entries that only what has been replaced referred to, by members of `key`. */
static void vacate_orphans(glb_draft *draft, const char *list_key, const char *key)
{
    json_list list = list_open(draft, list_key);
    bool *is_orphan = draft_allocate(draft, list.count, sizeof(bool));
    if (is_orphan) {
        mark_referred(draft->source->document.json, key, true, is_orphan, list.count);
        mark_referred(draft->json, key, false, is_orphan, list.count);
    }
    for (uint32_t i = 0; is_orphan && i < list.count; i++) {
        if (is_orphan[i])
            draft->has_failed |=
                !cJSON_ReplaceItemViaPointer(list.array, list.items[i], cJSON_CreateNull());
    }
    free(is_orphan);
    free(list.items);
}

/* Puts `item`, which it takes over, in each vacant place, or else at the end. Returns its index. */
static uint32_t occupy(glb_draft *draft, const char *list_key, cJSON *item)
{
    json_list list = list_open(draft, list_key);
    uint32_t index = list.count;
    for (uint32_t i = list.count; i-- > 0;) {
        if (!cJSON_IsNull(list.items[i]))
            continue;
        draft->has_failed |=
            !cJSON_ReplaceItemViaPointer(list.array, list.items[i], cJSON_Duplicate(item, true));
        index = i;
    }
    if (index == list.count)
        list_add(draft, &list, item);
    else
        cJSON_Delete(item);
    free(list.items);
    return index;
}

/* ---- The scene's own bytes ---------------------------------------------------------------- */

typedef struct view_range {
    cJSON *view;
    uint32_t buffer;
    size_t start, end;
} view_range;

static int by_place(const void *first, const void *second)
{
    const view_range *a = first, *b = second;
    return a->buffer != b->buffer ? (a->buffer > b->buffer) - (a->buffer < b->buffer)
                                  : (a->start > b->start) - (a->start < b->start);
}

/* Views that overlap stay together, and each keeps its alignment. */
static void pack_ranges(glb_draft *draft, const view_range *ranges, uint32_t count)
{
    for (uint32_t first = 0, next; first < count; first = next) {
        view_range run = ranges[first];
        for (next = first + 1;
             next < count && ranges[next].buffer == run.buffer && ranges[next].start < run.end;
             next++)
            run.end = ranges[next].end > run.end ? ranges[next].end : run.end;
        const uint8_t *data = draft->source->document.buffers[run.buffer].data;
        byte_span bytes = {data ? data + run.start : NULL, run.end - run.start};
        uint64_t offset = draft_add_bytes(draft, bytes, (uint32_t)(run.start % 4), false);
        for (uint32_t i = first; i < next; i++) {
            draft_set_number(draft, ranges[i].view, "buffer", 0);
            draft_set_number(draft, ranges[i].view, "byteOffset",
                             (double)(offset + ranges[i].start - run.start));
        }
    }
}

/* An optional compressed twin lies in no view, and so is left behind. */
static void forget_meshopt(cJSON *view)
{
    cJSON *extensions = gltf_member(view, "extensions");
    cJSON_DeleteItemFromObjectCaseSensitive(extensions, "EXT_meshopt_compression");
    cJSON_DeleteItemFromObjectCaseSensitive(extensions, "KHR_meshopt_compression");
}

/* The document has checked the views against their buffers. */
static void pack_views(glb_draft *draft)
{
    json_list views = list_open(draft, "bufferViews");
    view_range *ranges = draft_allocate(draft, views.count, sizeof *ranges);
    uint32_t count = 0;
    for (uint32_t i = 0; ranges && i < views.count; i++) {
        cJSON *view = views.items[i];
        if (cJSON_IsNull(view))
            continue;
        size_t start = (size_t)gltf_index(view, "byteOffset", 0);
        ranges[count++] = (view_range){view, (uint32_t)gltf_index(view, "buffer", 0), start,
                                       start + (size_t)gltf_index(view, "byteLength", 0)};
        forget_meshopt(view);
    }
    if (count)
        qsort(ranges, count, sizeof *ranges, by_place);
    pack_ranges(draft, ranges, count);
    free(ranges);
    free(views.items);
}

static bool embed_image(glb_draft *draft, json_list *views, cJSON *image, host_error *error)
{
    const char *uri = cJSON_GetStringValue(gltf_member(image, "uri"));
    byte_span bytes;
    if (!uri || !gltf_read_uri(&draft->source->document, uri, &bytes, error))
        return !uri;
    const char *type = media_type(container_of_signature(bytes.data, bytes.size));
    if (type)
        draft_set_text(draft, image, "mimeType", type);
    else if (!gltf_member(image, "mimeType"))
        return fail(error, CODE_INVALID_FILE, "%s: its texture '%.80s' is no image that glTF takes",
                    draft->source->path, uri);
    cJSON_DeleteItemFromObjectCaseSensitive(image, "uri");
    draft_set_number(draft, image, "bufferView",
                     list_add(draft, views, draft_view_of(draft, bytes, false)));
    return true;
}

static bool gather_bytes(glb_draft *draft, host_error *error)
{
    vacate_orphans(draft, "textures", "index");
    vacate_orphans(draft, "images", "source");
    vacate_orphans(draft, "bufferViews", "bufferView");
    pack_views(draft);
    json_list views = list_open(draft, "bufferViews");
    bool ok = true;
    cJSON *image;
    cJSON_ArrayForEach(image, gltf_member(draft->json, "images")) ok =
        ok && embed_image(draft, &views, image, error);
    free(views.items);
    return ok;
}

/* ---- The lightmap ------------------------------------------------------------------------- */

static uint32_t add_sampler(glb_draft *draft, bool has_mips)
{
    cJSON *sampler = cJSON_CreateObject();
    draft_set_number(draft, sampler, "magFilter", LINEAR);
    draft_set_number(draft, sampler, "minFilter", has_mips ? LINEAR_MIPMAP_LINEAR : LINEAR);
    draft_set_number(draft, sampler, "wrapS", CLAMP_TO_EDGE);
    draft_set_number(draft, sampler, "wrapT", CLAMP_TO_EDGE);
    json_list samplers = list_open(draft, "samplers");
    uint32_t index = 0;
    while (index < samplers.count && !cJSON_Compare(samplers.items[index], sampler, true))
        index++;
    if (index == samplers.count)
        list_add(draft, &samplers, sampler);
    else
        cJSON_Delete(sampler);
    free(samplers.items);
    return index;
}

/* Whether a reader that knows only MOZ_lightmap decodes it: as sRGB, times the intensity. */
static bool is_plain_srgb(const cJSON *parameters)
{
    const char *curve = cJSON_GetStringValue(gltf_member(parameters, "curve"));
    return curve && strcmp(curve, "srgb") == 0 && gltf_member(parameters, "scale");
}

/* An image that other readers would show wrongly is kept from them. NULL stands for glTF's own. */
static const char *extension_for(container kind, const cJSON *parameters)
{
    if (!is_plain_srgb(parameters) || kind == CONTAINER_KTX2 || kind == CONTAINER_AVIF)
        return OWN_EXTENSION;
    return kind == CONTAINER_WEBP ? "EXT_texture_webp" : NULL;
}

static uint32_t add_texture(glb_draft *draft, const embedded_lightmap *lightmap,
                            const cJSON *parameters)
{
    cJSON *image = cJSON_CreateObject(), *texture = cJSON_CreateObject(), *owner = texture;
    draft_set_text(draft, image, "name", "lightmap");
    draft_set_text(draft, image, "mimeType", media_type(lightmap->kind));
    draft_set_number(draft, image, "bufferView",
                     occupy(draft, "bufferViews", draft_view_of(draft, lightmap->file, false)));
    const char *extension = extension_for(lightmap->kind, parameters);
    if (extension) {
        owner = draft_object(draft, draft_object(draft, texture, "extensions"), extension);
        draft_declare(draft, "extensionsUsed", extension);
    }
    draft_set_number(draft, owner, "source", occupy(draft, "images", image));
    draft_set_number(draft, texture, "sampler", add_sampler(draft, lightmap->has_mips));
    draft_set(draft, draft_object(draft, texture, "extras"), "lmcodec",
              cJSON_Duplicate(parameters, true));
    return occupy(draft, "textures", texture);
}

static void add_lightmap(glb_draft *draft, const embedded_lightmap *lightmap,
                         const cJSON *parameters)
{
    uint32_t texture = add_texture(draft, lightmap, parameters);
    double intensity =
        is_plain_srgb(parameters) ? cJSON_GetNumberValue(gltf_member(parameters, "scale")) : 1;
    const cJSON *material;
    cJSON_ArrayForEach(material, gltf_member(draft->json, "materials"))
    {
        cJSON *extension = gltf_member(gltf_member(material, "extensions"), "MOZ_lightmap");
        if (!cJSON_IsObject(extension) || gltf_member(extension, "index"))
            continue;
        draft_set_number(draft, extension, "index", texture);
        draft_set_number(draft, extension, "intensity", intensity);
    }
    draft_declare(draft, "extensionsUsed", "MOZ_lightmap");
}

bool glb_write(scene *source, const embedded_lightmap *lightmap, output_file *file,
               host_error *error)
{
    const cJSON *original = source->document.json;
    glb_draft draft = {source,
                       .json = original ? cJSON_Duplicate(original, true) : cJSON_CreateObject()};
    cJSON *parameters = cJSON_Parse(lightmap->parameters);
    const cJSON *padding = gltf_member(parameters, "uv_scale");
    double uv_scale[2] = {1, 1};
    for (int axis = 0; padding && axis < 2; axis++)
        uv_scale[axis] = cJSON_GetNumberValue(cJSON_GetArrayItem(padding, axis));
    bool ok = ((draft.json && parameters) || fail_memory(error)) &&
              (original || draft_obj_geometry(&draft, error)) &&
              draft_lit_materials(&draft, uv_scale, error) &&
              (!original || gather_bytes(&draft, error));
    if (ok)
        add_lightmap(&draft, lightmap, parameters);
    ok = ok && draft_write(&draft, file, error);
    cJSON_Delete(parameters);
    draft_free(&draft);
    return ok;
}
