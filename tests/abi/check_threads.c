/* Calls that run at once. These find the most under ThreadSanitizer. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "checks.h"

enum { THREADS = 4 };

typedef struct crew {
    session *s;
    tile_call call;
    pthread_t threads[THREADS];
    atomic_uint next_tile, tiles_done;
} crew;

static void start(crew *team, void *(*work)(void *))
{
    for (int i = 0; i < THREADS; i++)
        CHECK(pthread_create(&team->threads[i], NULL, work, team) == 0);
}

static void join(crew *team)
{
    for (int i = 0; i < THREADS; i++)
        CHECK(pthread_join(team->threads[i], NULL) == 0);
}

/* Relaxed, so that the counter orders nothing and hides no race. */
static unsigned count_up(atomic_uint *counter)
{
    return atomic_fetch_add_explicit(counter, 1, memory_order_relaxed);
}

static void *take_tiles(void *argument)
{
    crew *team = argument;
    uint32_t scale = team->s->info.tile_width < 4 ? 4 : 2;
    for (uint32_t i; (i = count_up(&team->next_tile)) < tile_count(team->s, scale);) {
        lm_tile tile = tile_at(team->s, scale, i);
        OK(team->call(team->s->codec, &tile, ERR));
        lm_codec_info info = {.struct_size = sizeof info};
        OK(lm->codec_info(team->s->codec, &info, ERR));
        sched_yield();
    }
    return NULL;
}

static void run_on_threads(session *s, tile_call call)
{
    crew team = {.s = s, .call = call};
    start(&team, take_tiles);
    join(&team);
}

void check_concurrent_tiles(const subject *what)
{
    lm_encoder_request request = request_for(what);
    session s;
    session_open(&s, &request);
    run_on_threads(&s, lm->analyse_tile);
    OK(lm->finish_analysis(s.codec, ERR));
    run_on_threads(&s, lm->encode_tile);
    run_on_threads(&s, lm->reference_tile);
    run_on_threads(&s, lm->decode_tile);
    check_same(outcome_of(&s), plain_outcome(&request));
    session_close(&s);
}

typedef struct encoding {
    lm_encoder_request request;
    outcome result;
} encoding;

static void *encode_alone(void *argument)
{
    encoding *job = argument;
    job->result = plain_outcome(&job->request);
    return NULL;
}

void check_two_encoders(const subject *what)
{
    encoding jobs[2] = {{.request = request_for(what)}, {.request = request_for(what)}};
    use_fast_preset(&jobs[1].request);

    pthread_t other;
    CHECK(pthread_create(&other, NULL, encode_alone, &jobs[1]) == 0);
    encode_alone(&jobs[0]);
    CHECK(pthread_join(other, NULL) == 0);
    for (size_t i = 0; i < COUNT(jobs); i++)
        check_same(jobs[i].result, plain_outcome(&jobs[i].request));
}

/* Each thread encodes a tile of its own over and over. */
static void *encode_until_cancelled(void *argument)
{
    crew *team = argument;
    lm_tile tile = tile_at(team->s, 1, count_up(&team->next_tile));
    lm_status status;
    do {
        status = lm->encode_tile(team->s->codec, &tile, ERR);
        count_up(&team->tiles_done);
        sched_yield();
    } while (status == LM_OK);
    EXPECT(LM_ERROR_CANCELLED, status);
    return NULL;
}

void check_cancel(const subject *what)
{
    lm_encoder_request request = request_for(what);
    session s, bystander;
    session_open(&bystander, &request);

    session_open(&s, &request);
    OK(lm->cancel(s.codec, ERR));
    EXPECT(LM_ERROR_CANCELLED, lm->analyse_tile(s.codec, &s.whole, ERR));
    session_close(&s);

    session_open(&s, &request);
    session_analyse(&s);
    CHECK(tile_count(&s, 1) >= THREADS);
    crew team = {.s = &s};
    start(&team, encode_until_cancelled);
    while (atomic_load_explicit(&team.tiles_done, memory_order_relaxed) < THREADS)
        sched_yield();
    OK(lm->cancel(s.codec, ERR));
    EXPECT(LM_ERROR_CANCELLED, lm->decode_tile(s.codec, &s.whole, ERR));
    join(&team);
    OK(lm->cancel(s.codec, ERR));
    session_close(&s);

    run_whole(&bystander);
    session_close(&bystander);
}
