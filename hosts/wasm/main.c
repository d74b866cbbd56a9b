/* The web page's program. The name that it is run under says what it does, and each of them takes
 * lmconvert's command line: `lmconvert` itself, `source-picture`, `texture-picture` and
 * `mesh-picture`. */
#include <string.h>

#include "picture.h"
#include "report.h"

int lmconvert_main(int argc, char **argv);

typedef bool picture_writer(const command *asked, host_error *error);

static picture_writer *writer_named(const char *name)
{
    return strcmp(name, "source-picture") == 0    ? write_source_picture
           : strcmp(name, "texture-picture") == 0 ? write_texture_picture
           : strcmp(name, "mesh-picture") == 0    ? write_mesh_picture
                                                  : NULL;
}

int main(int argc, char **argv)
{
    picture_writer *write_picture = writer_named(argv[0]);
    if (!write_picture)
        return lmconvert_main(argc, argv);
    static command asked;
    host_error error;
    asked.api = lm_plugin_entry(LM_PLUGIN_VERSION);
    bool ok = command_parse(&asked, argc, argv, &error) &&
              ((asked.input_count > 0 && asked.output) ||
               fail(&error, CODE_USAGE, "a picture needs an input and an output")) &&
              write_picture(&asked, &error);
    return (int)(ok ? CODE_OK : report_error(&error));
}
