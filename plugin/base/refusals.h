/* The refusals that many ABI calls share. */
#ifndef LM_BASE_REFUSALS_H
#define LM_BASE_REFUSALS_H

#include "base/text.h"

static inline lm_status refuse_null(const char *name, lm_error *error)
{
    (void)fail(error, LM_ERROR_ARGUMENT, "%s is NULL", name);
    return LM_ERROR_ARGUMENT;
}

static inline lm_status refuse_struct(const char *name, lm_error *error)
{
    (void)fail(error, LM_ERROR_ARGUMENT, "%s is NULL, or its struct_size is not set", name);
    return LM_ERROR_ARGUMENT;
}

static inline lm_status refuse_before_analysis(lm_error *error)
{
    (void)fail(error, LM_ERROR_STATE, "finish_analysis must come first");
    return LM_ERROR_STATE;
}

static inline lm_status refuse_without_mesh(lm_error *error)
{
    (void)fail(error, LM_ERROR_STATE, "the codec has no mesh: use_mesh must come first");
    return LM_ERROR_STATE;
}

/* Adds the message to a bare status from a kernel. */
static inline lm_status explain(lm_status status, lm_error *error)
{
    if (status != LM_OK)
        (void)fail(error, status, status == LM_ERROR_MEMORY ? "out of memory" : "cancelled");
    return status;
}

#endif
