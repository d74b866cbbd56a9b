#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "system/file.h"
#include "system/file_system.h"

enum { MAX_WATCHED_FILES = 256 };

struct output_file {
    FILE *stream;
    char *path;      /* as the user wrote it */
    char *target;    /* what the temporary file replaces; NULL for a stream or a device */
    char *temporary; /* NULL once it has been renamed */
    char *backup;    /* the earlier file, while a set is being put in place */
    int flush_errno; /* kept for the commit to report */
    _Atomic(char *) *watch;
};

/* ---- Interrupts --------------------------------------------------------------------------- */

static _Atomic(char *) watched_files[MAX_WATCHED_FILES];
static atomic_int holds, pending_signal;

static void end_process(int number)
{
    for (size_t i = 0; i < MAX_WATCHED_FILES; i++) {
        const char *path = atomic_load(&watched_files[i]);
        if (path)
            (void)system_remove(path); /* NOLINT(bugprone-signal-handler): it is unlink. */
    }
    system_end_by_signal(number); /* NOLINT(bugprone-signal-handler): it is raise. */
}

static void on_interrupt(int number)
{
    atomic_store(&pending_signal, number);
    if (atomic_load(&holds) == 0)
        end_process(number);
}

static void allow_interrupts(void)
{
    if (atomic_fetch_sub(&holds, 1) == 1 && atomic_load(&pending_signal))
        end_process(atomic_load(&pending_signal));
}

/* A signal mask would not do: any other thread may take the signal. */
static void hold_interrupts(void)
{
    if (atomic_fetch_add(&holds, 1) == 0 && atomic_load(&pending_signal))
        end_process(atomic_load(&pending_signal));
}

static void catch_unless_ignored(int number)
{
    if (signal(number, on_interrupt) == SIG_IGN)
        (void)signal(number, SIG_IGN);
}

void output_clean_up_on_interrupt(void)
{
    catch_unless_ignored(SIGINT);
    catch_unless_ignored(SIGTERM);
#ifdef _WIN32
    catch_unless_ignored(SIGBREAK);
#else
    catch_unless_ignored(SIGHUP);
    catch_unless_ignored(SIGQUIT);
    catch_unless_ignored(SIGPIPE);
    (void)signal(SIGXFSZ, SIG_IGN);
#endif
}

static void watch(output_file *file)
{
    for (size_t i = 0; i < MAX_WATCHED_FILES && !file->watch; i++) {
        char *vacant = NULL;
        if (atomic_compare_exchange_strong(&watched_files[i], &vacant, file->temporary))
            file->watch = &watched_files[i];
    }
}

static void forget_temporary(output_file *file)
{
    if (file->watch)
        atomic_store(file->watch, NULL);
    file->watch = NULL;
    free(file->temporary);
    file->temporary = NULL;
}

/* ---- One file ----------------------------------------------------------------------------- */

static bool create_temporary(output_file *file, const char *beside, host_error *error)
{
    if (!beside)
        return fail_memory(error);
    hold_interrupts();
    file->stream = open_temporary(beside, OPEN_NEW, &file->temporary);
    if (file->stream)
        watch(file);
    else
        fail_errno(error, file->target ? file->path : beside, "write");
    allow_interrupts();
    return file->stream != NULL;
}

static bool start_stream(output_file *file, host_error *error)
{
    char *folder = system_temporary_folder();
    char *beside = folder ? text_printf("%s%s", folder, path_name(file->path)) : NULL;
    bool ok = create_temporary(file, beside, error);
    free(beside);
    free(folder);
    return ok;
}

static bool start(output_file *file, host_error *error)
{
    file_kind kind = path_is_stream(file->path) ? KIND_DEVICE : system_kind(file->path);
    if (kind == KIND_DEVICE)
        return start_stream(file, error);
    if (kind == KIND_FOLDER)
        return fail(error, CODE_IO, "%s: is a folder, not a file", file->path);
    /* Renaming would replace a file that version control has locked. */
    if (kind == KIND_REGULAR && !system_is_writable(file->path))
        return fail_errno(error, file->path, "write");
    file->target = system_resolve(file->path);
    return create_temporary(file, file->target, error);
}

