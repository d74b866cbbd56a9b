#include "model/preview.h"

#include <math.h>

#include "container/reader.h"
#include "model/background.h"
#include "model/scoped_lock.h"
#include "model/scratch_folder.h"
#include "pipeline/convert.h"
#include "pipeline/findings.h"

typedef enum tile_state { TILE_WAITING, TILE_TAKEN, TILE_DONE } tile_state;

struct preview {
    preview_facts facts;
    _Atomic preview_state state;
    atomic_bool is_cancelled;
    host_error error;
    uint32_t threads;
    convert_settings settings; /* all zero if it is stored */
    texture_reader *file;      /* of a stored preview; it owns the codec */
    held_rows *padded;
    block_grid grids[MAX_TEXTURE_PLANES];
    uint8_t *blocks[MAX_TEXTURE_PLANES]; /* page after page */
    _Atomic tile_state *tile_states;
    atomic_uint tiles_done;
    warning_list download_warnings;
    atomic_uint thousandths; /* of writing a download */

    GMutex lock; /* of these, of taking a tile, and of failing */
    preview_focus focus;
    lm_tile_report report;
};

typedef struct plane_windows {
    lm_blocks windows[MAX_TEXTURE_PLANES];
    const lm_blocks *list[MAX_TEXTURE_PLANES];
} plane_windows;

static void attach_planes(const preview *self, lm_tile *tile, plane_windows *planes)
{
    tile->planes = planes->list;
    tile->plane_count = self->facts.description.info.plane_count;
    for (uint32_t i = 0; i < tile->plane_count; i++) {
        planes->list[i] = &planes->windows[i];
        planes->windows[i] = (lm_blocks){
            .struct_size = sizeof(lm_blocks),
            .data = self->blocks[i] + tile->layer * self->grids[i].bytes,
            .columns = self->grids[i].columns,
            .rows = self->grids[i].rows,
        };
    }
}

/* ---- Encoding ----------------------------------------------------------------------------- */

/* Tiles in sight come first, from the middle outwards; then the rest of the page; then others. */
static double urgency_of(const tiling *tiles, uint32_t index, const preview_focus *focus)
{
    const double out_of_sight = 4.0 * LM_MAX_SIDE;
    texel_rect tile = tiling_rect(tiles, index), seen = focus->visible;
    double across = fabs(tile.x + tile.width / 2.0 - seen.x - seen.width / 2.0);
    double down = fabs(tile.y + tile.height / 2.0 - seen.y - seen.height / 2.0);
    /* A tile in sight needs its neighbours. */
    bool is_needed = across < seen.width / 2.0 + 1.5 * tiles->tile_width &&
                     down < seen.height / 2.0 + 1.5 * tiles->tile_height;
    int rank = tiling_layer(tiles, index) != focus->layer ? 2 : !is_needed;
    return -(rank * out_of_sight + hypot(across, down));
}

static uint32_t take_tile(preview *self)
{
    SCOPED_LOCK(&self->lock);
    const tiling *tiles = &self->facts.tiles;
    uint32_t best = 0;
    double best_urgency = -INFINITY;
    for (uint32_t i = 0; i < tiling_count(tiles); i++) {
        if (self->tile_states[i] != TILE_WAITING)
            continue;
        double urgency = urgency_of(tiles, i, &self->focus);
        if (urgency > best_urgency) {
            best = i;
            best_urgency = urgency;
        }
    }
    self->tile_states[best] = TILE_TAKEN;
    return best;
}

static const held_rows *rows_of(const preview *self)
{
    return self->padded ? self->padded : self->facts.map->rows;
}

static void encode_next_tile(void *data, uint32_t job, uint32_t worker)
{
    (void)job, (void)worker;
    preview *self = data;
    if (self->is_cancelled || self->state == PREVIEW_FAILED)
        return;
    uint32_t index = take_tile(self);
    input_windows inputs;
    plane_windows planes;
    lm_tile tile = tiling_call(&self->facts.tiles, index, rows_of(self), &inputs);
    attach_planes(self, &tile, &planes);
    tile.report = &ABI_STRUCT(lm_tile_report);
    lm_error cause = ABI_STRUCT(lm_error);
    lm_status status = self->facts.map->api->encode_tile(self->facts.codec, &tile, &cause);

    SCOPED_LOCK(&self->lock);
    if (status == LM_OK) {
        report_add(&self->report, tile.report);
        self->tile_states[index] = TILE_DONE;
        self->tiles_done++;
    } else if (self->state != PREVIEW_FAILED) {
        fail_plugin(&self->error, NULL, &cause);
        self->state = PREVIEW_FAILED;
    }
}

