/* What the conformance checks share. They need only the header, the C library and threads, so
 * they build for every system that the plugin does. */
#ifndef ABI_HARNESS_H
#define ABI_HARNESS_H

#include <stdbool.h>
#include <stddef.h>

#include "lm_plugin.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* A failed check says where it stands and what it was working on, and ends the program. */
#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
/* `call` must take ERR as its error, which is checked too. */
#define EXPECT(status, call) expect_status(status, call, __FILE__, __LINE__, #call)
#define OK(call) EXPECT(LM_OK, call)
#define ERR fresh_error()

_Noreturn void fail(const char *file, int line, const char *what);
void expect_status(lm_status wanted, lm_status got, const char *file, int line, const char *call);
lm_error *fresh_error(void);
void *zeroed(size_t bytes);

extern const lm_plugin_v1 *lm;
extern lm_plugin_entry_fn plugin_entry;
extern const char *plugin_path;
void load_plugin(void);
void unload_plugin(void);

/* Something to encode: a format, or a layout with one of its sources. */
typedef struct subject {
    const char *format, *layout, *source;
} subject;

typedef enum subject_choice { EVERY_FORMAT, EACH_ENCODING_AND_STORAGE } subject_choice;
void for_each_subject(subject_choice choice, void (*check)(const subject *what));

/* Makes request_for ask for the fast preset, which spares an emulator most of its time. */
extern bool prefers_fast;

/* A request of a small size that is no multiple of a block, where the format allows that. */
lm_encoder_request request_for(const subject *what);
void use_fast_preset(lm_encoder_request *request);
/* Asks for the preset and rdo=50. False, with the request unchanged, if the format takes no rdo. */
bool use_rdo(lm_encoder_request *request, bool is_fast);

#endif
