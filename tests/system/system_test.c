/* system_test loader|threads|files PLUGIN: the hosts' system layer, through paths with spaces and
 * letters from several scripts. It works in the folder "scratch". */
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#endif

#include "loader/plugin.h"
#include "system/file.h"
#include "system/pool.h"
#include "system/thread.h"

#define FOLDER "scratch/светлая комната/光"
#define WIDE_FOLDER L"scratch/светлая комната/光"
#define PLUGIN_FILE LIBRARY_PREFIX "lmcodec" LIBRARY_SUFFIX

#define CHECK(condition) check(condition, __LINE__, #condition)

static host_error error;

static void check(bool holds, int line, const char *condition)
{
    if (!holds) {
        fprintf(stderr, "line %d: failed: %s\nlast error: %s\n", line, condition, error.message);
        exit(1);
    }
}

static output_file *begin_file(const char *path, const void *data, size_t bytes)
{
    output_file *file = output_open(path, &error);
    CHECK(file && output_write(file, data, bytes, &error));
    return file;
}

static void write_file(const char *path, const void *data, size_t bytes)
{
    output_file *file = begin_file(path, data, bytes);
    CHECK(output_commit(&file, 1, &error));
}

static bool holds(const char *path, const char *text)
{
    size_t size;
    char *content = file_read_all(path, 100, &size, &error);
    bool same = content && size == strlen(text) && strcmp(content, text) == 0;
    free(content);
    return same;
}

static void test_whole_or_nothing(void)
{
    /* Text mode would change these bytes. */
    static const char first[] = "one\r\n\n\x1a two";
    const char *path = FOLDER "/χάρτης 🏠.KTX2";
    write_file(path, first, strlen(first));
    CHECK(holds(path, first) && path_has_extension(path, ".ktx2"));
#ifdef _WIN32
    CHECK(GetFileAttributesW(WIDE_FOLDER L"/χάρτης 🏠.KTX2") != INVALID_FILE_ATTRIBUTES);
#endif

    output_file *abandoned = begin_file(path, "lost", 4);
    char *temporary = text_printf("%s", output_temporary_path(abandoned));
    CHECK(file_exists(temporary) && holds(path, first));
    output_discard(abandoned);
    CHECK(!file_exists(temporary) && holds(path, first));
    free(temporary);

    output_file *set[] = {begin_file(path, "new", 3), begin_file(FOLDER "/二.ktx2", "two", 3)};
    CHECK(output_commit(set, 2, &error));
    CHECK(holds(path, "new") && holds(FOLDER "/二.ktx2", "two"));

    /* A folder takes the first file's name before the commit, so the second must be put back. */
    set[0] = begin_file(FOLDER "/blocked", "lost", 4);
    set[1] = begin_file(path, "lost", 4);
    CHECK(file_make_folder(FOLDER "/blocked", &error));
    CHECK(!output_commit(set, 2, &error) && error.code == CODE_IO && holds(path, "new"));
}

static void test_files(void)
{
    CHECK(file_is_folder(FOLDER));
    test_whole_or_nothing();

    CHECK(file_is_same(FOLDER "/二.ktx2", FOLDER "/../光/二.ktx2"));
    CHECK(file_is_same(FOLDER "/三.ktx2", FOLDER "/../光/三.ktx2"));
    CHECK(!file_is_same(FOLDER "/二.ktx2", FOLDER "/三.ktx2"));
#ifdef _WIN32
    CHECK(file_is_same(FOLDER "/Дом.ktx2", FOLDER "\\дом.KTX2"));
    CHECK(strcmp(path_name("C:\\maps\\hut.exr"), "hut.exr") == 0);
#endif

    CHECK(!file_open(FOLDER "/нет.exr", NULL, &error));
    CHECK(error.code == CODE_IO && strstr(error.message, "нет.exr"));
    CHECK(!output_open(FOLDER "/нет/out.ktx2", &error) && error.code == CODE_IO);

    /* Past 4 GiB, where a 32-bit offset would wrap. The file is sparse. */
    const uint64_t far_away = (UINT64_C(1) << 32) + 5;
    char byte = 0;
    FILE *scratch = file_open_scratch(FOLDER "/any", &error);
    CHECK(scratch && file_seek(scratch, far_away) && fputc('x', scratch) == 'x');
    CHECK(file_read_at(scratch, "scratch", far_away, &byte, 1, &error) && byte == 'x');
    CHECK(file_read_at(scratch, "scratch", 5, &byte, 1, &error) && byte == 0);
    CHECK(!file_read_at(scratch, "scratch", far_away + 1, &byte, 1, &error));
    fclose(scratch);
}