static bool pad_rows(preview *self)
{
    row_source *source = &self->facts.map->rows->base;
    const tiling *tiles = &self->facts.tiles;
    if (tiles->width == source->width && tiles->height == source->height)
        return true;
    row_source *padded = rows_padded(source, tiles->width, tiles->height, &self->error);
    self->padded = padded ? hold_rows(padded, &self->is_cancelled, &self->error) : NULL;
    rows_close(padded);
    return self->padded != NULL;
}

static bool read_blocks(preview *self, texture_reader *file)
{
    const tiling *tiles = &self->facts.tiles;
    for (uint32_t plane = 0; plane < self->facts.description.info.plane_count; plane++) {
        const block_grid *grid = &self->grids[plane];
        for (uint32_t layer = 0; layer < tiles->layers; layer++) {
            if (!texture_read_rows(file, plane, 0, layer, 0, grid->rows,
                                   self->blocks[plane] + layer * grid->bytes, &self->error))
                return false;
        }
    }
    for (uint32_t i = 0; i < tiling_count(tiles); i++)
        self->tile_states[i] = TILE_DONE;
    self->tiles_done = tiling_count(tiles);
    return true;
}

static bool note_progress(void *data, double done)
{
    preview *self = data;
    self->thousandths = MIN((unsigned)(done * 1000), 999);
    return !self->is_cancelled;
}

static bool refuse_resized(preview *self)
{
    return fail(&self->error, CODE_INVALID_FILE,
                "%s: it no longer has the size that it was opened with", self->facts.map->paths[0]);
}

/* Its loss comes from its container, so it takes a real file. */
static void encode_download(preview *self)
{
    const document *map = self->facts.map;
    const tiling *tiles = &self->facts.tiles;
    convert_settings *settings = &self->settings;
    settings->flip = false;
    settings->container.omit_metadata = false;
    settings->progress = note_progress;
    settings->progress_user = self;
    g_auto(scratch_folder) folder = {0};
    convert_result result;
    lightmap *files = document_reopen(map, &self->error);
    bool ok = files && scratch_folder_make(&folder, settings->container.kind, &self->error) &&
              convert_lightmap(map->api, settings, files, folder.output, &result, &self->error);
    lightmap_close(files);
    if (!ok)
        return;
    self->download_warnings = result.warnings;
    bool is_alike = result.shape.width == tiles->width && result.shape.height == tiles->height &&
                    result.shape.layers == tiles->layers;
    convert_result_free(&result);
    texture_reader *file = texture_reader_open(map->api, folder.output, 0, &self->error);
    if (file && (is_alike || refuse_resized(self)))
        (void)read_blocks(self, file);
    texture_reader_close(file);
}

static void encode(gpointer data)
{
    preview *self = data;
    background_give_way(RANK_PREVIEW);
    pool *workers = pool_create(self->threads);
    if ((workers || fail_memory(&self->error)) && pad_rows(self) &&
        analyse_rows(self->facts.map->api, self->facts.codec, rows_of(self), self->threads,
                     &self->is_cancelled, &self->error)) {
        self->state = PREVIEW_ENCODING;
        if (container_rehearses(self->settings.container.kind))
            encode_download(self);
        else
            pool_run(workers, tiling_count(&self->facts.tiles), encode_next_tile, self);
    }
    self->state = preview_progress(self) < 1 ? PREVIEW_FAILED : PREVIEW_DONE;
    if (workers)
        pool_destroy(workers);
}

static void read_stored(gpointer data)
{
    preview *self = data;
    self->state = read_blocks(self, self->file) ? PREVIEW_DONE : PREVIEW_FAILED;
}

/* ---- Starting and ending ------------------------------------------------------------------ */

static preview *new_preview(document *map)
{
    preview *self = g_atomic_rc_box_new0(preview);
    g_mutex_init(&self->lock);
    self->facts.map = document_ref(map);
    self->facts.start_time = g_get_monotonic_time();
    self->threads = map->settings.threads;
    return self;
}

