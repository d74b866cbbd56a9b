#include "engine/table.h"

#include <stdatomic.h>
#include <string.h>

#include "system/suggestion.h"

static const unsigned char TABLES[] = {
#include "engine_tables.inc"
};

static const cJSON *all_engines(void)
{
    static cJSON *_Atomic kept;
    if (!kept) {
        cJSON *parsed = cJSON_Parse((const char *)TABLES), *none = NULL;
        if (!atomic_compare_exchange_strong(&kept, &none, parsed))
            cJSON_Delete(parsed);
    }
    return kept;
}

const cJSON *engine_at(uint32_t index)
{
    return cJSON_GetArrayItem(all_engines(), (int)index);
}

const cJSON *engine_find(const char *id, host_error *error)
{
    name_list known = {0};
    suggestion best = {.typed = id};
    for (const cJSON *engine = engine_at(0); engine; engine = engine->next) {
        if (strcmp(table_text(engine, "id"), id) == 0)
            return engine;
        name_list_add(&known, table_text(engine, "id"));
        suggestion_offer(&best, table_text(engine, "id"));
    }
    fail(error, CODE_USAGE, "unknown engine '%s'; the engines are %s", id, known.text);
    suggestion_tell(&best, "engine", error);
    return NULL;
}

const cJSON *table_member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

const cJSON *table_first(const cJSON *object, const char *key)
{
    const cJSON *member = table_member(object, key);
    return member ? member->child : NULL;
}

const char *table_text(const cJSON *object, const char *key)
{
    const char *text = cJSON_GetStringValue(table_member(object, key));
    return text ? text : "";
}

bool table_lists(const cJSON *object, const char *key, const char *name)
{
    FOR_EACH_IN (entry, object, key) {
        const char *pattern = entry->valuestring;
        size_t fixed = strcspn(pattern, "*");
        if (strncmp(pattern, name, fixed) == 0 && (pattern[fixed] || !name[fixed]))
            return true;
    }
    return false;
}
