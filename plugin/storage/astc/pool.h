/* A context takes milliseconds to make, so a job makes them when they are first needed and lends
 * them to its tiles. */
#ifndef LM_STORAGE_ASTC_POOL_H
#define LM_STORAGE_ASTC_POOL_H

#include "storage/astc/sequence.h"
#include "storage/storage.h"

typedef enum astc_tool {
    ASTC_TOOL_DECODER,
    ASTC_TOOL_ENCODER, /* also decodes the blocks of either encoder */
    ASTC_TOOL_LDR,     /* an HDR texture may hold LDR blocks too */
    ASTC_TOOL_COUNT
} astc_tool;

bool open_astc_pool(storage_job *job);
void close_astc_pool(storage_job *job);

const astc_digit_codes *pooled_digit_codes(const storage_job *job);
/* NULL if memory runs out. Giving back NULL does nothing. */
astc_context *borrow_astc_context(const storage_job *job, astc_tool tool);
void return_astc_context(const storage_job *job, astc_tool tool, astc_context *context);

#endif
