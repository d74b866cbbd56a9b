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
    uint64_t disk_bytes; /* of its files, without mips; 0 until it is known */
    int zstd_level;      /* of those, which are KTX2; 0 for a download */
    double sampled, display;
    double shaded;            /* of a set that has been measured whole; else 0 */
    double seam, source_seam; /* likewise, of a map whose mesh has seams */
    const char *refusal;      /* interned */
} comparison_row;

typedef struct comparison comparison;

comparison *comparison_new(document *map);
/* Stops its work. */
void comparison_close(comparison *table);

/* Lists the formats of the settings' platform, each with those options that it takes. It
 * measures the settings' own format first, and remembers what it has measured. */
void comparison_choose(comparison *table, const convert_settings *settings);
guint comparison_count(const comparison *table);
comparison_row comparison_row_at(comparison *table, guint index);
/* That of the settings' own format. */
comparison_row comparison_chosen_row(comparison *table);
/* The rows that are not yet final. */
guint comparison_remaining(comparison *table);

#endif
