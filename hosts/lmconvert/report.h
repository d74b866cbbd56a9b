/* Tells the user of each file: a line of text, or an element of a JSON array. Warnings and errors
 * always go to standard error too. */
#ifndef LMCONVERT_REPORT_H
#define LMCONVERT_REPORT_H

#include "pipeline/convert.h"

typedef struct report {
    bool json, quiet;
    uint32_t count;
} report;

void report_warning(const char *path, const char *text);
void report_success(report *printer, const char *const *inputs, uint32_t input_count,
                    const convert_result *result);
void report_failure(report *printer, const char *const *inputs, uint32_t input_count,
                    const host_error *error);
/* After at least one file. */
void report_end(const report *printer);

/* Prints an error that belongs to no file, and returns its code. */
exit_code report_error(const host_error *error);

#endif
