/* The flags that fill a convert_settings. */
#include <string.h>

#include "cli/flags.h"
#include "settings/settings.h"
#include "system/file.h"
#include "system/pool.h"

#define AT(member) .offset = offsetof(convert_settings, member)
#define WORD_AT(member) FLAG_TEXT, AT(member), .any_case = true

typedef bool pair_adder(convert_settings *settings, const char *name, const char *value,
                        host_error *error);

static bool add_pair(void *settings, const char *pair, const char *usage, pair_adder *add,
                     host_error *error)
{
    size_t length = strcspn(pair, "=");
    if (length == 0 || length >= MAX_NAME_BYTES || !pair[length])
        return fail(error, CODE_USAGE, "'%s' does not fit %s", pair, usage);
    char name[MAX_NAME_BYTES] = "";
    memcpy(name, pair, length);
    text_to_lower_case(name);
    return add(settings, name, pair + length + 1, error);
}

static bool set_option(void *settings, const char *pair, host_error *error)
{
    return add_pair(settings, pair, "--set KEY=VALUE", settings_add_option, error);
}

static bool set_quality(void *settings, const char *preset, host_error *error)
{
    return settings_add_option(settings, "quality", preset, error);
}

static bool set_input(void *settings, const char *pair, host_error *error)
{
    return add_pair(settings, pair, "--input NAME=FILE", settings_add_input, error);
}

static bool set_mask(void *settings, const char *path, host_error *error)
{
    return settings_add_input(settings, MASK_INPUT, path, error);
}

static bool set_normals(void *settings, const char *path, host_error *error)
{
    return settings_add_input(settings, NORMALS_INPUT, path, error);
}

static bool set_mips(void *settings, const char *nothing, host_error *error)
{
    (void)nothing, (void)error;
    convert_settings *own = settings;
    own->levels = own->levels ? own->levels : ALL_LEVELS;
    return true;
}

static bool set_uv_set(void *settings, const char *number, host_error *error)
{
    mesh_options *mesh = &((convert_settings *)settings)->mesh;
    mesh->has_uv_set = true;
    return parse_count("uv-set", number, 0, MAX_UV_SET, &mesh->uv_set, error);
}

static bool set_mesh_page(void *settings, const char *number, host_error *error)
{
    mesh_options *mesh = &((convert_settings *)settings)->mesh;
    mesh->has_page = true;
    return parse_count("mesh-page", number, 0, LM_MAX_LAYERS - 1, &mesh->page, error);
}

static bool add_word(word_list *list, const char *word, const char *advice, host_error *error)
{
    if (list->count == MAX_MESH_WORDS)
        return fail(error, CODE_USAGE, "'%s' is one too many: the limit is %d; use %s", word,
                    MAX_MESH_WORDS, advice);
    list->words[list->count++] = word;
    return true;
}

static bool add_mesh_name(void *settings, const char *name, host_error *error)
{
    return add_word(&((convert_settings *)settings)->mesh.names, name, "wildcards", error);
}

static bool add_mesh_skip(void *settings, const char *name, host_error *error)
{
    return add_word(&((convert_settings *)settings)->mesh.skips, name, "wildcards", error);
}

static bool add_mesh_rectangle(void *settings, const char *pair, host_error *error)
{
    return add_word(&((convert_settings *)settings)->mesh.rectangles, pair, "--mesh-rects", error);
}

/* clang-format off */
const flag FORMAT_FLAGS[] = {
    {"engine", "NAME", "write what this stock engine draws correctly, and print the lines that "
     "load it; --list-formats names the engines", WORD_AT(engine)},
    {"format", "ID", "a format, or auto to pick one for each map (default: hdr-bc6h)",
     WORD_AT(format)},
    {"platform", "NAME", "take the format from this platform, or keep to its formats",
     WORD_AT(platform)},
    {"tier", "TIER", "the platform's low, normal or high format (default: high)",
     WORD_AT(tier)},
    {"quality", "PRESET", "fast, default or best", FLAG_CALL, .apply = set_quality, .any_case = true},
    {"set", "KEY=VALUE", "an option of the format, such as scale=8 or coverage=nonblack",
     FLAG_CALL, .apply = set_option, .any_case = true},
    {"max-bpp", "BITS", "with auto: the lowest error in so many bits a texel (default: 8)",
     FLAG_AMOUNT, AT(max_bpp)},
    {"max-error", "ERROR", "with auto or an .avif: the smallest file within this display error",
     FLAG_AMOUNT, AT(max_error)},
    {"pad", NULL, "extend the edges to a size that the format and WebGL take, and record the UV "
     "scale", FLAG_SWITCH, AT(pad)},
    {0}};

