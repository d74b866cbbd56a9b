/* The files that the command line's operands stand for. */
#ifndef LMCONVERT_INPUTS_H
#define LMCONVERT_INPUTS_H

#include "command.h"
#include "system/file.h"

typedef struct input_files {
    path_list list;
    bool may_be_several; /* a folder or a wildcard was named, however many files it gave */
} input_files;

/* A folder gives its images, and a wildcard that the shell left alone its matches. Free the list
 * even after a failure. */
bool find_inputs(const command *asked, input_files *inputs, host_error *error);

#endif
