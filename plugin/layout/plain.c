#include "layout/layout.h"

static const lm_image_info light[] = {IMAGE("light", "RGB", LM_IMAGE_LIGHT), {0}};

const layout plain_layout = {
    .info = {.id = "plain",
             .help = "One lightmap, with no direction.",
             .sources = (const char *const[]){"light"},
             .source_count = 1},
    .sources = &(const layout_source){.inputs = light},
    .outputs = light,
};