const flag INPUT_FLAGS[] = {
    {"layer", "NAME", "the colour layer of an EXR that has several", FLAG_TEXT, AT(layer)},
    {"input-encoding", "NAME", "linear, srgb, or how another tool packed the light: rgbe, logluv, "
     "dldr, unity-rgbm, rgbm:scale=16,threshold=0,gamma=1", WORD_AT(input_encoding)},
    {"mask", "FILE", "an image of the coverage, in place of alpha", FLAG_CALL, .apply = set_mask},
    {"input-primaries", "NAME", "the input's primaries, whatever it says: bt709, rec2020, acescg, "
     "aces2065-1, p3, adobergb or xyz", FLAG_TEXT, AT(input_primaries)},
    {"premultiplied", NULL, "the colour is multiplied by alpha: divide that out",
     FLAG_SWITCH, AT(premultiplied)},
    {"keep-primaries", NULL, "keep the input's primaries and tag the output, in place of "
     "converting to BT.709", FLAG_SWITCH, AT(keep_primaries)},
    {0}};

const flag SET_FLAGS[] = {
    {"from", "SOURCE", "sh, ahd, godot-sh, bakery-sh, bakery-monosh or unity-directional", WORD_AT(source)},
    {"layout", "LAYOUT", "what the set stores, such as ahd-luma", WORD_AT(layout)},
    {"normals", "FILE", "the surface normals of a bake in world space",
     FLAG_CALL, .apply = set_normals},
    {"input", "NAME=FILE", "the file of one input, such as direction=dir.png",
     FLAG_CALL, .apply = set_input},
    {0}};

const flag MESH_FLAGS[] = {
    {"mesh", "FILE", "the glTF, GLB or OBJ that the map lights: weighs texels by what is seen, and "
     "stitches seams. Of a folder, the file with the map's name", FLAG_TEXT, AT(mesh.path)},
    {"uv-set", "N", "the lightmap's UV set (default: 1, which is TEXCOORD_1; of an OBJ, 0)",
     FLAG_CALL, .apply = set_uv_set},
    {"mesh-name", "NAME", "take only this node or mesh; it may have wildcards, and be repeated",
     FLAG_CALL, .apply = add_mesh_name},
    {"mesh-skip", "NAME", "leave out this node or mesh, likewise", FLAG_CALL, .apply = add_mesh_skip},
    {"mesh-rect", "NAME=RECT", "a node's rectangle in the map: X,Y,WIDTH,HEIGHT[,PAGE], from 0 to 1 "
     "and from the top left", FLAG_CALL, .apply = add_mesh_rectangle},
    {"mesh-rects", "FILE", "the same for many nodes, as JSON: {\"NAME\": [X, Y, WIDTH, HEIGHT]}",
     FLAG_TEXT, AT(mesh.rectangles_path)},
    {"mesh-page", "N", "the map is only this page of the mesh's", FLAG_CALL, .apply = set_mesh_page},
    {"mesh-flip-v", NULL, "the mesh's V runs the other way than its format says",
     FLAG_SWITCH, AT(mesh.flips_v)},
    {0}};

const flag TEXTURE_FLAGS[] = {
    {"mips", NULL, "add all mip levels", FLAG_CALL, .apply = set_mips},
    {"levels", "N", "make so many mip levels", FLAG_COUNT, AT(levels), 1, MAX_TEXTURE_LEVELS},
    {"array", NULL, "make the inputs the pages of one texture array", FLAG_SWITCH, AT(array)},
    {"layers", "N", "cut the input, a vertical stack, into an array of N pages",
     FLAG_COUNT, AT(stacked_pages), 1, LM_MAX_LAYERS},
    {"flip", NULL, "reverse the rows, for engines whose V axis points up", FLAG_SWITCH, AT(flip)},
    {0}};

const flag FILE_FLAGS[] = {
    {"zstd", "LEVEL", "supercompress a KTX2, at a level from 1 to 22",
     FLAG_COUNT, AT(container.zstd_level), 1, MAX_ZSTD_LEVEL},
    {"lossy", "QUALITY", "write lossy WebP, or set AVIF's or JPEG's quality: 1 to 100",
     FLAG_COUNT, AT(container.lossy_quality), 1, 100},
    {"sidecar", NULL, "also write the decode parameters to OUT.json",
     FLAG_SWITCH, AT(container.sidecar)},
    {"no-metadata", NULL, "leave the decode parameters out of the file itself",
     FLAG_SWITCH, AT(container.omit_metadata)},
    {0}};

const flag WORK_FLAGS[] = {
    {"threads", "N", "use so many threads (default: one for each core)",
     FLAG_COUNT, AT(threads), 0, POOL_MAX_THREADS},
    {"tile", "N", "work in tiles of N texels a side; the result is the same",
     FLAG_COUNT, AT(tile), 1, LM_MAX_SIDE},
    {"plugin", "PATH", "the plugin library, or its folder", FLAG_TEXT, AT(plugin_path)},
    {0}};
/* clang-format on */
