/* An allocator that counts its blocks, and fails when it is told to. */
#ifndef ABI_LEDGER_H
#define ABI_LEDGER_H

#include <stdlib.h>

#include "harness.h"

typedef struct ledger {
    int calls, failing_call, live;
} ledger;

/* Hands out odd addresses, since the plugin aligns its memory itself. */
static inline void *allocate(void *user, uint64_t bytes)
{
    ledger *book = user;
    if (++book->calls == book->failing_call)
        return NULL;
    char *memory = malloc((size_t)bytes + 1);
    CHECK(memory);
    book->live++;
    return memory + 1;
}

static inline void release(void *user, void *memory)
{
    ledger *book = user;
    CHECK(memory && book->live-- > 0);
    free((char *)memory - 1);
}

/* A call that runs out of memory says so, and works when it is tried again. */
#define RETRYING(call)                       \
    do {                                     \
        lm_status status = call;             \
        if (status != LM_OK) {               \
            EXPECT(LM_ERROR_MEMORY, status); \
            OK(call);                        \
        }                                    \
    } while (0)

#endif
