/* One export, in the background. It is lmconvert's own conversion of the files on disk. */
#ifndef LMEDIT_EXPORT_H
#define LMEDIT_EXPORT_H

#include <glib.h>
#include <stdatomic.h>

#include "pipeline/convert.h"
#include "pipeline/plan.h"

typedef enum export_state {
    EXPORT_RUNNING,
    EXPORT_DONE,
    EXPORT_FAILED,
    EXPORT_CANCELLED
} export_state;

typedef struct export_job {
    _Atomic export_state state;
    atomic_uint thousandths; /* of the work that is done */
    convert_result result;   /* once done */
    host_error error;        /* once failed */

    const lm_plugin_v1 *api;
    convert_settings settings;
    GStrv inputs;
    char *output;
    atomic_bool is_cancelled;
} export_job;

export_job *export_start(const lm_plugin_v1 *api, const convert_settings *settings,
                         const char *const *inputs, const char *output);
/* Unless it is too late, the state becomes EXPORT_CANCELLED and no file changes. */
void export_cancel(export_job *job);
/* Cancels it too. */
void export_close(export_job *job);

/* A bit for each container that suits the settings. */
unsigned export_containers(const lm_plugin_v1 *api, const convert_settings *settings);
/* That of the download or the engine, or else KTX2. */
container export_default_container(const lm_plugin_v1 *api, const convert_settings *settings);
/* Leaves out the settings that this container has no use for. */
void export_fit_container(convert_settings *settings, container kind);
/* `path` with the container's extension in place of an image's. */
char *export_path_as(const char *path, container kind);

#endif
