/* digests PLUGIN: prints a hash of each format's results, so that the builds for different systems
 * can be compared. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "strip_mesh.h"

/* ASTC's sizes share their kernels, and its slower presets take minutes under an emulator. */
static bool needs_every_quality(const subject *what)
{
    const char *astc = what->format ? strstr(what->format, "-astc-") : NULL;
    return !astc || strcmp(astc, "-astc-4x4") == 0 || strcmp(astc, "-astc-6x6") == 0 ||
           strcmp(what->format, "hdr-astc-12x10") == 0;
}

static void print_digest(const subject *what, const char *variant, outcome result)
{
    printf("%s %s %s parameters=%016" PRIx64 " blocks=%016" PRIx64 " texels=%016" PRIx64 "\n",
           what->format ? what->format : what->layout, what->source ? what->source : "light",
           variant, result.parameters, result.blocks, result.texels);
}

static void print_mesh_digest(const subject *what)
{
    lm_encoder_request request = request_for(what);
    print_digest(what, "mesh", mesh_outcome(&request));
}

static void print_rdo_digest(const subject *what)
{
    lm_encoder_request request = request_for(what);
    if (use_rdo(&request, false))
        print_digest(what, "rdo", plain_outcome(&request));
}

static void print_digests(const subject *what)
{
    static const char *const qualities[] = {"fast", "default", "best"};
    lm_encoder_request request = request_for(what);
    for (size_t i = 0; i < (needs_every_quality(what) ? COUNT(qualities) : 1); i++) {
        lm_option quality = {"quality", qualities[i]};
        request.options = &quality;
        request.option_count = 1;
        print_digest(what, qualities[i], plain_outcome(&request));
    }
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    plugin_path = argv[1];
    load_plugin();
    for_each_subject(EVERY_FORMAT, print_digests);
    for_each_subject(EACH_ENCODING_AND_STORAGE, print_mesh_digest);
    for_each_subject(EACH_ENCODING_AND_STORAGE, print_rdo_digest);
    unload_plugin();
    return 0;
}
