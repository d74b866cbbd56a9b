/* Command lines from tables of flags, which also give the help text. */
#ifndef LM_HOST_CLI_FLAGS_H
#define LM_HOST_CLI_FLAGS_H

#include <stddef.h>
#include <stdio.h>

#include "system/error.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum flag_type {
    FLAG_SWITCH, /* sets a bool */
    FLAG_TEXT,   /* sets a const char * */
    FLAG_COUNT,  /* sets a uint32_t (or an int), from `minimum` to `maximum` */
    FLAG_AMOUNT, /* sets a double above 0 */
    FLAG_CALL    /* calls `apply`; the value is NULL if the flag has no value_name */
} flag_type;

typedef struct flag {
    const char *name;       /* without its dashes; NULL ends a table */
    const char *value_name; /* NULL if it takes no value */
    const char *help;       /* NULL keeps it out of the help */
    flag_type type;
    size_t offset; /* of the member in the group's target */
    uint32_t minimum, maximum;
    bool (*apply)(void *target, const char *value, host_error *error);
    char letter;   /* of the short form, or 0 */
    bool any_case; /* the value is a word of ours, and is put in lower case where it stands */
} flag;

typedef struct flag_group {
    const char *title;
    const flag *flags;
    void *target;
} flag_group;

/* Tables whose target is a convert_settings. */
extern const flag FORMAT_FLAGS[];  /* --engine --format --platform --tier --quality --set ... */
extern const flag INPUT_FLAGS[];   /* --layer --input-encoding --mask */
extern const flag SET_FLAGS[];     /* --from --layout --normals --input */
extern const flag MESH_FLAGS[];    /* --mesh --uv-set --mesh-name --mesh-rect ... */
extern const flag TEXTURE_FLAGS[]; /* --mips --levels --array --layers --flip */
extern const flag FILE_FLAGS[];    /* --zstd --lossy --sidecar --no-metadata */
extern const flag WORK_FLAGS[];    /* --threads --tile --plugin */

/* Takes `--name value`, `--name=value` and `-x value` anywhere before a `--`. An earlier group
 * hides a later one's flag of the same name. `arguments` leaves out the program's name; the
 * operands, "-" among them, are moved to its front and counted. */
bool parse_flags(char **arguments, uint32_t count, const flag_group *groups, size_t group_count,
                 uint32_t *operand_count, host_error *error);
void print_flags(FILE *stream, const flag_group *groups, size_t group_count);

/* For FLAG_CALL: `name` is the flag's, for the message. */
bool parse_count(const char *name, const char *text, uint32_t minimum, uint32_t maximum,
                 uint32_t *value, host_error *error);

#ifdef __cplusplus
}
#endif

#endif
