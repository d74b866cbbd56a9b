#include "command.h"

#include "cli/flags.h"
#include "scene/glb/glb.h"
#include "system/common.h"
#include "system/file.h"

#define AT(member) .offset = offsetof(command, member)

enum { GROUP_COUNT = 10 };

static bool set_embedded(void *asked, const char *extension, host_error *error)
{
    char name[MAX_NAME_BYTES];
    (void)snprintf(name, sizeof name, "a.%s", extension + (extension[0] == '.'));
    container kind = ((command *)asked)->settings.embedded = container_of_path(name);
    return glb_embeds(kind) ||
           fail(error, CODE_USAGE, "--embed takes png, webp, jpg, avif or ktx2; not '%s'",
                extension);
}

/* clang-format off */
static const flag OUTPUT_FLAGS[] = {
    {"output", "OUT", "a .ktx2, .ktx, .dds, .ctexarray, .avif, .png, .webp or .jpg to encode, a .glb "
     "for the mesh with its lightmap, an .exr to decode, or a folder",
     FLAG_TEXT, AT(output), .letter = 'o'},
    {"container", "EXT", "the kind of file to write into a folder (default: the engine's, ktx2, "
     "or exr for compressed inputs)", FLAG_TEXT, AT(extension), .any_case = true},
    {"embed", "EXT", "the image in a .glb: png, webp, jpg, avif or ktx2 (default: png, or ktx2 for "
     "a GPU format)", FLAG_CALL, .apply = set_embedded},
    {"level", "N", "the mip level to decode (default: 0)",
     FLAG_COUNT, AT(level), 0, MAX_TEXTURE_LEVELS - 1},
    {0}};

static const flag REPORT_FLAGS[] = {
    {"json", NULL, "print JSON, with all the error measures", FLAG_SWITCH, AT(json)},
    {"quiet", NULL, "print only warnings and errors, and skip measuring",
     FLAG_SWITCH, AT(quiet), .letter = 'q'},
    {0}};

static const flag QUERY_FLAGS[] = {
    {"list-formats", NULL, "list the formats, platforms and engines, or the formats of --platform "
     "or --engine", FLAG_SWITCH, AT(list_formats)},
    {"list-options", NULL, "list what --set takes for the format", FLAG_SWITCH, AT(list_options)},
    {"shader", "LANG", "print the decode function of a file or format: glsl, glsl-es or hlsl",
     FLAG_TEXT, AT(shader_language), .any_case = true},
    {"uniforms", NULL, "with --shader: declare a file's parameters as uniforms",
     FLAG_SWITCH, AT(uniforms)},
    {"version", NULL, "print the version", FLAG_SWITCH, AT(version)},
    {"help", NULL, "print this help", FLAG_SWITCH, AT(help), .letter = 'h'},
    {0}};

static const char USAGE[] =
    "Compresses lightmaps for GPUs, and decodes them again.\n"
    "\n"
    "Usage: lmconvert (FILE | FOLDER)... -o OUT [flags]\n"
    "       lmconvert --list-formats [--engine NAME] [--platform NAME] [--json]\n"
    "       lmconvert --list-options [--format ID] [--json]\n"
    "       lmconvert --shader LANG (FILE | --format ID)\n"
    "\n"
    "Examples:\n"
    "  lmconvert hut.exr -o out/ --engine three --platform android\n"
    "  lmconvert room.exr --mesh room.glb -o room.ktx2\n"
    "  lmconvert room.exr --mesh room.glb -o room-lit.glb --engine three\n"
    "  lmconvert level.exr -o level.ctexarray --engine godot\n"
    "  lmconvert hut.exr -o hut.ktx2 --format rgbm-bc3 --mips --zstd 18\n"
    "  lmconvert hut.exr -o hut.dds --platform standalone\n"
    "  lmconvert hut.ktx2 -o back.exr\n"
    "  lmconvert bakes/*.exr -o out/ --platform android --format auto --max-bpp 4\n"
    "  lmconvert atlas.exr -o atlas.ktx2 --layers 4 --set coverage=nonblack\n"
    "  lmconvert sh.exr --from sh --layout ahd-luma -o set.ktx2\n"
    "  lmconvert hut.ktx2 --shader hlsl\n";

static const char EXIT_CODES[] =
    "\nExit codes: 1 usage, 2 I/O, 3 invalid file, 4 runtime, 5 unsupported.\n";
/* clang-format on */

typedef struct flag_groups {
    flag_group each[GROUP_COUNT];
} flag_groups;

static flag_groups groups_for(command *asked)
{
    convert_settings *settings = &asked->settings;
    return (flag_groups){{
        {"Output", OUTPUT_FLAGS, asked},
        {NULL, FILE_FLAGS, settings},
        {"Format", FORMAT_FLAGS, settings},
        {"Input", INPUT_FLAGS, settings},
        {"Mesh", MESH_FLAGS, settings},
        {"Mips and arrays", TEXTURE_FLAGS, settings},
        {"Directional sets", SET_FLAGS, settings},
        {"Running", WORK_FLAGS, settings},
        {NULL, REPORT_FLAGS, asked},
        {"Questions", QUERY_FLAGS, asked},
    }};
}

void command_print_help(void)
{
    command unused;
    (void)fputs(USAGE, stdout);
    print_flags(stdout, groups_for(&unused).each, GROUP_COUNT);
    (void)fputs(EXIT_CODES, stdout);
}

static bool check_query(const command *asked, host_error *error)
{
    if (asked->list_formats + asked->list_options + (asked->shader_language != NULL) > 1)
        return fail(error, CODE_USAGE, "give one of --list-formats, --list-options and --shader");
    if (asked->output)
        return fail(error, CODE_USAGE, "lists and shaders go to standard output: leave out -o");
    return asked->input_count <= (asked->shader_language != NULL) ||
           fail(error, CODE_USAGE, "'%s' is one file too many",
                asked->inputs[asked->input_count - 1]);
}

static bool check_conversion(const command *asked, host_error *error)
{
    if (asked->input_count == 0)
        return fail(error, CODE_USAGE,
                    "no input file; try lmconvert IN.exr -o OUT.ktx2, or --help");
    if (!asked->output || !*asked->output)
        return fail(error, CODE_USAGE,
                    "no output; name a file or folder with -o, as in -o out.ktx2");
    if (asked->json && path_is_stream(asked->output))
        return fail(error, CODE_USAGE, "--json and -o - both want standard output");
    return !asked->uniforms || fail(error, CODE_USAGE, "--uniforms goes with --shader");
}

bool command_parse(command *asked, int argc, char **argv, host_error *error)
{
    if (!parse_flags(argv + 1, minus_u32((uint32_t)argc, 1), groups_for(asked).each, GROUP_COUNT,
                     &asked->input_count, error))
        return false;
    asked->inputs = (const char *const *)argv + 1;
    if (!asked->quiet && !path_is_stream(asked->output ? asked->output : ""))
        asked->settings.measure = asked->json ? MEASURE_ALL : MEASURE_TEXELS;
    if (asked->help || asked->version)
        return true;
    bool is_query = asked->list_formats || asked->list_options || asked->shader_language;
    return is_query ? check_query(asked, error) : check_conversion(asked, error);
}
