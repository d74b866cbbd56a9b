#include "model/comparison.h"

#include "model/background.h"
#include "model/choices.h"
#include "model/command_line.h"
#include "model/scoped_lock.h"
#include "model/scratch_folder.h"
#include "pipeline/convert.h"
#include "system/common.h"

/* A large map is first judged by a mosaic of its patches. */
enum { MOSAIC_SIDE = 512, PATCH_SIDE = 32, ESTIMATE_ABOVE_TEXELS = 4 * MOSAIC_SIDE * MOSAIC_SIDE };
/* The first is what a release build would take. It cannot be cancelled, and would take a minute
 * for one row of a large map. */
enum { ZSTD_LEVEL = 19, LARGE_MAP_ZSTD_LEVEL = 9 };

typedef struct entry {
    comparison_row row;
    uint32_t slowness; /* the texels of its blocks; a download is slower than any */
    convert_settings settings;
} entry;

struct comparison {
    document *map;
    GHashTable *entries; /* by the flags that make them */
    GMutex lock;         /* of these, and of the entries' rows */
    GPtrArray *listed;   /* only the window's thread changes it */
    entry *chosen;       /* one of those, or NULL */
    bool is_running;
};

/* What the thread holds. */
typedef struct measurer {
    comparison *table;
    entry *current;
    bool was_dropped; /* from the list, while it was being measured */
    lightmap *files;
    image_set mosaic;
    scratch_folder folder; /* of the current row */
} measurer;

static bool is_large(const document *map)
{
    const row_source *size = &map->rows->base;
    return (uint64_t)size->width * size->height * size->layers > ESTIMATE_ABOVE_TEXELS &&
           size->width >= PATCH_SIDE && size->height >= PATCH_SIDE;
}

static uint32_t patch_place(double turns, uint32_t side)
{
    uint32_t places = side / PATCH_SIDE;
    return (uint32_t)((turns - (uint32_t)turns) * places) * PATCH_SIDE;
}

static bool make_mosaic(const document *map, image_set *mosaic)
{
    const row_source *size = &map->rows->base;
    const uint32_t across = MOSAIC_SIDE / PATCH_SIDE;
    image_set_add(mosaic, (texel_rect){0, 0, MOSAIC_SIDE, MOSAIC_SIDE}, 1);
    for (uint32_t i = 0; i < across * across; i++) {
        /* Steps by powers of the plastic number spread evenly, and fall in with no atlas's grid. */
        texel_rect rect = {patch_place(i * 0.7548776662, size->width),
                           patch_place(i * 0.5698402910, size->height), PATCH_SIDE, PATCH_SIDE};
        g_auto(image_set) patch = {0};
        if (!document_reference(map, map->reference, i % size->layers, rect, 1, &patch))
            return false;
        for (uint32_t y = 0; y < PATCH_SIDE; y++)
            memcpy(texel_at(mosaic->images, i % across * PATCH_SIDE, i / across * PATCH_SIDE + y),
                   texel_at(patch.images, 0, y), PATCH_SIDE * sizeof(float[4]));
    }
    return true;
}

static bool is_still_listed(void *data, double done)
{
    (void)done;
    measurer *work = data;
    SCOPED_LOCK(&work->table->lock);
    work->was_dropped |= !g_ptr_array_find(work->table->listed, work->current, NULL);
    return !work->was_dropped;
}

static bool estimate(measurer *work, const convert_settings *settings, convert_result *result,
                     host_error *error)
{
    const document *map = work->table->map;
    if (work->mosaic.count == 0 && !make_mosaic(map, &work->mosaic)) {
        image_set_clear(&work->mosaic);
        return fail_memory(error);
    }
    convert_settings plain = *settings;
    choices_copy_reading(&plain, &(convert_settings){0});
    plain.layout = NULL;
    /* The mosaic is judged as the whole map is, and its alpha is the coverage in use. */
    const char *exposure = settings_option(&plain, "exposure");
    if (!exposure || g_str_equal(exposure, "auto"))
        choices_set_option(&plain, "exposure", decimal_of(map->codec.info.exposure, 9).text);
    if (!settings_option(&plain, "coverage"))
        choices_set_option(&plain, "coverage", "alpha");
    plain = choices_for_format(map->api, &plain, plain.format);
    return convert_pixels(map->api, &plain, map->paths[0], work->mosaic.images, work->folder.output,
                          result, error);
}

