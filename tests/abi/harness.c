#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#define dlopen(path, mode) LoadLibraryA(path)
#define dlsym(library, name) (void (*)(void)) GetProcAddress(library, name)
#define dlclose(library) (!FreeLibrary(library))
#define dlerror() "cannot load the plugin"
#else
#include <dlfcn.h>
#endif

const lm_plugin_v1 *lm;
lm_plugin_entry_fn plugin_entry;
const char *plugin_path;
bool prefers_fast;

static void *library;
static subject current;
static _Thread_local lm_error last_error;

void fail(const char *file, int line, const char *what)
{
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    if (current.format)
        fprintf(stderr, "  with the format %s\n", current.format);
    if (current.layout)
        fprintf(stderr, "  with the layout %s from %s\n", current.layout, current.source);
    fflush(NULL);
    _Exit(1);
}

lm_error *fresh_error(void)
{
    last_error = (lm_error){.struct_size = sizeof last_error};
    return &last_error;
}

void expect_status(lm_status wanted, lm_status got, const char *file, int line, const char *call)
{
    const char *message = last_error.message;
    if (got != wanted) {
        fprintf(stderr, "status %d instead of %d: %s\n", (int)got, (int)wanted, message);
        fail(file, line, call);
    }
    bool is_one_line =
        memchr(message, 0, sizeof last_error.message) && message[0] && !strchr(message, '\n');
    if (got > LM_END ? !is_one_line || last_error.status != got : got == LM_END && message[0]) {
        fprintf(stderr, "the error does not match status %d\n", (int)got);
        fail(file, line, call);
    }
}

void *zeroed(size_t bytes)
{
    void *memory = calloc(1, bytes);
    CHECK(memory);
    return memory;
}

void load_plugin(void)
{
    library = dlopen(plugin_path, RTLD_NOW);
    if (!library)
        fail(plugin_path, 0, dlerror());
    plugin_entry = (lm_plugin_entry_fn)dlsym(library, LM_PLUGIN_ENTRY_NAME);
    CHECK(plugin_entry);
    lm = plugin_entry(LM_PLUGIN_VERSION);
    CHECK(lm);
}

void unload_plugin(void)
{
    CHECK(dlclose(library) == 0);
    lm = NULL;
}

/* The sizes and the sRGB variant of one kind of block count as one storage. */
static bool same_kind(const lm_storage_info *a, const lm_storage_info *b)
{
    if (a->block_width == 1)
        return strcmp(a->id, b->id) == 0;
    return a->color_model == b->color_model && a->block_bytes == b->block_bytes &&
           !((a->flags ^ b->flags) & LM_STORAGE_FLOAT);
}

static bool brings_something_new(const lm_format_info *format, uint32_t index)
{
    bool new_encoding = true, new_storage = true;
    for (uint32_t i = 0; i < index; i++) {
        lm_format_info earlier = {.struct_size = sizeof earlier};
        OK(lm->format_info(NULL, i, &earlier, ERR));
        new_encoding &= strcmp(earlier.encoding, format->encoding) != 0;
        new_storage &= !same_kind(earlier.storage, format->storage);
    }
    return new_encoding || new_storage;
}

void for_each_subject(subject_choice choice, void (*check)(const subject *what))
{
    lm_format_info format = {.struct_size = sizeof format};
    for (uint32_t i = 0; lm->format_info(NULL, i, &format, NULL) == LM_OK; i++) {
        current = (subject){.format = format.id};
        if (choice == EVERY_FORMAT || brings_something_new(&format, i))
            check(&current);
    }
    CHECK(current.format);

    lm_layout_info layout = {.struct_size = sizeof layout};
    for (uint32_t i = 0; lm->layout_info(i, &layout, NULL) == LM_OK; i++) {
        /* Layouts share their sources, so taking turns reaches them all. */
        for (uint32_t s = 0; s < layout.source_count; s++) {
            current = (subject){.layout = layout.id, .source = layout.sources[s]};
            if (choice == EVERY_FORMAT || s == i % layout.source_count)
                check(&current);
        }
    }
    current = (subject){0};
}

void use_fast_preset(lm_encoder_request *request)
{
    static const lm_option fast = {"quality", "fast"};
    request->options = &fast;
    request->option_count = 1;
}

bool use_rdo(lm_encoder_request *request, bool is_fast)
{
    static const lm_option options[] = {{"rdo", "50"}, {"quality", "fast"}};
    lm_encoder_request asked = *request;
    asked.options = options;
    asked.option_count = is_fast ? 2 : 1;
    lm_codec *codec;
    if (lm->open_encoder(&asked, &codec, NULL) != LM_OK)
        return false;
    OK(lm->close(codec, ERR));
    *request = asked;
    return true;
}

lm_encoder_request request_for(const subject *what)
{
    lm_encoder_request request = {
        sizeof request,        37, 21, .format = what->format, .layout = what->layout,
        .source = what->source};
    lm_codec *codec;
    if (lm->open_encoder(&request, &codec, NULL) == LM_ERROR_UNSUPPORTED) {
        const lm_encoder_request refused = request;
        OK(lm->padded_size(&refused, &request.width, &request.height, ERR));
    }
    OK(lm->close(codec, ERR));
    if (prefers_fast)
        use_fast_preset(&request);
    return request;
}
