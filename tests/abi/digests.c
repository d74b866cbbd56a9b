/* digests PLUGIN: prints a hash of each format's results at each quality, so that the builds for
 * different systems can be compared. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "session.h"

static void print_digests(const subject *what)
{
    static const char *const qualities[] = {"fast", "default", "best"};
    lm_encoder_request request = request_for(what);
    for (size_t i = 0; i < COUNT(qualities); i++) {
        lm_option quality = {"quality", qualities[i]};
        request.options = &quality;
        request.option_count = 1;
        outcome result = plain_outcome(&request);
        printf("%s %s %s parameters=%016" PRIx64 " blocks=%016" PRIx64 " texels=%016" PRIx64 "\n",
               what->format ? what->format : what->layout, what->source ? what->source : "light",
               qualities[i], result.parameters, result.blocks, result.texels);
    }
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    plugin_path = argv[1];
    load_plugin();
    for_each_subject(EVERY_FORMAT, print_digests);
    unload_plugin();
    return 0;
}