static bool make_room(preview *self, uint32_t width, uint32_t height)
{
    preview_facts *facts = &self->facts;
    if (!codec_describe(facts->map->api, facts->codec, &facts->description, &self->error))
        return false;
    facts->tiles =
        tiling_for(&facts->description.info, width, height, facts->map->rows->base.layers);
    self->tile_states = g_malloc0_n(tiling_count(&facts->tiles), sizeof *self->tile_states);
    for (uint32_t i = 0; i < facts->description.info.plane_count; i++) {
        const lm_plane_info *plane = &facts->description.planes[i];
        self->grids[i] = block_grid_of(plane->storage, width, height, plane->size_shift);
        self->blocks[i] = allocate_zeroed(facts->tiles.layers, self->grids[i].bytes, &self->error);
        if (!self->blocks[i])
            return false;
    }
    return true;
}

static bool open_encoder(preview *self, const convert_settings *settings)
{
    const document *map = self->facts.map;
    uint32_t width = map->rows->base.width, height = map->rows->base.height;
    if (settings->pad && !settings_padded_size(map->api, settings, &width, &height, &self->error))
        return false;
    self->facts.codec = settings_open_encoder(map->api, settings, width, height,
                                              map->rows->base.layers, &self->error);
    if (!self->facts.codec || !make_room(self, width, height))
        return false;
    int normals = find_normals_input(&self->facts.description);
    if (normals >= 0 && !(self->facts.description.inputs[normals].flags & LM_IMAGE_OPTIONAL) &&
        !document_normals(map, 0, &(lm_image){0}))
        return fail(&self->error, CODE_USAGE,
                    "in world space %s needs the surface normals; choose them under File > Read As",
                    self->facts.description.info.layout);
    return self->facts.description.info.input_count == map->codec.info.input_count ||
           fail(&self->error, CODE_USAGE,
                "these options take other input images than the ones that are open; choose "
                "them under File > Read As");
}

static bool open_stored(preview *self)
{
    const document *map = self->facts.map;
    self->file = texture_reader_open(map->api, map->paths[0], 0, &self->error);
    if (!self->file)
        return false;
    const texture_info *file = texture_reader_info(self->file);
    const row_source *size = &map->rows->base;
    self->facts.codec = file->decoder;
    if (file->shape.width < size->width || file->shape.height < size->height ||
        file->shape.layers != size->layers)
        return refuse_resized(self);
    return make_room(self, file->shape.width, file->shape.height);
}

static preview *run_if(preview *self, bool is_open, GDestroyNotify work)
{
    if (is_open)
        background_start(work, preview_ref(self), (GDestroyNotify)preview_unref);
    else
        self->state = PREVIEW_FAILED;
    return self;
}

preview *preview_start(document *map, const convert_settings *settings, preview_focus focus)
{
    preview *self = new_preview(map);
    self->focus = focus;
    self->settings = *settings;
    self->settings.surface = document_mesh(map);
    return run_if(self, open_encoder(self, &self->settings), encode);
}

preview *preview_start_stored(document *map)
{
    preview *self = new_preview(map);
    self->facts.is_stored = true;
    return run_if(self, open_stored(self), read_stored);
}

static void clear_preview(gpointer data)
{
    preview *self = data;
    if (self->file)
        texture_reader_close(self->file);
    else
        self->facts.map->api->close(self->facts.codec, NULL);
    for (size_t i = 0; i < COUNT_OF(self->blocks); i++)
        free(self->blocks[i]);
    g_free(self->tile_states);
    held_rows_free(self->padded);
    g_mutex_clear(&self->lock);
    document_unref(self->facts.map);
}

preview *preview_ref(preview *self)
{
    return g_atomic_rc_box_acquire(self);
}

void preview_unref(preview *self)
{
    g_atomic_rc_box_release_full(self, clear_preview);
}

void preview_close(preview *self)
{
    self->is_cancelled = true;
    /* finish_analysis needs the codec to itself, so until then the flag alone has to do. */
    if (self->state == PREVIEW_ENCODING)
        self->facts.map->api->cancel(self->facts.codec, NULL);
    preview_unref(self);
}

/* ---- Asking ------------------------------------------------------------------------------- */

void preview_look_at(preview *self, preview_focus focus)
{
    SCOPED_LOCK(&self->lock);
    self->focus = focus;
}

const preview_facts *preview_facts_of(const preview *self)
{
    return &self->facts;
}

preview_state preview_state_of(const preview *self)
{
    return self->state;
}

