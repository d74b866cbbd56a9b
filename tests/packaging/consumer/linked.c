/* An engine that links the plugin, and uses for itself a name that the plugin has inside. */
#include <stdio.h>

#include "lm_plugin.h"

const char *choose_cpu_tier(void)
{
    return "the engine's own";
}

int main(void)
{
    const lm_plugin_v1 *api = lm_plugin_entry(LM_PLUGIN_VERSION);
    lm_format_info format = {.struct_size = sizeof format};
    for (uint32_t i = 0; api->format_info(NULL, i, &format, NULL) == LM_OK; i++)
        puts(format.id);
    puts(choose_cpu_tier());
    return 0;
}
