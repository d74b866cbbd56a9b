#include "command.h"
#include "report.h"
#include "system/console.h"
#include "system/file.h"

static exit_code run(command *asked)
{
    host_error error;
    bool ok = true;
    if (asked->version)
        printf("lmconvert %s, with plugin %s\n", LMCODEC_RELEASE, asked->api->release);
    else if (asked->list_formats)
        ok = list_formats(asked, &error);
    else if (asked->list_options)
        ok = list_options(asked, &error);
    else if (asked->shader_language)
        ok = print_shader(asked, &error);
    else
        return run_batch(asked);
    return ok ? CODE_OK : report_error(&error);
}

int main(int argc, char **argv)
{
    static command asked;
    host_error error;
    host_plugin plugin = {0};
    exit_code code = CODE_OK;
    console_start(&argc, &argv);
    output_clean_up_on_interrupt();
    if (!command_parse(&asked, argc, argv, &error))
        return (int)report_error(&error);
    if (asked.help) {
        command_print_help();
    } else if (plugin_load(asked.settings.plugin_path, &plugin, &error)) {
        asked.api = plugin.api;
        code = run(&asked);
    } else {
        code = report_error(&error);
    }
    plugin_unload(&plugin);
    if ((fflush(stdout) != 0 || ferror(stdout)) && code == CODE_OK) {
        fail_errno(&error, "standard output", "write");
        code = report_error(&error);
    }
    return (int)code;
}
