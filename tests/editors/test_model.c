/* lmedit's logic with no window: documents, previews, the table, exports and the session. */
#include "fixture.h"

#include "container/avif/av1.h"
#include "model/choices.h"
#include "model/command_line.h"
#include "model/export.h"
#include "model/guess.h"

static export_job *finished_export(const document *map, convert_settings settings,
                                   const char *output)
{
    choices_copy_reading(&settings, &map->settings);
    export_job *job = export_start(api, &settings, (const char *const *)map->paths, output);
    while (job->state == EXPORT_RUNNING)
        g_usleep(1000);
    return job;
}

static void assert_same_samples(const preview *a, const preview *b)
{
    const tiling *tiles = &preview_facts_of(a)->tiles;
    for (uint32_t layer = 0; layer < tiles->layers; layer++) {
        g_auto(image_set) first = {0}, second = {0};
        texel_rect all = {0, 0, tiles->width, tiles->height};
        assert_true(preview_sample(a, layer, all, TILE_SETTLED, &first));
        assert_true(preview_sample(b, layer, all, TILE_SETTLED, &second));
        assert_int_equal(first.count, second.count);
        for (uint32_t i = 0; i < first.count; i++)
            assert_memory_equal(first.images[i].data, second.images[i].data,
                                sizeof(float[4]) * first.images[i].width * first.images[i].height);
    }
}

