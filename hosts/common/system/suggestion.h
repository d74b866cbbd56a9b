/* What a user may have meant by a name that does not exist. */
#ifndef LM_HOST_SYSTEM_SUGGESTION_H
#define LM_HOST_SYSTEM_SUGGESTION_H

#include "system/common.h"

/* Start it as {typed}. */
typedef struct suggestion {
    const char *typed;
    uint32_t likeness; /* of the names so far; 0 if there are none */
    name_list names;
} suggestion;

/* Keeps the names that are most like the typed one. */
void suggestion_offer(suggestion *best, const char *name);
/* If it has names, fills `error` with "unknown KIND 'TYPED'; did you mean ...?". */
void suggestion_tell(const suggestion *best, const char *kind, host_error *error);

#endif
