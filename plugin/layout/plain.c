#include "codec.h"

static uint32_t options(const char *source)
{
    (void)source;
    return 0;
}

static lm_status describe(lm_codec *codec, lm_error *error)
{
    (void)error;
    add_input(codec, "light", "RGB", LM_IMAGE_LIGHT);
    add_output(codec, "light", "RGB", LM_IMAGE_LIGHT);
    return LM_OK;
}

const layout plain_layout = {
    .id = "plain",
    .help = "One lightmap, with no direction.",
    .sources = (const char *const[]){"light"},
    .source_count = 1,
    .options = options,
    .describe = describe,
};
