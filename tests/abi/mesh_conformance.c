/* mesh_conformance PLUGIN [--fast]: checks the promises of the mesh extension on any plugin. */
#include <fenv.h>
#include <string.h>

#include "ledger.h"
#include "strip_mesh.h"

/* One triangle a call, as a soup that runs backwards through memory from an odd address. */
static lm_mesh *strip_as_soup(void)
{
    const lm_mesh_v1 *table = mesh_table();
    enum { STRIDE = 5 * sizeof(float) + 1 };
    strip_mesh strip;
    (void)strip_triangles(&strip);
    lm_mesh *mesh;
    OK(table->open_mesh(NULL, &mesh, ERR));
    for (int n = 0; n < STRIP_TRIANGLES; n++) {
        char bytes[1 + 3 * STRIDE], *first = bytes + 1 + 2 * STRIDE;
        for (int k = 0; k < 3; k++) {
            int vertex = strip.indices[3 * n + k];
            memcpy(first - k * STRIDE, strip.uvs[vertex], sizeof *strip.uvs);
            memcpy(first - k * STRIDE + sizeof *strip.uvs, strip.positions[vertex],
                   sizeof *strip.positions);
        }
        lm_triangles one = {sizeof one,
                            1,
                            3,
                            .positions = first + sizeof *strip.uvs,
                            .uvs = first,
                            .position_stride = -STRIDE,
                            .uv_stride = -STRIDE};
        OK(table->add_triangles(mesh, &one, ERR));
    }
    OK(table->finish_mesh(mesh, ERR));
    return mesh;
}

static void check_results(const subject *what)
{
    lm_encoder_request request = request_for(what);
    outcome wanted = mesh_outcome(&request);
    session tiled;

#ifdef FE_UPWARD
    fesetround(FE_UPWARD);
#endif
    session_open(&tiled, &request);
    lm_mesh *mesh = strip_as_soup();
    OK(mesh_table()->use_mesh(tiled.codec, mesh, NULL, ERR));
    for (uint32_t n = tile_count(&tiled, 1); n-- > 0;) {
        lm_tile tile = tile_at(&tiled, 1, n);
        OK(lm->analyse_tile(tiled.codec, &tile, ERR));
    }
    OK(lm->finish_analysis(tiled.codec, ERR));
    for (uint32_t n = tile_count(&tiled, 1); n-- > 0;) {
        lm_tile tile = tile_at(&tiled, 1, n);
        OK(lm->encode_tile(tiled.codec, &tile, ERR));
    }
    OK(lm->decode_tile(tiled.codec, &tiled.whole, ERR));
    fesetround(FE_TONEAREST);
    check_same(outcome_of(&tiled), wanted);
    session_close(&tiled);
    OK(mesh_table()->close_mesh(mesh, ERR));
}

static void check_bad_batches(const lm_mesh_v1 *table, lm_mesh *mesh, const lm_triangles *good)
{
    EXPECT(LM_ERROR_ARGUMENT, table->add_triangles(NULL, good, ERR));
    EXPECT(LM_ERROR_ARGUMENT, table->add_triangles(mesh, NULL, ERR));
    lm_triangles bad[5] = {*good, *good, *good, *good, *good};
    bad[0].uvs = NULL;
    bad[1].index_bytes = 3;
    bad[2].vertex_count--;
    bad[3].page = LM_MAX_LAYERS;
    bad[4].triangle_count = table->max_triangles + 1;
    for (int n = 0; n < 5; n++)
        EXPECT(n < 3 ? LM_ERROR_ARGUMENT : LM_ERROR_UNSUPPORTED,
               table->add_triangles(mesh, &bad[n], ERR));
}

static void check_lists(const lm_mesh_v1 *table, const lm_mesh *mesh)
{
    lm_mesh_info info = {.struct_size = sizeof info};
    OK(table->mesh_info(mesh, &info, ERR));
    CHECK(info.triangles == STRIP_TRIANGLES && info.charts == STRIP_QUADS && info.pages == 1);
    CHECK(info.seams == STRIP_QUADS - 1 && info.borders == 2 * STRIP_QUADS + 2);
    lm_mesh_edge edge = {.struct_size = sizeof edge};
    for (uint32_t n = 0; n < info.seams + info.borders; n++) {
        OK(table->edge_info(mesh, n, &edge, ERR));
        CHECK(edge.is_seam == (n < info.seams) && edge.length >= 1);
        CHECK(edge.is_seam == (edge.uv[0][0][0] != edge.uv[1][0][0]));
    }
    EXPECT(LM_END, table->edge_info(mesh, info.seams + info.borders, &edge, ERR));
    lm_mesh_info shorter = {offsetof(lm_mesh_info, pages), .pages = 77};
    OK(table->mesh_info(mesh, &shorter, ERR));
    CHECK(shorter.triangles == STRIP_TRIANGLES && shorter.pages == 77);
}