static bool measure(measurer *work, const convert_settings *settings, convert_result *result,
                    host_error *error)
{
    const document *map = work->table->map;
    if (!work->files)
        work->files = document_reopen(map, error);
    return work->files &&
           convert_lightmap(map->api, settings, work->files, work->folder.output, result, error);
}

/* A mosaic has only the first texture of a set, which says little of the others' bytes. */
static uint64_t estimate_bytes(const document *map, uint64_t mosaic_bytes)
{
    const row_source *size = &map->rows->base;
    double mosaics = (double)size->width * size->height * size->layers / (double)MOSAIC_SIDE /
                     (double)MOSAIC_SIDE;
    return map->codec.info.output_count > 1 ? 0 : (uint64_t)((double)mosaic_bytes * mosaics);
}

static void fill_current(measurer *work)
{
    comparison_row row = work->current->row;
    convert_settings settings = work->current->settings;
    settings.measure = MEASURE_TEXELS;
    settings.progress = is_still_listed;
    settings.progress_user = work;
    convert_result result;
    host_error error;
    bool is_estimate = row.state == ROW_WAITING && is_large(work->table->map);
    bool ok = scratch_folder_make(&work->folder, settings.container.kind, &error) &&
              (is_estimate ? estimate : measure)(work, &settings, &result, &error);
    scratch_folder_clear(&work->folder);
    if (ok) {
        row.state = is_estimate ? ROW_ESTIMATED : ROW_MEASURED;
        row.display = result.error.display;
        row.sampled = result.error.sampled;
        row.shaded = result.error.shaded;
        row.seam = result.error.seam;
        row.source_seam = result.error.source_seam;
        row.disk_bytes =
            is_estimate ? estimate_bytes(work->table->map, result.file_bytes) : result.file_bytes;
        convert_result_free(&result);
    } else if (!work->was_dropped) {
        row.state = ROW_REFUSED;
        row.refusal = g_intern_string(error.message);
    }
    SCOPED_LOCK(&work->table->lock);
    work->current->row = row;
}

/* Estimates come before measurements. Of each the chosen format is first, and then the quickest. */
static bool comes_before(const comparison *table, const entry *a, const entry *b)
{
    if (a->row.state != b->row.state)
        return a->row.state < b->row.state;
    return a == table->chosen || (b != table->chosen && a->slowness < b->slowness);
}

/* With nothing left, the thread counts as ended. */
static entry *take_next(comparison *table)
{
    SCOPED_LOCK(&table->lock);
    entry *next = NULL;
    for (guint i = 0; i < table->listed->len; i++) {
        entry *each = table->listed->pdata[i];
        if (each->row.state <= ROW_ESTIMATED && (!next || comes_before(table, each, next)))
            next = each;
    }
    table->is_running = next != NULL;
    return next;
}

static void fill_table(gpointer data)
{
    measurer work = {.table = data};
    background_give_way(RANK_COMPARISON);
    while ((work.current = take_next(work.table))) {
        work.was_dropped = false;
        fill_current(&work);
    }
    lightmap_close(work.files);
    image_set_clear(&work.mosaic);
}

static void clear_table(gpointer data)
{
    comparison *table = data;
    g_ptr_array_unref(table->listed);
    g_hash_table_unref(table->entries);
    g_mutex_clear(&table->lock);
    document_unref(table->map);
}

static void release_table(gpointer table)
{
    g_atomic_rc_box_release_full(table, clear_table);
}

/* Takes over `listed`. */
static void list_entries(comparison *table, GPtrArray *listed, entry *chosen)
{
    SCOPED_LOCK(&table->lock);
    g_ptr_array_unref(table->listed);
    table->listed = listed;
    table->chosen = chosen;
    if (listed->len > 0 && !table->is_running) {
        table->is_running = true;
        background_start(fill_table, g_atomic_rc_box_acquire(table), release_table);
    }
}

