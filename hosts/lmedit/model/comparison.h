/* The size and error of a document in many formats, measured in the background. */
#ifndef LMEDIT_COMPARISON_H
#define LMEDIT_COMPARISON_H

#include "model/document.h"

typedef enum row_state {
    ROW_WAITING,
    ROW_ESTIMATED, /* from a sample of a large map; the measurement follows */
    ROW_MEASURED,
    ROW_REFUSED
} row_state;

typedef struct comparison_row {
    const char *format;
    row_state state;
    double bits_per_texel;
    uint64_t texture_bytes;
    double sampled, display;
    double shaded;       /* of a set that has been measured whole; else 0 */
    const char *refusal; /* interned */
} comparison_row;

typedef struct comparison comparison;

comparison *comparison_new(document *map);
/* Stops its work. */
void comparison_close(comparison *table);

/* Lists the formats of the settings' platform, each with those options that it takes. It
 * remembers what it has measured. */
void comparison_choose(comparison *table, const convert_settings *settings);
guint comparison_count(const comparison *table);
comparison_row comparison_row_at(comparison *table, guint index);
/* The rows that are not yet final. */
guint comparison_remaining(comparison *table);

#endif
