#include "cli/flags.h"
#include "model/background.h"
#include "system/file.h"
#include "ui/editor.h"

typedef struct command {
    convert_settings settings;
    bool help, version;
    GStrv paths;
    session *state;
} command;

static const flag OWN_FLAGS[] = {
    {"help", NULL, "print this text", FLAG_SWITCH, offsetof(command, help), .letter = 'h'},
    {"version", NULL, "print the release", .type = FLAG_SWITCH, offsetof(command, version)},
    {0}};

static void print_help(const flag_group *groups, size_t count)
{
    puts("usage: lmedit [FILE...] [flags]\n\n"
         "Shows a lightmap, a directional set or a compressed file in any format, and exports it.\n"
         "The flags are lmconvert's, and set what the window starts with.\n\n"
         "  lmedit hut.exr --platform android\n"
         "  lmedit hut.exr --mesh hut.glb\n"
         "  lmedit page0.exr page1.exr\n"
         "  lmedit hut-sh.exr --normals hut-normals.exr");
    print_flags(stdout, groups, count);
}

/* So that a copied command line works in any folder. */
static char *absolute_path(const char *path)
{
    g_autofree char *folder = g_get_current_dir();
    return g_path_is_absolute(path) ? g_strdup(path) : g_build_filename(folder, path, NULL);
}

static void make_absolute(const char **path)
{
    g_autofree char *absolute = *path ? absolute_path(*path) : NULL;
    *path = g_intern_string(absolute);
}

static bool parse_command(command *asked, int argc, char **argv, host_error *error)
{
    convert_settings *settings = &asked->settings;
    const flag_group groups[] = {{"Format", FORMAT_FLAGS, settings},
                                 {"Input", INPUT_FLAGS, settings},
                                 {"Directional sets", SET_FLAGS, settings},
                                 {"Mesh", MESH_FLAGS, settings},
                                 {"Texture", TEXTURE_FLAGS, settings},
                                 {"File", FILE_FLAGS, settings},
                                 {"Work", WORK_FLAGS, settings},
                                 {"Other", OWN_FLAGS, asked}};
    uint32_t count;
    if (!parse_flags(argv + 1, (uint32_t)argc - 1, groups, COUNT_OF(groups), &count, error))
        return false;
    if (asked->help)
        print_help(groups, COUNT_OF(groups));
    asked->paths = g_new0(char *, count + 1);
    for (uint32_t i = 0; i < count; i++)
        asked->paths[i] = absolute_path(argv[i + 1]);
    for (uint32_t i = 0; i < settings->input_count; i++)
        make_absolute(&settings->inputs[i].value);
    make_absolute(&settings->mesh.path);
    make_absolute(&settings->mesh.rectangles_path);
    make_absolute(&settings->plugin_path);
    return true;
}

static void activate(GtkApplication *application, command *asked)
{
    editor_present(application, asked->state);
    if (asked->paths[0])
        session_open(asked->state, (const char *const *)asked->paths, &asked->settings);
}

static bool run_window(command *asked, host_error *error)
{
    g_set_prgname("lmedit");
    if (!gtk_init_check())
        return fail(error, CODE_RUNTIME, "cannot open a display; lmconvert works without one");
    g_autoptr(GtkApplication) application = gtk_application_new(NULL, G_APPLICATION_NON_UNIQUE);
    g_signal_connect(application, "activate", G_CALLBACK(activate), asked);
    output_clean_up_on_interrupt();
    g_application_run(G_APPLICATION(application), 0, NULL);
    return true;
}

static bool run(command *asked, host_error *error)
{
    host_plugin plugin;
    if (!plugin_load(asked->settings.plugin_path, &plugin, error))
        return false;
    if (asked->version) {
        printf("lmedit %s, with plugin %s\n", LMCODEC_RELEASE, plugin.api->release);
        return true;
    }
    asked->state = session_new(plugin.api, &asked->settings, error);
    bool ok = asked->state && run_window(asked, error);
    g_clear_pointer(&asked->state, session_free);
    /* A cancelled export has yet to remove its temporary files. */
    background_finish();
    return ok;
}

int main(int argc, char **argv)
{
    static command asked;
    host_error error;
    bool ok = parse_command(&asked, argc, argv, &error) && (asked.help || run(&asked, &error));
    g_strfreev(asked.paths);
    if (ok)
        return CODE_OK;
    (void)fprintf(stderr, "lmedit: %s\n", error.message);
    return (int)error.code;
}