bool preview_is_closed(const preview *self)
{
    return self->is_cancelled;
}

bool preview_is_analysed(const preview *self)
{
    preview_state state = self->state;
    return state == PREVIEW_ENCODING || state == PREVIEW_DONE;
}

lm_codec_info preview_analysis(const preview *self)
{
    lm_codec_info info = self->facts.map->codec.info;
    if (!self->facts.is_stored && preview_is_analysed(self))
        self->facts.map->api->codec_info(self->facts.codec, &info, NULL);
    return info;
}

const char *preview_failure(const preview *self)
{
    return self->error.message;
}

double preview_progress(const preview *self)
{
    return MAX((double)self->tiles_done / MAX(tiling_count(&self->facts.tiles), 1),
               self->thousandths / 1000.0);
}

warning_list preview_warnings(preview *self)
{
    if (container_rehearses(self->settings.container.kind))
        return self->download_warnings;
    warning_list warnings = self->facts.map->warnings;
    lm_tile_report report = preview_report(self);
    lm_codec_info analysis = preview_analysis(self);
    warn_of_findings(&analysis, &report, &warnings);
    return warnings;
}

lm_tile_report preview_report(preview *self)
{
    SCOPED_LOCK(&self->lock);
    return self->report;
}

static uint32_t neighbour(uint32_t place, int offset, uint32_t count, bool wraps)
{
    int beside = (int)place + offset, end = (int)count;
    return (uint32_t)(wraps ? (beside + end) % end : CLAMP(beside, 0, end - 1));
}

static bool has_neighbours(const preview *self, uint32_t index)
{
    const tiling *tiles = &self->facts.tiles;
    bool wraps = self->facts.description.info.flags & LM_FORMAT_APRON_WRAPS;
    for (int n = 0; n < 9; n++) {
        uint32_t column = neighbour(index % tiles->columns, n % 3 - 1, tiles->columns, wraps);
        uint32_t row =
            neighbour(index / tiles->columns % tiles->rows, n / 3 - 1, tiles->rows, wraps);
        if (self->tile_states[tiling_index(tiles, tiling_layer(tiles, index), column, row)] !=
            TILE_DONE)
            return false;
    }
    return true;
}

tile_readiness preview_tile_readiness(const preview *self, uint32_t index)
{
    if (!preview_is_analysed(self) || self->tile_states[index] != TILE_DONE)
        return TILE_MISSING;
    if (has_neighbours(self, index))
        return TILE_SETTLED;
    const codec_description *codec = &self->facts.description;
    for (uint32_t i = 0; i < codec->info.plane_count; i++) {
        if (codec->planes[i].block_apron > 0)
            return TILE_MISSING;
    }
    return TILE_ALONE;
}

static texel_rect rect_in_plane(texel_rect rect, const tiling *tiles, uint32_t shift)
{
    uint32_t width = level_side(tiles->width, shift), height = level_side(tiles->height, shift);
    uint32_t left = MIN(rect.x >> shift, width - 1), top = MIN(rect.y >> shift, height - 1);
    uint32_t right = MIN(divide_up(rect.x + rect.width, 1u << shift), width);
    uint32_t bottom = MIN(divide_up(rect.y + rect.height, 1u << shift), height);
    return (texel_rect){left, top, right - left, bottom - top};
}

bool preview_sample(const preview *self, uint32_t layer, texel_rect rect, tile_readiness readiness,
                    image_set *planes)
{
    if (readiness == TILE_MISSING)
        return false;
    const codec_description *codec = &self->facts.description;
    const tiling *tiles = &self->facts.tiles;
    uint32_t margin = 0;
    for (uint32_t i = 0; readiness == TILE_SETTLED && i < codec->info.plane_count; i++)
        margin = MAX(margin, 2u << codec->planes[i].size_shift);
    rect = rect_grown(rect, margin, codec->info.tile_width, codec->info.tile_height, tiles->width,
                      tiles->height);
    for (uint32_t i = 0; i < codec->info.plane_count; i++)
        image_set_add(planes, rect_in_plane(rect, tiles, codec->planes[i].size_shift), 1);
    plane_windows blocks;
    lm_tile tile = tile_of_rect(rect, layer);
    attach_planes(self, &tile, &blocks);
    tile.outputs = planes->list;
    tile.output_count = planes->count;
    return self->facts.map->api->sample_tile(self->facts.codec, &tile, NULL) == LM_OK;
}
