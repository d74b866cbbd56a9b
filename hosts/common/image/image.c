#include "image/image.h"

#include <stdatomic.h>
#include <string.h>

#include "image/decoded.h"
#include "image/oiio/shim.h"
#include "image/readers.h"
#include "loader/modules.h"
#include "loader/plugin.h"
#include "system/common.h"
#include "system/file.h"

/* OpenImageIO fails alike for a damaged file and for a kind that it lacks. NULL if it is none of
 * those that it may lack. */
static const char *name_of_rare_kind(const uint8_t *head)
{
    static const struct {
        size_t offset;
        const char *mark, *name;
    } kinds[] = {{0, "II\xBC", "JPEG XR"},
                 {0, "\xFF\x0A", "JPEG XL"},
                 {4, "JXL ", "JPEG XL"},
                 {4, "ftypavi", "AVIF"},
                 {4, "ftyp", "HEIF"},
                 {0, "PH\n", "half-float PHM"},
                 {0, "Ph\n", "half-float PHM"},
                 {0, "sB\x13", "Basis Universal"},
                 {0, "PVR\3", "PowerVR"},
                 {0, "PKM ", "PKM"},
                 {0, "GST2", "Godot .ctex"},
                 {0, "GDST", "Godot .stex"},
                 {0, "GDAT", "Godot 3 .texarr"},
                 {0, "qoif", "QOI"}};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (memcmp(head + kinds[i].offset, kinds[i].mark, strlen(kinds[i].mark)) == 0)
            return kinds[i].name;
    }
    return NULL;
}

/* A file that is named like one of our readers', and that none of them took. */
static bool is_misnamed_or_damaged(const image_input *input)
{
    static const char *const extensions[] = {".exr", ".hdr", ".pfm", ".png", ".webp",
#ifdef LMCODEC_HAS_STB
                                             ".tga",
#endif
                                             ".dds", ".ktx", ".ktx2"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(extensions); i++)
        found |= path_has_extension(input->path, extensions[i]);
    return found;
}

static bool read_with_oiio(const image_input *input, image_file **image, host_error *error)
{
    static own_module module = {.name = OIIO_SHIM_NAME, OIIO_SHIM_ENTRY, "OpenImageIO"};
    const char *path = input->path, *kind = name_of_rare_kind(input->head);
    if (path_is_stream(path))
        return fail(error, CODE_UNSUPPORTED, "%s: this kind of image cannot be read from a pipe",
                    path);
    oiio_open_function *open = (oiio_open_function *)own_module_entry(&module, path, error);
    *image = open ? open(path, error) : NULL;
    if (*image) {
        (void)fclose(input->stream);
        return true;
    }
    if (kind && (!open || error->code == CODE_INVALID_FILE))
        return fail(error, CODE_UNSUPPORTED,
                    "%s: it is a %s file that lmcodec does not read; save it as EXR", path, kind);
    if (!open && is_misnamed_or_damaged(input))
        return fail(
            error, CODE_INVALID_FILE,
            "%s: the file is truncated, damaged or not the kind of image that its name says", path);
    return !open && fail(error, error->code, "%s; save it as EXR", error->message);
}

static image_file *open_plain_image(const image_input *input, host_error *error)
{
    static image_reader *const readers[] = {read_pfm_header, read_radiance_header, read_webp_header,
                                            read_png_header, read_tga_header,      read_with_oiio};
    image_file *image = NULL;
    bool ok = true;
    for (size_t i = 0; ok && !image && i < COUNT_OF(readers); i++)
        ok = readers[i](input, &image, error);
    if (!image)
        (void)fclose(input->stream);
    return image;
}

/* It stays loaded, like the modules. */
static const lm_plugin_v1 *default_plugin(host_error *error)
{
    static _Atomic(const lm_plugin_v1 *) loaded;
    host_plugin plugin;
    if (!loaded && plugin_load(NULL, &plugin, error))
        loaded = plugin.api;
    return loaded;
}

static image_file *open_gpu_texture(const image_access *given, const image_input *input,
                                    host_error *error)
{
    image_access access = given ? *given : (image_access){.api = default_plugin(error)};
    if (!access.api) {
        (void)fclose(input->stream);
        return NULL;
    }
    uint32_t flags = access.ignores_parameters ? TEXTURE_IGNORE_PARAMETERS : 0;
    texture_reader *reader =
        texture_reader_adopt(access.api, input->path, input->stream, input->size, flags, error);
    return image_owning_texture(access.api, reader, access.threads, error);
}

image_file *image_open(const image_access *access, const char *path, host_error *error)
{
    image_input input = {.path = path};
    input.stream = file_open(path, &input.size, error);
    if (!input.stream)
        return NULL;
    size_t bytes = input.size < IMAGE_HEAD_BYTES ? (size_t)input.size : IMAGE_HEAD_BYTES;
    if (!file_read_at(input.stream, path, 0, input.head, bytes, error) ||
        !check_has_content(path, input.head, bytes, error)) {
        (void)fclose(input.stream);
        return NULL;
    }
    if (memcmp(input.head, "\x76\x2F\x31\x01", 4) == 0)
        return image_from_exr(&input, error);
    container kind = container_of_signature(input.head, bytes);
    if (kind == CONTAINER_NONE || container_is_image(kind))
        return open_plain_image(&input, error);
    return open_gpu_texture(access, &input, error);
}
