#include "json.h"

#include <stdlib.h>
#include <string.h>

#include "system/file.h"

void json_add_figure(cJSON *object, const char *key, double value)
{
    char digits[32];
    (void)snprintf(digits, sizeof digits, "%.6g", value);
    cJSON_AddNumberToObject(object, key, strtod(digits, NULL));
}

void json_add_strings(cJSON *object, const char *key, const char *const *strings, uint32_t count)
{
    cJSON *array = cJSON_AddArrayToObject(object, key);
    for (uint32_t i = 0; array && i < count; i++)
        cJSON_AddItemToArray(array, cJSON_CreateString(strings[i]));
}

void json_add_lines(cJSON *object, const char *key, const char *lines)
{
    cJSON *array = cJSON_AddArrayToObject(object, key);
    for (size_t length; *lines; lines += length + 1) {
        length = strcspn(lines, "\n");
        char *line = text_printf("%.*s", (int)length, lines);
        cJSON_AddItemToArray(array, cJSON_CreateString(line));
        free(line);
    }
}

cJSON *json_append_object(cJSON *array)
{
    cJSON *object = array ? cJSON_CreateObject() : NULL;
    cJSON_AddItemToArray(array, object);
    return object;
}

void json_print(cJSON *value)
{
    char *text = cJSON_PrintUnformatted(value);
    if (text)
        (void)text_repair_utf8(text);
    (void)fputs(text ? text : "null", stdout);
    cJSON_free(text);
    cJSON_Delete(value);
}
