#include "model/export.h"

#include "model/background.h"
#include "system/file.h"

static void clear_job(gpointer data)
{
    export_job *job = data;
    if (job->state == EXPORT_DONE)
        convert_result_free(&job->result);
    g_strfreev(job->inputs);
    g_free(job->output);
}

static void release_job(gpointer job)
{
    g_atomic_rc_box_release_full(job, clear_job);
}

static bool note_progress(void *data, double done)
{
    export_job *job = data;
    job->thousandths = (unsigned)(done * 1000);
    return !job->is_cancelled;
}

static void run_job(gpointer data)
{
    export_job *job = data;
    if (convert_files(job->api, &job->settings, (const char *const *)job->inputs,
                      g_strv_length(job->inputs), job->output, &job->result, &job->error))
        job->state = EXPORT_DONE;
    else
        job->state = job->is_cancelled ? EXPORT_CANCELLED : EXPORT_FAILED;
}

export_job *export_start(const lm_plugin_v1 *api, const convert_settings *settings,
                         const char *const *inputs, const char *output)
{
    export_job *job = g_atomic_rc_box_new0(export_job);
    job->api = api;
    job->settings = *settings;
    job->settings.measure = MEASURE_TEXELS;
    job->settings.progress = note_progress;
    job->settings.progress_user = job;
    job->inputs = g_strdupv((GStrv)inputs);
    job->output = g_strdup(output);
    background_start(run_job, g_atomic_rc_box_acquire(job), release_job);
    return job;
}

void export_cancel(export_job *job)
{
    job->is_cancelled = true;
}

void export_close(export_job *job)
{
    export_cancel(job);
    release_job(job);
}

unsigned export_containers(const lm_plugin_v1 *api, const convert_settings *settings)
{
    container kind = settings->container.kind;
    return container_rehearses(kind) ? 1u << kind : plan_containers(api, settings);
}

container export_default_container(const lm_plugin_v1 *api, const convert_settings *settings)
{
    if (container_rehearses(settings->container.kind))
        return settings->container.kind;
    convert_settings any_file = *settings;
    any_file.container = (container_options){0};
    conversion_plan plan;
    host_error ignored;
    return settings->engine && plan_conversion(api, &any_file, NULL, &plan, &ignored)
               ? plan.settings.container.kind
               : CONTAINER_KTX2;
}

void export_fit_container(convert_settings *settings, container kind)
{
    settings->container.kind = kind;
    if (!container_rehearses(kind))
        settings->max_error = 0;
    if (kind != CONTAINER_KTX2)
        settings->container.zstd_level = 0;
    if (!container_takes_quality(kind))
        settings->container.lossy_quality = 0;
}

char *export_path_as(const char *path, container kind)
{
    int stem = (int)(strlen(path) - strlen(path_extension(path)));
    return g_strdup_printf("%.*s%s", stem, path, container_extension(kind));
}
