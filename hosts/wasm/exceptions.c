/* WASI's C++ library cannot unwind the stack. OpenEXR throws only to give up on a file, and a run
 * is of one file, so a throw ends the run. The mesh readers do not throw. */
#include <stdlib.h>

#include "report.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): the compiler calls them by these names. */
void *__cxa_allocate_exception(size_t bytes)
{
    (void)bytes;
    host_error error;
    fail(&error, CODE_INVALID_FILE, "its EXR data is truncated or damaged");
    exit((int)report_error(&error));
}

void __cxa_throw(void *exception, void *type, void *(*destroy)(void *))
{
    (void)exception, (void)type, (void)destroy;
    abort();
}
/* NOLINTEND(bugprone-reserved-identifier) */