static bool loads(const char *path)
{
    host_plugin plugin;
    if (!plugin_load(path, &plugin, &error))
        return false;
    lm_format_info format = ABI_STRUCT(lm_format_info);
    CHECK(plugin.api->format_info(NULL, 0, &format, NULL) == LM_OK);
    plugin_unload(&plugin);
    return true;
}

#ifdef _WIN32
#define SET_PLUGIN_PATH(value) SetEnvironmentVariableW(L"LMCODEC_PLUGIN_PATH", L"" value)
#else
#define SET_PLUGIN_PATH(value) setenv("LMCODEC_PLUGIN_PATH", value, 1)
#endif

static void test_loader(const char *plugin)
{
    SET_PLUGIN_PATH("");
    CHECK(loads(NULL));

    size_t size;
    char *library = file_read_all(plugin, 1u << 30, &size, &error);
    CHECK(library);
    write_file(FOLDER "/" PLUGIN_FILE, library, size);
    free(library);
    CHECK(loads(FOLDER "/" PLUGIN_FILE) && loads(FOLDER));

    SET_PLUGIN_PATH("нет" LIBRARY_LIST_SEPARATOR FOLDER);
    CHECK(loads(NULL));
    SET_PLUGIN_PATH("нет");
    CHECK(!loads(NULL) && error.code == CODE_IO && strstr(error.message, "нет"));

    write_file(FOLDER "/текст" LIBRARY_SUFFIX, "text", 4);
    CHECK(!loads(FOLDER "/текст" LIBRARY_SUFFIX));
    CHECK(error.code == CODE_INVALID_FILE && strstr(error.message, "текст"));
}

enum { THREADS = 4, JOBS = 1000 };

typedef struct tally {
    monitor *lock;
    int arrived;
    int runs[JOBS], by_worker[THREADS];
} tally;

/* The first jobs wait for each other, so they end only if they really run at once. */
static void count_job(void *user, uint32_t job, uint32_t worker)
{
    tally *counts = user;
    CHECK(job < JOBS && worker < THREADS);
    counts->runs[job]++;
    counts->by_worker[worker]++;
    if (job >= THREADS)
        return;
    monitor_enter(counts->lock);
    counts->arrived++;
    monitor_wake_all(counts->lock);
    while (counts->arrived < THREADS)
        monitor_wait(counts->lock);
    monitor_leave(counts->lock);
}

static void test_threads(void)
{
    CHECK(thread_core_count() >= 1);
    pool *workers = pool_create(THREADS);
    CHECK(workers && pool_size(workers) == THREADS);
    for (int round = 0; round < 10; round++) {
        tally counts = {.lock = monitor_create()};
        CHECK(counts.lock);
        pool_run(workers, JOBS, count_job, &counts);
        for (int job = 0; job < JOBS; job++)
            CHECK(counts.runs[job] == 1);
        for (int worker = 0; worker < THREADS; worker++)
            CHECK(counts.by_worker[worker] > 0);
        monitor_destroy(counts.lock);
    }
    pool_destroy(workers);
}

int main(int argc, char **argv)
{
    CHECK(argc == 3);
    CHECK(file_make_folder(FOLDER, &error));
    if (strcmp(argv[1], "loader") == 0)
        test_loader(argv[2]);
    else if (strcmp(argv[1], "threads") == 0)
        test_threads();
    else
        test_files();
    return 0;
}
