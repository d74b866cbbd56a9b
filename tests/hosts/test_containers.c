/* Every format's blocks come back from every container that holds them, and outputs are atomic. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#undef fail /* error.h has its own */
#include <dirent.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "container/reader.h"
#include "container/writer.h"
#include "loader/plugin.h"
#include "system/common.h"
#include "system/file.h"

static host_plugin plugin;
static host_error error;
static char folder[] = "/tmp/lmcodec-containers-XXXXXX";

#define CHECK(call)                                                 \
    do {                                                            \
        if (!(call))                                                \
            _assert_true(false, error.message, __FILE__, __LINE__); \
    } while (0)

static size_t count_files(bool and_remove)
{
    size_t count = 0;
    DIR *entries = opendir(".");
    assert_non_null(entries);
    for (const struct dirent *entry; (entry = readdir(entries));) {
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        count++;
        if (and_remove)
            assert_int_equal(remove(entry->d_name), 0);
    }
    closedir(entries);
    return count;
}

static int empty_folder(void **state)
{
    (void)state;
    count_files(true);
    return 0;
}

static lm_codec *open_analysed(const char *format, const texture_shape *shape)
{
    lm_encoder_request request = {sizeof request, shape->width, shape->height, .format = format};
    lm_codec *codec = NULL;
    assert_int_equal(plugin.api->open_encoder(&request, &codec, NULL), LM_OK);
    float grey = 0.5f;
    float *light = calloc((size_t)shape->width * shape->height, 3 * sizeof grey);
    memcpy(light, &grey, sizeof grey);
    lm_image image = {sizeof image, .data = light, .width = shape->width, .height = shape->height,
                      .channels = 3};
    lm_tile tile = {sizeof tile, .width = shape->width, .height = shape->height, .input_count = 1,
                    .inputs = (const lm_image *[]){&image}};
    assert_int_equal(plugin.api->analyse_tile(codec, &tile, NULL), LM_OK);
    assert_int_equal(plugin.api->finish_analysis(codec, NULL), LM_OK);
    free(light);
    return codec;
}

typedef struct place {
    uint32_t plane, level, layer, row;
} place;

static uint8_t *noise_row(place at, size_t bytes)
{
    uint8_t *row = malloc(bytes);
    uint32_t state = ((at.plane * 31 + at.level) * 31 + at.layer) * 65537 + at.row;
    for (size_t i = 0; i < bytes; i++) {
        state = state * 1664525 + 1013904223;
        row[i] = (uint8_t)(state >> 24);
    }
    return row;
}

typedef void row_action(void *file, place at, size_t bytes);

static void write_row(void *writer, place at, size_t bytes)
{
    uint8_t *row = noise_row(at, bytes);
    CHECK(texture_write_rows(writer, at.plane, at.level, at.layer, at.row, 1, row, &error));
    free(row);
}

static void check_row(void *reader, place at, size_t bytes)
{
    uint8_t *wanted = noise_row(at, bytes), *found = malloc(bytes);
    CHECK(texture_read_rows(reader, at.plane, at.level, at.layer, at.row, 1, found, &error));
    assert_memory_equal(found, wanted, bytes);
    free(found);
    free(wanted);
}

/* Bottom row first, since no order is promised. */
static void for_each_row(const codec_description *codec, const texture_shape *shape,
                         row_action *act, void *file)
{
    for (place at = {0}; at.plane < codec->info.plane_count; at.plane++) {
        const lm_plane_info *plane = &codec->planes[at.plane];
        for (at.level = 0; at.level < shape->levels; at.level++) {
            block_grid grid = block_grid_of(plane->storage, shape->width, shape->height,
                                            at.level + plane->size_shift);
            for (at.layer = 0; at.layer < shape->layers; at.layer++) {
                for (at.row = grid.rows; at.row-- > 0;)
                    act(file, at, grid.row_bytes);
            }
        }
    }
}

/* Returns false if the container refuses the format. */
static bool round_trip(const lm_codec *codec, const char *path, texture_shape shape,
                       container_options options)
{
    codec_description description;
    CHECK(codec_describe(plugin.api, codec, &description, &error));
    texture_writer *writer = texture_writer_open(plugin.api, codec, path, &shape, &options, &error);
    if (writer) {
        for_each_row(&description, &shape, write_row, writer);
        assert_int_equal(count_files(false), 0);
        CHECK(texture_writer_commit(writer, NULL, &error));
        assert_true(is_texture_file(path));
        texture_reader *reader = texture_reader_open(plugin.api, path, 0, &error);
        CHECK(reader);
        const texture_info *info = texture_reader_info(reader);
        assert_int_equal(info->shape.layers, shape.layers);
        assert_int_equal(info->shape.levels, shape.levels);
        assert_int_equal(info->shape.bottom_up, shape.bottom_up);
        assert_non_null(strstr(info->parameters, description.info.format));
        for_each_row(&description, &shape, check_row, reader);
        texture_reader_close(reader);
    } else {
        assert_int_equal(error.code, CODE_UNSUPPORTED);
    }
    bool held = writer != NULL;
    assert_int_equal(count_files(true), held * (description.info.plane_count + options.sidecar));
    texture_writer_close(writer);
    return held;
}

