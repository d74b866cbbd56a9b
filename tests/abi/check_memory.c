/* The host's allocator, and what stays behind when the plugin has gone. */
#include <pthread.h>
#include <stdlib.h>

#ifdef __GLIBC__
#include <dlfcn.h>
#include <malloc.h>
#endif

#include "checks.h"
#include "ledger.h"

static outcome run_with_ledger(lm_encoder_request request, ledger *book)
{
    lm_allocator allocator = {sizeof allocator, 0, book, allocate, release};
    request.allocator = &allocator;
    lm_codec *codec;
    RETRYING(lm->open_encoder(&request, &codec, ERR));
    session s;
    session_attach(&s, codec, request.width, request.height);
    RETRYING(lm->analyse_tile(codec, &s.whole, ERR));
    RETRYING(lm->finish_analysis(codec, ERR));
    RETRYING(lm->encode_tile(codec, &s.whole, ERR));
    RETRYING(lm->reference_tile(codec, &s.whole, ERR));
    RETRYING(lm->decode_tile(codec, &s.whole, ERR));
    outcome result = outcome_of(&s);

    char json[MAX_JSON];
    lm_decoder_request decoding = decoder_request(&s, json);
    decoding.allocator = &allocator;
    RETRYING(lm->open_decoder(&decoding, &codec, ERR));
    OK(lm->close(codec, ERR));
    session_close(&s);
    CHECK(book->live == 0);
    return result;
}

void check_failing_allocations(const subject *what)
{
    lm_encoder_request request = request_for(what);
    /* Every allocation gets a run of its own, so each run must be short. */
    if (!use_rdo(&request, true))
        use_fast_preset(&request);
    request.width = request.height = 8;

    outcome wanted = plain_outcome(&request);
    ledger unfailing = {0};
    check_same(run_with_ledger(request, &unfailing), wanted);
    CHECK(unfailing.calls > 0);
    for (int call = 1; call <= unfailing.calls; call++)
        check_same(run_with_ledger(request, &(ledger){.failing_call = call}), wanted);
}

static void use_once(const subject *what)
{
    lm_encoder_request request = request_for(what);
    request.width = request.height = 8;
    plain_outcome(&request);
}

static void *use_and_reload(void *unused)
{
    for_each_subject(EACH_ENCODING_AND_STORAGE, use_once);
    unload_plugin();
#ifdef __GLIBC__
    CHECK(!dlopen(plugin_path, RTLD_NOW | RTLD_NOLOAD));
#endif
    load_plugin();
    return unused;
}

static size_t heap_in_use(void)
{
#ifdef __GLIBC__
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
#else
    return 0;
#endif
}

/* LeakSanitizer finds any byte that is lost. Without it, the heap must at least stop growing. */
void check_reloading(void)
{
    enum { ROUNDS = 8 };
    for (int round = 0; round < ROUNDS; round++) {
        size_t before = heap_in_use();
        /* The C library's cache of freed blocks counts as in use until its thread ends. */
        pthread_t thread;
        CHECK(pthread_create(&thread, NULL, use_and_reload, NULL) == 0);
        CHECK(pthread_join(thread, NULL) == 0);
        if (round > 0 && heap_in_use() <= before)
            return;
    }
    fail(__FILE__, __LINE__, "the heap grows each time the plugin is loaded");
}
