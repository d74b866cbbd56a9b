#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "bench.h"

void give_up(const host_error *error)
{
    fprintf(stderr, "lmbench: %s\n", error->message);
    exit((int)error->code);
}

void *allocate(size_t count, size_t size)
{
    host_error error;
    void *memory = calloc(count, size);
    if (!memory) {
        fail_memory(&error);
        give_up(&error);
    }
    return memory;
}

void check_call(lm_status status, const lm_error *cause)
{
    host_error error;
    if (status != LM_OK) {
        fail_plugin(&error, NULL, cause);
        give_up(&error);
    }
}

static double now(clock_kind clock)
{
    struct timespec time;
    clock_gettime(clock == WALL_CLOCK ? CLOCK_MONOTONIC : CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

double time_work(const bench *b, clock_kind clock, void (*work)(void *user), void *user)
{
    double fastest = INFINITY, spent = 0;
    int runs = 0;
    do {
        double start = now(clock);
        work(user);
        double seconds = now(clock) - start;
        fastest = fmin(fastest, seconds);
        spent += seconds;
        runs++;
        /* The first run pays for cold caches and fresh pages, which only a long one can bear. */
    } while (spent < (runs == 1 ? 10 * b->seconds : b->seconds));
    return fastest;
}
