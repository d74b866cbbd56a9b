/* The .astc files of Arm's encoder: one level after 16 bytes. They are only read. */
#include "container/bytes.h"
#include "container/plane_file.h"

enum { AT_BLOCK_SIDES = 4, AT_WIDTH = 7, AT_HEIGHT = 10, AT_DEPTH = 13, HEADER_BYTES = 16 };

static uint32_t load_u24(const uint8_t *at)
{
    return load_u32(at - 1) >> 8;
}

static bool read_astc(const lm_plugin_v1 *plugin, plane_input *file, host_error *error)
{
    uint8_t header[HEADER_BYTES];
    if (!file_read_at(file->stream, file->path, 0, header, sizeof header, error))
        return false;
    const uint8_t *block = header + AT_BLOCK_SIDES;
    if (block[2] > 1 || load_u24(header + AT_DEPTH) > 1)
        return fail(error, CODE_UNSUPPORTED, "%s: is a 3D texture, not a 2D one", file->path);
    file->shape = (texture_shape){load_u24(header + AT_WIDTH), load_u24(header + AT_HEIGHT),
                                  .layers = 1, .levels = 1};
    /* The file names no profile, and the HDR one decodes the blocks of both. */
    format_name name;
    (void)snprintf(name.text, sizeof name.text, "ASTC_%ux%u_SFLOAT_BLOCK", block[0], block[1]);
    return check_shape(&file->shape, file->path, error) &&
           plane_input_set_format(plugin, file, name.text, error) &&
           plane_input_reaches(file, plane_input_place_chains(file, HEADER_BYTES, 0), error);
}

const container_type astc_container = {.name = "ASTC",
                                       .extensions = {".astc"},
                                       .signature = "\x13\xAB\xA1\x5C",
                                       .read_header = read_astc};
