/* WASI cannot unwind the stack. libpng and libjpeg jump only to give up on a file, and a run of the
 * web page's program is of one file, so there the jump ends the run. */
#ifndef LM_WASI_SETJMP_H
#define LM_WASI_SETJMP_H

#include <stdio.h>
#include <stdlib.h>

typedef int jmp_buf[1];

#define setjmp(place) ((void)(place), 0)

static inline _Noreturn void longjmp(jmp_buf place, int value)
{
    (void)place, (void)value;
    (void)fputs("error: its PNG or JPEG data is damaged, or too large\n", stderr);
    exit(EXIT_FAILURE);
}

#endif
