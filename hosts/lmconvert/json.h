/* JSON output through cJSON. */
#ifndef LMCONVERT_JSON_H
#define LMCONVERT_JSON_H

#include <cjson/cJSON.h>
#include <stdint.h>

/* A number rounded to six digits. */
void json_add_figure(cJSON *object, const char *key, double value);
void json_add_strings(cJSON *object, const char *key, const char *const *strings, uint32_t count);
/* An array of the lines of a text, each of which ends in a newline. */
void json_add_lines(cJSON *object, const char *key, const char *lines);
/* Appends an object to an array, and returns it. */
cJSON *json_append_object(cJSON *array);
/* Prints it on one line as valid UTF-8, with no line end, and deletes it. */
void json_print(cJSON *value);

#endif
