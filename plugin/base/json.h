/* Looks up the members of one JSON object. The plugin must build with no library. */
#ifndef LM_BASE_JSON_H
#define LM_BASE_JSON_H

#include <stdbool.h>

typedef enum json_type { JSON_MISSING, JSON_NUMBER, JSON_STRING, JSON_OTHER } json_type;

/* A string is left with its escapes, since no name of ours has any. Long text is cut short. */
typedef struct json_value {
    json_type type;
    char text[64];
} json_value;

bool is_json_object(const char *json);
/* `json` has passed is_json_object. */
json_value json_member(const char *json, const char *key);

#endif
