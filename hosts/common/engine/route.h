/* A route is one way in which a stock engine draws a lightmap correctly: a row of its table. */
#ifndef LM_HOST_ENGINE_ROUTE_H
#define LM_HOST_ENGINE_ROUTE_H

#include "engine/table.h"
#include "settings/settings.h"

typedef struct engine_route {
    const cJSON *engine, *row; /* both NULL if no engine is named */
} engine_route;

/* Finds the route of settings->engine that agrees with all that the settings give, and fills in
 * the format, options and container that they leave open. Otherwise it says what would work.
 * AUTO_FORMAT stays, and gets the container of the engine's own choice. */
bool route_choose(const lm_plugin_v1 *api, convert_settings *settings, engine_route *route,
                  host_error *error);

/* Whether a source's rows must be reversed. For an engine, --flip means "store them bottom-up". */
bool route_flips(const engine_route *route, bool is_bottom_up, bool asks_to_flip);
/* `word` is one of those under "takes" and "needs" in docs/engines.md. */
bool route_takes(const engine_route *route, const char *word);
bool route_needs(const engine_route *route, const char *word);
/* Whether many of the platform's devices lack what it needs. `platform` may be NULL. */
bool route_is_rare(const engine_route *route, const char *platform);
/* "LABEL would refuse or misdraw FORMAT in CONTAINER", then `reason`. Returns false. */
bool route_refuse(const engine_route *route, const convert_settings *settings, const char *reason,
                  host_error *error);

/* Whether any of its routes names this directional layout. `id` may be NULL. */
bool engine_draws_layout(const char *id, const char *layout);

#endif