static void the_preview_holds_what_an_export_writes(void **state)
{
    (void)state;
    const char *odd = write_pfm("odd.pfm", 150, 134, waves);
    const struct {
        const char *path;
        convert_settings settings;
    } cases[] = {
        {sample_path("room.exr"), {.format = "rgbm-bc3"}},
        {odd, {.format = "hdr-bc6h", .stacked_pages = 2}},
        {odd, {.format = "hdr-bc6h", .mesh.path = write_wall()}},
        {odd, {.format = "lumachroma-bc4-bc1"}},
        {odd, {.format = "dldr-pvrtc", .pad = true}},
        {sample_path("room-sh.exr"), {.format = "hdr-bc6h", .layout = "ahd-luma"}},
        {sample_path("directional/clean-packed.exr"), {.format = "hdr-bc6h"}},
        {sample_path("directional/clean-signed.exr"), {.format = "hdr-bc6h"}},
        {sample_path("directional/clean_L0.hdr"), {.format = "hdr-bc6h"}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        convert_settings settings = cases[i].settings;
        g_autoptr(document) map = open_path(cases[i].path, &settings);
        choices_set_option(&settings, "quality", "fast");
        g_autoptr(preview) shown = finished_preview(map, settings);
        export_job *job = finished_export(map, settings, scratch_path("out.ktx2"));
        assert_int_equal(job->state, EXPORT_DONE);
        export_close(job);

        g_autoptr(document) file = open_path(scratch_path("out.ktx2"), NULL);
        assert_string_equal(file->settings.format, settings.format);
        assert_int_equal(file->codec.info.output_count, map->codec.info.output_count);
        g_autoptr(preview) stored = preview_start_stored(file);
        wait_for_preview(stored);
        assert_same_samples(shown, stored);
    }
}

static void tiles_in_sight_come_first(void **state)
{
    (void)state;
    convert_settings settings = {.format = "hdr-bc6h", .threads = 1};
    g_autoptr(document) map = open_path(write_pfm("long.pfm", 2048, 64, waves), &settings);
    preview *shown = preview_start(map, &settings, (preview_focus){0, {1950, 0, 90, 64}});
    uint32_t last = tiling_count(&preview_facts_of(shown)->tiles) - 1;
    while (preview_tile_readiness(shown, 0) == TILE_MISSING &&
           preview_state_of(shown) != PREVIEW_FAILED)
        g_usleep(200);
    assert_int_equal(preview_tile_readiness(shown, last), TILE_SETTLED);
    preview_close(shown);
}

static void a_refused_size_says_why(void **state)
{
    (void)state;
    g_autoptr(document) map = open_path(write_pfm("small.pfm", 30, 20, waves), NULL);
    g_autoptr(preview) shown =
        preview_start(map, &(convert_settings){.format = "dldr-pvrtc"}, (preview_focus){0});
    assert_int_equal(preview_state_of(shown), PREVIEW_FAILED);
    assert_non_null(strstr(preview_failure(shown), "30x20"));
}

static comparison_row row_of(comparison *table, const char *format)
{
    guint index = 0;
    while (!g_str_equal(comparison_row_at(table, index).format, format))
        assert_true(++index < comparison_count(table));
    return comparison_row_at(table, index);
}

static bool has_avif(void)
{
    return av1_load("", &(host_error){0}) != NULL;
}

/* The files of a set name each other, so an export must have the table's own name for them. */
static void the_table_has_the_figures_of_an_export(void **state)
{
    (void)state;
    g_autoptr(document) map = open_path(write_pfm("small.pfm", 30, 20, waves), NULL);
    convert_settings settings = {.platform = "webgl"};
    choices_set_option(&settings, "gamma", "3");
    comparison *table = comparison_new(map);
    comparison_choose(table, &settings);
    while (comparison_remaining(table) > 0)
        g_usleep(1000);
    g_autoptr(GPtrArray) formats = list_formats(api, "webgl");
    assert_int_equal(comparison_count(table), formats->len);
    for (guint i = 0; i < formats->len; i++) {
        comparison_row row = row_of(table, formats->pdata[i]);
        if (!row.zstd_level && !has_avif())
            continue;
        convert_settings own = choices_for_format(api, &settings, row.format);
        own.container.zstd_level = row.zstd_level;
        export_job *job =
            finished_export(map, own, scratch_path(row.zstd_level ? "trial.ktx2" : "trial.avif"));
        assert_int_equal(row.state, ROW_MEASURED);
        assert_true(row.display == job->result.error.display);
        assert_int_equal(row.texture_bytes, job->result.texture_bytes);
        assert_int_equal(row.disk_bytes, job->result.file_bytes);
        export_close(job);
    }
    comparison_choose(table, &(convert_settings){.platform = "ios"});
    assert_int_equal(row_of(table, "dldr-pvrtc").state, ROW_REFUSED);
    comparison_close(table);
}

static comparison_row chosen_row(const session *model)
{
    comparison_row row;
    while ((row = comparison_chosen_row(model->table)).state <= ROW_ESTIMATED)
        g_usleep(1000);
    assert_int_equal(row.state, ROW_MEASURED);
    return row;
}

static void finish_opening(const session *model)
{
    while (model->pending)
        g_main_context_iteration(NULL, TRUE);
}

static void open_in(session *model, const char *path)
{
    session_open(model, (const char *[]){path, NULL}, &(convert_settings){0});
    finish_opening(model);
}

static void a_download_shows_the_loss_that_is_chosen(void **state)
{
    (void)state;
    if (!has_avif())
        skip();
    host_error error;
    session *model =
        session_new(api, &(convert_settings){.platform = "webgl", .levels = ALL_LEVELS}, &error);
    open_in(model, write_pfm("small.pfm", 60, 40, waves));
    session_choose_format(model, download_format(api));
    session_choose_option(model, "quality", "fast");
    session_choose_loss(model, 0, 40);
    comparison_row coarse = chosen_row(model);
    session_choose_loss(model, 0.002, 40);
    comparison_row fine = chosen_row(model);
    assert_true(fine.display <= 0.002 && coarse.display > 0.004);
    assert_true(fine.disk_bytes > coarse.disk_bytes);

    wait_for_preview(model->preview);
    convert_settings settings = session_settings(model);
    g_autofree char *line = command_line(&settings, NULL, NULL);
    assert_string_equal(line, "lmconvert --format tone-rgba16 --max-error 0.002 --quality fast");
    export_close(finished_export(model->map, settings, scratch_path("out.avif")));
    g_autoptr(document) file = open_path(scratch_path("out.avif"), NULL);
    g_autoptr(preview) stored = preview_start_stored(file);
    wait_for_preview(stored);
    assert_same_samples(model->preview, stored);
    session_free(model);
}

static void trading_error_for_bytes_shows_in_the_table(void **state)
{
    (void)state;
    host_error error;
    session *model = session_new(api, &(convert_settings){.platform = "standalone"}, &error);
    open_in(model, write_pfm("small.pfm", 96, 64, waves));
    comparison_row plain = chosen_row(model);
    session_choose_option(model, "rdo", "100");
    comparison_row traded = chosen_row(model);
    assert_true(traded.disk_bytes < plain.disk_bytes && traded.display > plain.display);
    assert_int_equal(traded.texture_bytes, plain.texture_bytes);
    wait_for_preview(model->preview);
    session_free(model);
}

static void a_mesh_is_opened_measured_and_closed(void **state)
{
    (void)state;
    host_error error;
    session *model = session_new(api, &(convert_settings){.platform = "standalone"}, &error);
    open_in(model, write_pfm("small.pfm", 64, 48, waves));
    open_in(model, write_wall());
    assert_int_equal(document_mesh(model->map)->info.seams, 1);
    comparison_row stitched = chosen_row(model);
    assert_true(stitched.seam < stitched.source_seam / 4);
    convert_settings settings = session_settings(model);
    export_job *job = finished_export(model->map, settings, scratch_path("out.ktx2"));
    assert_true(job->result.error.seam == stitched.seam);
    export_close(job);
    session_choose_option(model, "seams", "keep");
    assert_float_equal(chosen_row(model).seam / stitched.source_seam, 1, 0.1);

    session_open_mesh(model, scratch_path("absent.obj"));
    finish_opening(model);
    assert_non_null(strstr(model->failed->error.message, "absent.obj"));
    assert_non_null(document_mesh(model->map));
    session_open_mesh(model, NULL);
    finish_opening(model);
    assert_null(document_mesh(model->map));
    assert_null(session_settings(model).mesh.path);
    session_free(model);
}

static void a_mesh_keeps_its_place_in_a_map_seen_from_afar(void **state)
{
    (void)state;
    g_autoptr(document) map = open_path(write_pfm("small.pfm", 64, 48, waves),
                                        &(convert_settings){.mesh.path = write_wall()});
    g_auto(image_set) near = {0}, far = {0};
    assert_true(document_reference(map, map->reference, 0, (texel_rect){0, 0, 64, 48}, 1, &near));
    assert_true(document_reference(map, map->reference, 0, (texel_rect){0, 0, 16, 12}, 4, &far));
    for (uint32_t at = 0; at < 16 * 12; at++)
        assert_memory_equal(texel_at(far.images, at % 16, at / 16),
                            texel_at(near.images, at % 16 * 4, at / 16 * 4), sizeof(float[4]));
}

static void a_mesh_gives_a_set_its_normals(void **state)
{
    (void)state;
    convert_settings settings = {.format = "hdr-bc6h", .mesh.path = write_wall()};
    g_autoptr(document) map = open_path(sample_path("directional/clean_L0.hdr"), &settings);
    lm_image normals;
    assert_true(document_normals(map, 0, &normals));
    const float *inside =
        (float *)normals.data + 3 * (normals.height / 4 * normals.width + normals.width / 4);
    assert_float_equal(inside[2], 1, 1e-3);
    settings.layout = "ahd-luma";
    choices_set_option(&settings, "quality", "fast");
    preview_unref(finished_preview(map, settings));
}

static void a_large_map_is_estimated_first(void **state)
{
    (void)state;
    g_autoptr(document) map = open_path(write_pfm("large.pfm", 1100, 1000, waves), NULL);
    convert_settings settings = {.platform = "webgl", .format = "hdr-rgb9e5"};
    comparison *table = comparison_new(map);
    comparison_choose(table, &settings);
    comparison_row row;
    while ((row = row_of(table, settings.format)).state == ROW_WAITING)
        g_usleep(1000);
    comparison_close(table);
    export_job *job = finished_export(map, settings, scratch_path("out.ktx2"));
    assert_int_equal(row.state, ROW_ESTIMATED);
    assert_float_equal(row.display / job->result.error.display, 1, 0.1);
    export_close(job);
}

static void a_bad_file_keeps_the_document(void **state)
{
    (void)state;
    host_error error;
    session *model = session_new(api, &(convert_settings){.platform = "webgl"}, &error);
    open_in(model, write_pfm("small.pfm", 30, 20, waves));
    const document *before = model->map;
    g_autofree char *bytes = NULL;
    gsize size;
    assert_true(g_file_get_contents(sample_path("room.exr"), &bytes, &size, NULL));
    for (gssize kept = 0; kept < (gssize)size; kept += (gssize)size / 3 + 1) {
        assert_true(g_file_set_contents(scratch_path("cut.exr"), bytes, kept, NULL));
        open_in(model, scratch_path("cut.exr"));
        assert_ptr_equal(model->map, before);
        assert_int_equal(model->failed->error.code, CODE_INVALID_FILE);
        assert_non_null(strstr(model->failed->error.message, "cut.exr"));
    }
    session_free(model);
}

static void choices_follow_the_format_and_the_platform(void **state)
{
    (void)state;
    host_error error;
    session *model = session_new(api, &(convert_settings){.format = "rgbm-bc3"}, &error);
    session_choose_option(model, "gamma", "3");
    session_choose_format(model, "hdr-bc6h");
    assert_int_equal(session_settings(model).option_count, 0);
    session_choose_format(model, "rgbm-rgba8");
    session_choose_platform(model, "ios");
    convert_settings settings = session_settings(model);
    assert_string_equal(settings.format, "rgbm-rgba8");
    assert_string_equal(settings_option(&settings, "gamma"), "3");
    session_choose_format(model, "dldr-pvrtc");
    session_choose_platform(model, "standalone");
    assert_string_equal(model->chosen.format, "hdr-bc6h");
    session_free(model);
}

static void assert_guess(const char *names, const char *source, bool is_array, const char *order)
{
    g_auto(GStrv) paths = g_strsplit(names, " ", -1);
    convert_settings settings = {0};
    guess_reading(api, &settings, paths);
    g_autofree char *ordered = g_strjoinv(" ", paths);
    assert_int_equal(g_strcmp0(settings.source, source), 0);
    assert_int_equal(settings.array, is_array);
    assert_string_equal(ordered, order);
}

static void several_files_are_a_set_or_an_array(void **state)
{
    (void)state;
    assert_guess("b.exr a.exr", NULL, true, "b.exr a.exr");
    assert_guess("0_light.exr 1_light.exr", NULL, true, "0_light.exr 1_light.exr");
    assert_guess("a_dir.png a_light.exr", "unity-directional", false, "a_light.exr a_dir.png");
    assert_guess("ambient.exr direction.exr highlight.exr", "ahd", false,
                 "ambient.exr highlight.exr direction.exr");
    assert_guess("a.SH1.exr a.SH0.exr a.SH3.exr a.SH2.exr", "sh", false,
                 "a.SH0.exr a.SH1.exr a.SH2.exr a.SH3.exr");
}

static void names_stay_text_in_a_command_line(void **state)
{
    (void)state;
    const char *names[] = {"two words.exr",
                           "it's.exr",
                           "$HOME `id` $(id);*.exr",
                           "\"q\"\\!.exr",
                           "~",
                           "=x",
                           "свет.exr",
                           "line\nbreak's\\.exr",
                           "latin\xe9-1.exr",
                           "{a,b}#&.exr"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        g_autofree char *line = command_line(&(convert_settings){.layer = names[i]},
                                             (const char *[]){names[i], NULL}, "-o.ktx2");
        assert_true(g_utf8_validate(line, -1, NULL));
        assert_null(strchr(line, '\n'));
        g_autofree char *script =
            g_strconcat("lmconvert() { printf '<%s>' \"$@\"; }; ", line, NULL);
        g_autofree char *printed = NULL;
        assert_true(g_spawn_sync(NULL, (char *[]){"bash", "-c", script, NULL}, NULL,
                                 G_SPAWN_SEARCH_PATH, NULL, NULL, &printed, NULL, NULL, NULL));
        g_autofree char *expected =
            g_strdup_printf("<%s><-o><./-o.ktx2><--layer><%s>", names[i], names[i]);
        assert_string_equal(printed, expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_preview_holds_what_an_export_writes),
        cmocka_unit_test(tiles_in_sight_come_first),
        cmocka_unit_test(a_refused_size_says_why),
        cmocka_unit_test(the_table_has_the_figures_of_an_export),
        cmocka_unit_test(a_download_shows_the_loss_that_is_chosen),
        cmocka_unit_test(trading_error_for_bytes_shows_in_the_table),
        cmocka_unit_test(a_mesh_is_opened_measured_and_closed),
        cmocka_unit_test(a_mesh_keeps_its_place_in_a_map_seen_from_afar),
        cmocka_unit_test(a_mesh_gives_a_set_its_normals),
        cmocka_unit_test(a_large_map_is_estimated_first),
        cmocka_unit_test(a_bad_file_keeps_the_document),
        cmocka_unit_test(choices_follow_the_format_and_the_platform),
        cmocka_unit_test(several_files_are_a_set_or_an_array),
        cmocka_unit_test(names_stay_text_in_a_command_line),
    };
    return cmocka_run_group_tests(tests, fixture_set_up, fixture_tear_down);
}
