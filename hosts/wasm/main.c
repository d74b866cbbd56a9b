/* The web page's program. The name that it is run under says what it does, and each of them takes
 * lmconvert's command line: `lmconvert` itself, `source-picture` and `texture-picture`. */
#include <string.h>

#include "picture.h"
#include "report.h"

int lmconvert_main(int argc, char **argv);

int main(int argc, char **argv)
{
    bool of_source = strcmp(argv[0], "source-picture") == 0;
    if (!of_source && strcmp(argv[0], "texture-picture") != 0)
        return lmconvert_main(argc, argv);
    static command asked;
    host_error error;
    asked.api = lm_plugin_entry(LM_PLUGIN_VERSION);
    bool ok = command_parse(&asked, argc, argv, &error) &&
              ((asked.input_count > 0 && asked.output) ||
               fail(&error, CODE_USAGE, "a picture needs an input and an output")) &&
              (of_source ? write_source_picture : write_texture_picture)(&asked, &error);
    return (int)(ok ? CODE_OK : report_error(&error));
}
