/* A report is built once as JSON, and printed as that or as text. cJSON ignores a NULL parent, so
 * a lack of memory needs no check at each step. */
#ifndef LM_KTX_REPORT_H
#define LM_KTX_REPORT_H

#include <cjson/cJSON.h>

#include "command.h"

typedef struct enumerator {
    uint32_t value;
    const char *name; /* NULL ends a table */
} enumerator;

/* NULL if the table lacks it. */
const char *name_of(const enumerator *table, uint32_t value);
cJSON *prefixed_name(const char *prefix, const char *name);
/* As in ktx, a value that has no name is given as its number. */
void add_name(cJSON *object, const char *key, const char *prefix, const char *name, uint32_t value);
void add_enumerator(cJSON *object, const char *key, const char *prefix, const enumerator *table,
                    uint32_t value);
/* Returns the item, or NULL after freeing it. */
cJSON *append(cJSON *array, cJSON *item);

/* Prints the report and frees it. As text, each value is a line "path.to.key: value". */
bool print_report(cJSON *report, report_format format, host_error *error);

#endif
