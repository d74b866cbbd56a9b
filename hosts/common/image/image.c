#include "image/image.h"

#include <stdatomic.h>

#include "common.h"
#include "file.h"
#include "image/oiio/shim.h"
#include "image/readers.h"
#include "plugin.h"

/* It stays loaded: OpenImageIO keeps threads and caches until the process ends. */
static oiio_open_function *load_shim(const char *path, host_error *error)
{
    static _Atomic(oiio_open_function *) loaded;
    if (loaded)
        return loaded;
    char module[LIBRARY_PATH_CAPACITY];
    char cause[512] = "it is not installed";
    void *library = find_own_module(OIIO_SHIM_NAME LIBRARY_SUFFIX, module)
                        ? library_open(module, cause, sizeof cause)
                        : NULL;
    if (library)
        loaded = (oiio_open_function *)library_find(library, OIIO_SHIM_ENTRY);
    if (!loaded)
        fail(error, CODE_UNSUPPORTED, "%s: reading it takes the OpenImageIO module %s: %s", path,
             OIIO_SHIM_NAME LIBRARY_SUFFIX, library ? "it is of another version" : cause);
    return loaded;
}

image_file *image_open_with_oiio(const char *path, host_error *error)
{
    if (path_is_stream(path)) {
        fail(error, CODE_UNSUPPORTED, "%s: this kind of image cannot be read from a pipe", path);
        return NULL;
    }
    oiio_open_function *open = load_shim(path, error);
    return open ? open(path, error) : NULL;
}

static bool try_own_readers(image_input *input, image_file **image, host_error *error)
{
    static image_reader *const readers[] = {read_exr_header, read_dds_header, read_pfm_header,
                                            read_radiance_header, read_webp_header};
    if (input->size == 0)
        return fail(error, CODE_INVALID_FILE, "%s: the file is empty", input->path);
    size_t bytes = input->size < IMAGE_HEAD_BYTES ? (size_t)input->size : IMAGE_HEAD_BYTES;
    bool ok = file_read_at(input->stream, input->path, 0, input->head, bytes, error);
    for (size_t i = 0; ok && !*image && i < COUNT_OF(readers); i++)
        ok = readers[i](input, image, error);
    return ok;
}

image_file *image_open(const char *path, host_error *error)
{
    image_input input = {.path = path};
    input.stream = file_open(path, &input.size, error);
    if (!input.stream)
        return NULL;
    image_file *image = NULL;
    bool ok = try_own_readers(&input, &image, error);
    if (image)
        return image;
    (void)fclose(input.stream);
    return ok ? image_open_with_oiio(path, error) : NULL;
}