static void every_format_survives_its_containers(void **state)
{
    (void)state;
    const texture_shape plain = {32, 16, 1, 1, false, true}, full = {32, 16, 3, 5, true, false};
    const container_options none = {0}, zstd = {.zstd_level = 3};
    const container_options sidecar = {.sidecar = true, .omit_metadata = true};
    lm_format_info format = ABI_STRUCT(lm_format_info);
    for (uint32_t i = 0; plugin.api->format_info(NULL, i, &format, NULL) == LM_OK; i++) {
        if (format.storage->block_width > 6)
            continue; /* Larger ASTC blocks take long to set up, and are no different here. */
        lm_codec *codec = open_analysed(format.id, &plain);
        bool is_bytes = format.storage->flags & LM_STORAGE_BYTES;
        assert_true(round_trip(codec, "a.ktx2", full, none));
        assert_true(round_trip(codec, "a.KTX2", full, zstd));
        assert_true(round_trip(codec, "a.ktx2", plain, sidecar));
        assert_true(round_trip(codec, "a.ktx", full, none));
        assert_true(round_trip(codec, "a.ktx", plain, sidecar));
        assert_int_equal(round_trip(codec, "a.dds", full, none), !!format.storage->dxgi_format);
        assert_int_equal(round_trip(codec, "a.dds", plain, none), !!format.storage->dxgi_format);
        assert_int_equal(round_trip(codec, "a.png", plain, none), is_bytes);
        assert_int_equal(round_trip(codec, "a.png", plain, sidecar), is_bytes);
        assert_int_equal(round_trip(codec, "a.webp", plain, none), is_bytes);
        assert_false(round_trip(codec, "a.png", full, none));
        plugin.api->close(codec, NULL);
    }
}

static void large_textures_go_through_scratch_files(void **state)
{
    (void)state;
    const texture_shape shape = {701, 503, 2, 3, true, false};
    lm_codec *codec = open_analysed("hdr-rgba16f", &shape);
    assert_true(round_trip(codec, "a.ktx2", shape, (container_options){.zstd_level = 1}));
    assert_true(round_trip(codec, "a.dds", shape, (container_options){0}));
    plugin.api->close(codec, NULL);
}

static void a_texture_with_missing_rows_is_not_written(void **state)
{
    (void)state;
    const texture_shape shape = {8, 8, 1, 1, false, false};
    lm_codec *codec = open_analysed("hdr-rgba16f", &shape);
    texture_writer *writer =
        texture_writer_open(plugin.api, codec, "a.ktx2", &shape, &(container_options){0}, &error);
    write_row(writer, (place){0}, 64);
    assert_false(texture_write_rows(writer, 0, 0, 0, 8, 1, &shape, &error));
    assert_false(texture_writer_commit(writer, NULL, &error));
    assert_int_equal(count_files(false), 0);
    texture_writer_close(writer);
    plugin.api->close(codec, NULL);
}

static output_file *start_output(const char *path, const char *text)
{
    output_file *file = output_open(path, &error);
    CHECK(file && output_write(file, text, strlen(text), &error));
    return file;
}

static void put_file(const char *path, const char *text)
{
    output_file *file = start_output(path, text);
    CHECK(output_commit(&file, 1, &error));
}

static void assert_file_holds(const char *path, const char *text)
{
    char *found = file_read_all(path, 100, NULL, &error);
    CHECK(found);
    assert_string_equal(found, text);
    free(found);
}

static void a_set_that_cannot_be_completed_is_taken_back(void **state)
{
    (void)state;
    put_file("kept", "old");
    output_file *files[] = {start_output("blocked", "new"), start_output("kept", "new"),
                            start_output("fresh", "new")};
    assert_int_equal(mkdir("blocked", 0777), 0);
    assert_false(output_commit(files, COUNT_OF(files), &error));
    assert_int_equal(error.code, CODE_IO);
    assert_file_holds("kept", "old");
    assert_int_equal(count_files(false), 2);
}

static void an_interrupt_leaves_only_the_earlier_file(void **state)
{
    (void)state;
    put_file("map", "old");
    pid_t child = fork();
    if (child == 0) {
        (void)signal(SIGINT, SIG_DFL);
        output_clean_up_on_interrupt();
        start_output("map", "new");
        (void)raise(SIGINT);
        _exit(0);
    }
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGINT);
    assert_file_holds("map", "old");
    assert_int_equal(count_files(false), 1);
}

static void links_are_followed_and_recognised(void **state)
{
    (void)state;
    put_file("real", "old");
    assert_int_equal(symlink("real", "link"), 0);
    put_file("link", "new");
    assert_file_holds("real", "new");
    assert_true(file_is_same("link", "./real"));
    assert_true(file_is_same("absent", "./absent"));
    assert_false(file_is_same("absent", "../absent"));
}

static void only_malformed_utf8_is_replaced(void **state)
{
    (void)state;
    char text[] = "\xC3\xA9\xE5\x85\x89\xF0\x9F\x92\xA1|\xC0\xAF|\xED\xA0\x80|\xE5\x85";
    assert_int_equal(text_repair_utf8(text), 7);
    assert_string_equal(text, "\xC3\xA9\xE5\x85\x89\xF0\x9F\x92\xA1|??|???|??");
}

int main(void)
{
    if (!plugin_load(NULL, &plugin, &error) || !mkdtemp(folder) || chdir(folder) != 0)
        return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(every_format_survives_its_containers, empty_folder),
        cmocka_unit_test_teardown(large_textures_go_through_scratch_files, empty_folder),
        cmocka_unit_test_teardown(a_texture_with_missing_rows_is_not_written, empty_folder),
        cmocka_unit_test_teardown(a_set_that_cannot_be_completed_is_taken_back, empty_folder),
        cmocka_unit_test_teardown(an_interrupt_leaves_only_the_earlier_file, empty_folder),
        cmocka_unit_test_teardown(links_are_followed_and_recognised, empty_folder),
        cmocka_unit_test(only_malformed_utf8_is_replaced)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    plugin_unload(&plugin);
    return rmdir(folder) != 0 || failed;
}
