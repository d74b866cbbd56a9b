/* The engines' tables: tables/NAME.json, as docs/engines.md describes them. */
#ifndef LM_HOST_ENGINE_TABLE_H
#define LM_HOST_ENGINE_TABLE_H

#include <cjson/cJSON.h>

#include "system/error.h"

#define FOR_EACH_IN(item, object, key) \
    for (const cJSON *item = table_first(object, key); item; item = item->next)

/* These last for good. NULL past the last. */
const cJSON *engine_at(uint32_t index);
const cJSON *engine_find(const char *id, host_error *error);

/* Each takes a NULL object, and a member that is absent counts as empty. */
const cJSON *table_member(const cJSON *object, const char *key);
const cJSON *table_first(const cJSON *object, const char *key);
const char *table_text(const cJSON *object, const char *key);
/* Whether the member, a list, has this name. An entry that ends in '*' stands for all the names
 * that start as it does. */
bool table_lists(const cJSON *object, const char *key, const char *name);

#endif
