/* The plugin on a host's threads: small stacks, and workers for the choice of range. */
#include <fenv.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "round_trip.h"

#if !defined(__OPTIMIZE__) || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define PADS_STACK_FRAMES 1
#elif defined(__has_feature)
#define PADS_STACK_FRAMES (__has_feature(address_sanitizer) || __has_feature(thread_sanitizer))
#else
#define PADS_STACK_FRAMES 0
#endif

enum { SIDE = 32, STACK_BYTES = 1 << 20, PROMISED_BYTES = 64 << 10, PAINT = 0xa5 };

typedef struct stack_case {
    const char *format, *options;
    int input_count;
    const char *top;
} stack_case;

static void *make_every_call(void *argument)
{
    stack_case *c = argument;
    char shader[1];
    c->top = __builtin_frame_address(0);
    rgba_image inputs[4];
    for (int n = 0; n < c->input_count; n++)
        inputs[n] = synthetic_lightmap(SIDE, SIDE, (uint32_t)n);
    inputs[0].texels[0] = 100;
    encoded_image encoded = encode_inputs(inputs, c->input_count, c->format, c->options, SIDE, 0);
    free(decode_image(&encoded).texels);
    plugin()->shader_text(encoded.codec, "hlsl", 0, shader, sizeof shader, NULL, NULL);
    free_encoded(&encoded);
    for (int n = 0; n < c->input_count; n++)
        free(inputs[n].texels);
    return NULL;
}

static void assert_small_stack(stack_case c)
{
    unsigned char *stack = aligned_alloc(1 << 16, STACK_BYTES), *deepest = stack;
    pthread_attr_t attributes;
    pthread_t thread;
    memset(stack, PAINT, STACK_BYTES);
    pthread_attr_init(&attributes);
    assert_int_equal(pthread_attr_setstack(&attributes, stack, STACK_BYTES), 0);
    assert_int_equal(pthread_create(&thread, &attributes, make_every_call, &c), 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    while (*deepest == PAINT)
        deepest++;
    ptrdiff_t used = c.top - (const char *)deepest;
    if (used > PROMISED_BYTES * 3 / 4)
        print_message("%s %s takes %td bytes\n", c.format, c.options, used);
    assert_in_range(used, 1, PROMISED_BYTES);
    free(stack);
}

static void every_call_fits_in_64_kb_of_stack(void **state)
{
    static const char *const presets[] = {"quality=fast", "quality=best"};
    static const char *const others[][2] = {{"rgbm-bc3", "method=refit"},
                                            {"rgbm-etc2", "method=refit"}};
    static const char *const set_formats[] = {"hdr-bc6h", "rgbm-etc2", "hdr-rgba16f"};
    lm_format_info format = {.struct_size = sizeof format};
    for (uint32_t n = 0; plugin()->format_info(NULL, n, &format, NULL) == LM_OK; n++)
        for (int p = 0; p < 2 && (!strstr(format.id, "astc") || strstr(format.id, "4x4") ||
                                  strstr(format.id, "12x12"));
             p++)
            assert_small_stack((stack_case){format.id, presets[p], 1});
    for (int n = 0; n < 2; n++)
        assert_small_stack((stack_case){others[n][0], others[n][1], 1});
    for (int n = 0; n < 3; n++) {
        assert_small_stack((stack_case){set_formats[n], "layout=ahd-rgb", 4});
        assert_small_stack((stack_case){set_formats[n], "layout=unity-directional", 2});
    }
}

typedef struct share {
    lm_task *task;
    void *context;
    uint32_t count;
} share;

static void *run_odd_tasks(void *argument)
{
    const share *s = argument;
    fesetround(FE_DOWNWARD);
    for (uint32_t n = 1; n < s->count; n += 2)
        s->task(s->context, n);
    return NULL;
}

static void run_on_two_threads(void *user, uint32_t count, lm_task *task, void *context)
{
    pthread_t thread;
    share odd = {task, context, count};
    *(uint32_t *)user += count / 2;
    assert_int_equal(pthread_create(&thread, NULL, run_odd_tasks, &odd), 0);
    for (uint32_t n = (count + 1) / 2; n-- > 0;)
        task(context, 2 * n);
    pthread_join(thread, NULL);
}

static void workers_choose_the_same_range(void **state)
{
    const lm_parallel_v1 *parallel;
    assert_int_equal(plugin()->get_extension(LM_PARALLEL_EXTENSION, (const void **)&parallel, NULL),
                     LM_OK);
    rgba_image source = synthetic_lightmap(200, 150, 4);
    encoded_image alone = encode_image(&source, "rgbm-bc3", NULL),
                  shared = open_image("rgbm-bc3", NULL, 200, 150);
    const lm_blocks *planes[8];
    lm_image window = window_of(&source);
    lm_tile tile = whole_tile(&shared, planes);
    tile.inputs = (const lm_image *[]){&window};
    tile.input_count = 1;
    uint32_t given_away = 0;
    lm_workers workers = {sizeof workers, .user = &given_away};
    assert_int_equal(plugin()->analyse_tile(shared.codec, &tile, NULL), LM_OK);
    assert_int_equal(parallel->finish_analysis(shared.codec, &workers, NULL), LM_ERROR_ARGUMENT);
    workers.run = run_on_two_threads;
    assert_int_equal(parallel->finish_analysis(shared.codec, &workers, NULL), LM_OK);
    assert_int_equal(plugin()->encode_tile(shared.codec, &tile, NULL), LM_OK);
    assert_true(given_away > 0);
    assert_same_blocks(&alone, &shared);
    free_encoded(&alone);
    free_encoded(&shared);
    free(source.texels);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_call_fits_in_64_kb_of_stack),
        cmocka_unit_test(workers_choose_the_same_range),
    };
    /* The promise is not made for such builds. */
    if (PADS_STACK_FRAMES)
        cmocka_set_skip_filter("*_of_stack");
    return cmocka_run_group_tests(tests, NULL, NULL);
}