static void check_codec_states(const lm_mesh_v1 *table, lm_mesh *mesh)
{
    lm_encoder_request request = request_for(&(subject){0});
    lm_mesh_fit fit = {.struct_size = sizeof fit};
    session s;
    session_open(&s, &request);
    EXPECT(LM_ERROR_STATE, table->fit_info(s.codec, &fit, ERR));
    EXPECT(LM_ERROR_STATE, table->surface_tile(s.codec, &s.whole, ERR));
    lm_mesh_placement wide = {sizeof wide, .width = request.width + 1};
    EXPECT(LM_ERROR_ARGUMENT, table->use_mesh(s.codec, mesh, &wide, ERR));
    OK(table->use_mesh(s.codec, mesh, NULL, ERR));
    EXPECT(LM_ERROR_STATE, table->use_mesh(s.codec, mesh, NULL, ERR));
    OK(table->surface_tile(s.codec, &s.whole, ERR));
    EXPECT(LM_ERROR_STATE, lm->finish_analysis(s.codec, ERR));
    outcome wanted = run_whole(&s);
    OK(table->fit_info(s.codec, &fit, ERR));
    CHECK(fit.has_seen_light && fit.stitched_seams == STRIP_QUADS - 1 && fit.filled_charts == 1);

    char json[MAX_JSON];
    get_parameters(&s, json);
    session_close(&s);
    request.parameters = json;
    session_open(&s, &request);
    OK(table->use_mesh(s.codec, mesh, NULL, ERR));
    OK(lm->codec_info(s.codec, &s.info, ERR));
    CHECK(s.info.wants_analysis);
    check_same(run_whole(&s), wanted);
    session_close(&s);

    session_open(&s, &request);
    OK(lm->analyse_tile(s.codec, &s.whole, ERR));
    EXPECT(LM_ERROR_STATE, table->use_mesh(s.codec, mesh, NULL, ERR));
    session_close(&s);
    session_open(&s, &request);
    OK(lm->cancel(s.codec, ERR));
    EXPECT(LM_ERROR_CANCELLED, table->use_mesh(s.codec, mesh, NULL, ERR));
    session_close(&s);
}

static void check_calls(void)
{
    const lm_mesh_v1 *table = mesh_table();
    CHECK(table && table->struct_size >= sizeof *table && table->max_triangles >= 1000000);
    strip_mesh strip;
    lm_triangles triangles = strip_triangles(&strip);
    lm_mesh *mesh;
    EXPECT(LM_ERROR_ARGUMENT, table->open_mesh(NULL, NULL, ERR));
    OK(table->open_mesh(NULL, &mesh, ERR));
    check_bad_batches(table, mesh, &triangles);
    OK(table->add_triangles(mesh, &triangles, ERR));
    EXPECT(LM_ERROR_STATE, table->mesh_info(mesh, &(lm_mesh_info){.struct_size = 8}, ERR));
    OK(table->finish_mesh(mesh, ERR));
    EXPECT(LM_ERROR_STATE, table->finish_mesh(mesh, ERR));
    EXPECT(LM_ERROR_STATE, table->add_triangles(mesh, &triangles, ERR));
    check_lists(table, mesh);
    check_codec_states(table, mesh);
    OK(table->close_mesh(mesh, ERR));

    OK(table->open_mesh(NULL, &mesh, ERR));
    OK(table->cancel_mesh(mesh, ERR));
    EXPECT(LM_ERROR_CANCELLED, table->add_triangles(mesh, &triangles, ERR));
    EXPECT(LM_ERROR_CANCELLED, table->finish_mesh(mesh, ERR));
    OK(table->close_mesh(mesh, ERR));
    OK(table->close_mesh(NULL, ERR));
}

static outcome run_with_ledger(lm_encoder_request request, ledger *book)
{
    const lm_mesh_v1 *table = mesh_table();
    lm_allocator allocator = {sizeof allocator, 0, book, allocate, release};
    strip_mesh strip;
    lm_triangles triangles = strip_triangles(&strip);
    lm_mesh_request asked = {sizeof asked, .allocator = &allocator};
    lm_mesh *mesh;
    RETRYING(table->open_mesh(&asked, &mesh, ERR));
    RETRYING(table->add_triangles(mesh, &triangles, ERR));
    RETRYING(table->finish_mesh(mesh, ERR));

    request.allocator = &allocator;
    lm_codec *codec;
    RETRYING(lm->open_encoder(&request, &codec, ERR));
    RETRYING(table->use_mesh(codec, mesh, NULL, ERR));
    OK(table->close_mesh(mesh, ERR));
    session s;
    session_attach(&s, codec, request.width, request.height);
    RETRYING(table->surface_tile(codec, &s.whole, ERR));
    RETRYING(lm->analyse_tile(codec, &s.whole, ERR));
    RETRYING(lm->finish_analysis(codec, ERR));
    RETRYING(lm->encode_tile(codec, &s.whole, ERR));
    RETRYING(lm->decode_tile(codec, &s.whole, ERR));
    outcome result = outcome_of(&s);
    session_close(&s);
    CHECK(book->live == 0);
    return result;
}

static void check_allocations(void)
{
    lm_encoder_request request = request_for(&(subject){0});
    use_fast_preset(&request);
    outcome wanted = mesh_outcome(&request);
    ledger unfailing = {0};
    check_same(run_with_ledger(request, &unfailing), wanted);
    for (int call = 1; call <= unfailing.calls; call++)
        check_same(run_with_ledger(request, &(ledger){.failing_call = call}), wanted);
}

int main(int argc, char **argv)
{
    prefers_fast = argc == 3 && strcmp(argv[2], "--fast") == 0;
    CHECK(argc == 2 || prefers_fast);
    plugin_path = argv[1];
    load_plugin();
    check_calls();
    check_allocations();
    for_each_subject(EACH_ENCODING_AND_STORAGE, check_results);
    unload_plugin();
    return 0;
}