comparison *comparison_new(document *map)
{
    comparison *table = g_atomic_rc_box_new0(comparison);
    table->map = document_ref(map);
    table->entries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    table->listed = g_ptr_array_new();
    g_mutex_init(&table->lock);
    return table;
}

void comparison_close(comparison *table)
{
    list_entries(table, g_ptr_array_new(), NULL);
    release_table(table);
}

static bool find_size(const document *map, const convert_settings *settings, comparison_row *row,
                      host_error *error)
{
    const row_source *size = &map->rows->base;
    uint32_t width = size->width, height = size->height;
    if (settings->pad && !settings_padded_size(map->api, settings, &width, &height, error))
        return false;
    codec_description codec;
    lm_codec *encoder =
        settings_open_encoder(map->api, settings, width, height, size->layers, error);
    bool ok = encoder && codec_describe(map->api, encoder, &codec, error);
    map->api->close(encoder, NULL);
    for (uint32_t i = 0; ok && i < codec.info.plane_count; i++) {
        const lm_plane_info *plane = &codec.planes[i];
        row->bits_per_texel = codec.info.bits_per_texel;
        row->texture_bytes +=
            block_grid_of(plane->storage, width, height, plane->size_shift).bytes * size->layers;
    }
    return ok;
}

static entry *find_entry(comparison *table, const convert_settings *settings)
{
    g_autofree char *flags = command_line(settings, NULL, NULL);
    entry *found = g_hash_table_lookup(table->entries, flags);
    if (found)
        return found;
    host_error error;
    found = g_new(entry, 1);
    const lm_storage_info *storage =
        catalog_format(table->map->api, NULL, settings->format).storage;
    bool is_download = container_rehearses(settings->container.kind);
    *found = (entry){{.format = settings->format, .zstd_level = settings->container.zstd_level},
                     is_download ? UINT32_MAX : storage->block_width * storage->block_height,
                     *settings};
    if (!find_size(table->map, settings, &found->row, &error)) {
        found->row.state = ROW_REFUSED;
        found->row.refusal = g_intern_string(error.message);
    }
    g_hash_table_insert(table->entries, g_steal_pointer(&flags), found);
    return found;
}

void comparison_choose(comparison *table, const convert_settings *settings)
{
    const document *map = table->map;
    convert_settings shared = *settings;
    shared.engine = NULL;
    shared.levels = 0;
    shared.flip = false;
    shared.container = (container_options){
        CONTAINER_KTX2, .zstd_level = is_large(map) ? LARGE_MAP_ZSTD_LEVEL : ZSTD_LEVEL};
    /* A platform changes only the further planes of a set. */
    if (map->codec.info.output_count == 1)
        shared.platform = NULL;
    g_autoptr(GPtrArray) formats = list_formats(map->api, settings->platform);
    GPtrArray *listed = g_ptr_array_new();
    entry *chosen = NULL;
    for (guint i = 0; i < formats->len; i++) {
        const char *format = formats->pdata[i];
        shared.container.lossy_quality =
            format_is_download(map->api, format) ? settings->container.lossy_quality : 0;
        convert_settings narrowed = choices_for_format(map->api, &shared, format);
        g_ptr_array_add(listed, find_entry(table, &narrowed));
        if (g_strcmp0(format, settings->format) == 0)
            chosen = listed->pdata[i];
    }
    list_entries(table, listed, chosen);
}

guint comparison_count(const comparison *table)
{
    return table->listed->len;
}

comparison_row comparison_row_at(comparison *table, guint index)
{
    SCOPED_LOCK(&table->lock);
    return ((entry *)table->listed->pdata[index])->row;
}

comparison_row comparison_chosen_row(comparison *table)
{
    SCOPED_LOCK(&table->lock);
    return table->chosen ? table->chosen->row : (comparison_row){.state = ROW_REFUSED};
}

guint comparison_remaining(comparison *table)
{
    guint remaining = 0;
    for (guint i = 0; i < comparison_count(table); i++)
        remaining += comparison_row_at(table, i).state <= ROW_ESTIMATED;
    return remaining;
}