output_file *output_open(const char *path, host_error *error)
{
    output_file *file = calloc(1, sizeof *file);
    if (file)
        file->path = text_printf("%s", path);
    if (file && file->path ? start(file, error) : fail_memory(error))
        return file;
    output_discard(file);
    return NULL;
}

/* Windows replaces no file that is open. */
output_file *output_reserve_name(const char *path, host_error *error)
{
    output_file *file = output_open(path, error);
    if (file) {
        (void)fclose(file->stream);
        file->stream = NULL;
    }
    return file;
}

output_file *output_from_stdin(host_error *error)
{
    output_file *file = output_open("-", error);
    if (!file || copy_stream(system_binary(stdin), file->stream))
        return file;
    fail_errno(error, "standard input", "copy it to a temporary file");
    output_discard(file);
    return NULL;
}

bool output_write(output_file *file, const void *data, size_t bytes, host_error *error)
{
    return fwrite(data, 1, bytes, file->stream) == bytes || fail_errno(error, file->path, "write");
}

uint64_t output_size(output_file *file)
{
    unsigned long long bytes = 0;
    if (fflush(file->stream) != 0)
        file->flush_errno = errno;
    return system_size(file->stream, &bytes) ? bytes : 0;
}

FILE *output_stream(const output_file *file)
{
    return file->stream;
}

const char *output_temporary_path(const output_file *file)
{
    return file->temporary;
}

void output_discard(output_file *file)
{
    if (!file)
        return;
    if (file->stream)
        (void)fclose(file->stream);
    hold_interrupts();
    if (file->temporary)
        (void)system_remove(file->temporary);
    if (file->backup)
        (void)system_remove(file->backup);
    forget_temporary(file);
    allow_interrupts();
    free(file->backup);
    free(file->target);
    free(file->path);
    free(file);
}

/* ---- Committing --------------------------------------------------------------------------- */

static bool close_stream(output_file *file, host_error *error)
{
    bool failed_before = ferror(file->stream);
    errno = file->flush_errno ? file->flush_errno : EIO;
    bool closed = fclose(file->stream) == 0;
    file->stream = NULL;
    return (closed && !failed_before) || fail_errno(error, file->path, "write");
}

static bool send_to_device(const output_file *file, host_error *error)
{
    FILE *from = file_open(file->temporary, NULL, error);
    if (!from)
        return false;
    bool is_standard = path_is_stream(file->path);
    FILE *to = is_standard ? system_binary(stdout) : system_open(file->path, OPEN_DEVICE);
    bool ok = (to && copy_stream(from, to)) || fail_errno(error, file->path, "write");
    if (to && !is_standard)
        (void)fclose(to);
    (void)fclose(from);
    return ok;
}

/* A second link keeps the earlier file under its name meanwhile. Not every disk has links. */
static bool back_up(output_file *file)
{
    if (system_kind(file->target) != KIND_REGULAR)
        return true;
    file->backup = temporary_name(file->target);
    if (file->backup &&
        (system_link(file->target, file->backup) || system_replace(file->target, file->backup)))
        return true;
    free(file->backup);
    file->backup = NULL;
    return false;
}

static bool put_in_place(output_file *file, bool may_be_undone, host_error *error)
{
    if (!file->target)
        return true;
    if ((may_be_undone && !back_up(file)) || !system_replace(file->temporary, file->target))
        return fail_errno(error, file->path, "replace the file");
    forget_temporary(file);
    return true;
}

static void take_back(output_file *file)
{
    if (file->backup && !system_replace(file->backup, file->target)) {
        /* It is the only copy now, so output_discard must leave it. */
        free(file->backup);
        file->backup = NULL;
    } else if (!file->backup && file->target && !file->temporary) {
        (void)system_remove(file->target);
    }
}

bool output_commit(output_file *const *files, size_t count, host_error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = close_stream(files[i], error);
    for (size_t i = 0; ok && i < count; i++)
        ok = files[i]->target || send_to_device(files[i], error);

    hold_interrupts();
    for (size_t i = count; ok && i-- > 0;)
        ok = put_in_place(files[i], i > 0, error);
    for (size_t i = 0; i < count; i++) {
        if (!ok)
            take_back(files[i]);
        output_discard(files[i]);
    }
    allow_interrupts();
    return ok;
}
