#include "base/json.h"

#include <string.h>

#include "base/text.h"

enum { DEEPEST_NESTING = 32 };

/* Each skip_ function returns the end of what it names, or NULL if that is malformed. */

static const char *skip_space(const char *at)
{
    return at + strspn(at, " \t\r\n");
}

static const char *skip_string(const char *at)
{
    if (*at != '"')
        return NULL;
    for (at++; *at != '"'; at++) {
        at += *at == '\\';
        if ((unsigned char)*at < ' ')
            return NULL;
    }
    return at + 1;
}

static const char *skip_key(const char *at)
{
    at = skip_string(at);
    at = at ? skip_space(at) : NULL;
    return at && *at == ':' ? skip_space(at + 1) : NULL;
}

static const char *skip_scalar(const char *at)
{
    static const char *const words[] = {"true", "false", "null"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strncmp(at, words[i], strlen(words[i])) == 0)
            return at + strlen(words[i]);
    double ignored;
    return *at == '"' ? skip_string(at) : read_number(at, &ignored);
}

/* NOLINTNEXTLINE(misc-no-recursion): the depth is bounded */
static const char *skip_value(const char *at, int depth)
{
    if (*at != '{' && *at != '[')
        return skip_scalar(at);
    char closer = *at == '{' ? '}' : ']';
    if (*skip_space(at + 1) == closer)
        return skip_space(at + 1) + 1;
    do {
        at = skip_space(at + 1);
        at = closer == '}' ? skip_key(at) : at;
        at = at && depth < DEEPEST_NESTING ? skip_value(at, depth + 1) : NULL;
        if (!at)
            return NULL;
        at = skip_space(at);
    } while (*at == ',');
    return *at == closer ? at + 1 : NULL;
}

bool is_json_object(const char *json)
{
    json = skip_space(json);
    const char *end = *json == '{' ? skip_value(json, 0) : NULL;
    return end && !*skip_space(end);
}

static json_value value_between(const char *start, const char *end)
{
    double ignored;
    json_value value = {read_number(start, &ignored) ? JSON_NUMBER : JSON_OTHER, ""};
    if (*start == '"') {
        value.type = JSON_STRING;
        start++;
        end--;
    }
    size_t length = (size_t)(end - start);
    if (length >= sizeof value.text) {
        value.type = JSON_OTHER;
        length = sizeof value.text - 1;
    }
    memcpy(value.text, start, length);
    return value;
}

json_value json_member(const char *json, const char *key)
{
    size_t length = strlen(key);
    for (const char *at = skip_space(skip_space(json) + 1); *at == '"';) {
        const char *start = skip_key(at), *end = skip_value(start, 0);
        if (strncmp(at + 1, key, length) == 0 && at[length + 1] == '"')
            return value_between(start, end);
        at = skip_space(skip_space(end) + 1);
    }
    return (json_value){JSON_MISSING, ""};
}
