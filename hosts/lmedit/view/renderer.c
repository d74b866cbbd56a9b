#include "view/renderer.h"

#include "model/scoped_lock.h"
#include "system/pool.h"

/* The old picture stays this long, so that two quick formats can be compared without a flash. */
#define GRACE_TIME (250 * G_TIME_SPAN_MILLISECOND)
#define TILE_POLL_TIME (30 * G_TIME_SPAN_MILLISECOND)

typedef struct paint_state {
    bool is_painted;
    tile_readiness readiness;
} paint_state;

struct renderer {
    GThread *thread;
    GMutex lock; /* of these four */
    GCond woken;
    scene wanted; /* `shown` is NULL once it is taken */
    frame newest;
    bool is_ending;

    /* The thread's own. */
    pool *workers;
    scene current;
    picture_pair pictures;
    uint32_t tile_count;
    paint_state *states;
    image_set **kept;
    GArray *due; /* the tiles to paint in this pass */
};

static void clear_scene(scene *held)
{
    g_clear_pointer(&held->shown, preview_unref);
    g_clear_pointer(&held->how.normal_map, normal_map_unref);
}

void frame_clear(frame *taken)
{
    g_clear_pointer(&taken->source, g_bytes_unref);
    g_clear_pointer(&taken->result, g_bytes_unref);
}

static void drop_kept(renderer *self)
{
    for (uint32_t i = 0; self->kept && i < self->tile_count; i++) {
        if (self->kept[i])
            image_set_clear(self->kept[i]);
        g_free(self->kept[i]);
    }
    g_clear_pointer(&self->kept, g_free);
}

static void drop_pictures(renderer *self)
{
    g_free(self->pictures.source);
    g_free(self->pictures.result);
    g_free(self->states);
}

static size_t pixel_count(const viewport *view)
{
    return (size_t)view->width * view->height;
}

/* Takes over `next`. */
static void begin_scene(renderer *self, const scene *next)
{
    if (next->shown != self->current.shown || scene_step(next) != scene_step(&self->current))
        drop_kept(self);
    clear_scene(&self->current);
    drop_pictures(self);
    self->current = *next;
    tiling tiles = scene_tiles(next);
    self->tile_count = tiling_count(&tiles);
    self->states = g_new0(paint_state, self->tile_count);
    self->pictures.source = g_new0(uint32_t, pixel_count(&next->view));
    self->pictures.result = g_new0(uint32_t, pixel_count(&next->view));
    if (!self->kept)
        self->kept = g_new0(image_set *, self->tile_count);
}

static void paint_due_tile(void *data, uint32_t job, uint32_t worker)
{
    (void)worker;
    renderer *self = data;
    uint32_t index = g_array_index(self->due, uint32_t, job);
    paint_tile(&self->current, index, self->states[index].readiness, &self->kept[index],
               &self->pictures);
}

static void publish(renderer *self, bool is_final)
{
    size_t bytes = pixel_count(&self->current.view) * sizeof(uint32_t);
    frame painted = {self->current.view, g_bytes_new(self->pictures.source, bytes),
                     g_bytes_new(self->pictures.result, bytes), is_final};
    SCOPED_LOCK(&self->lock);
    frame_clear(&self->newest);
    self->newest = painted;
    self->newest.is_final &= !self->wanted.shown;
}

/* Paints what has changed, and returns whether more is to come. */
static bool paint_pass(renderer *self)
{
    const preview *shown = self->current.shown;
    bool has_ended = preview_state_of(shown) >= PREVIEW_DONE, is_missing = false;
    bool is_fresh = g_get_monotonic_time() < preview_facts_of(shown)->start_time + GRACE_TIME;
    g_array_set_size(self->due, 0);
    for (uint32_t i = 0; i < self->tile_count; i++) {
        paint_state before = self->states[i];
        if (before.readiness == TILE_SETTLED || !scene_shows_tile(&self->current, i))
            continue;
        tile_readiness now = preview_tile_readiness(shown, i);
        bool may_improve = now != TILE_SETTLED && !has_ended;
        is_missing |= may_improve;
        if ((!before.is_painted || now != before.readiness) && !(may_improve && is_fresh)) {
            self->states[i] = (paint_state){true, now};
            g_array_append_val(self->due, i);
        }
    }
    if (self->workers)
        pool_run(self->workers, self->due->len, paint_due_tile, self);
    /* Closing a preview makes its tile calls fail, and another scene is on its way. */
    if (preview_is_closed(shown))
        return false;
    if (!is_missing || (self->due->len > 0 && !is_fresh))
        publish(self, !is_missing);
    return is_missing;
}

/* False when it is time to end. Leaves `next` empty if there is only more of the same scene. */
static bool wait_for_work(renderer *self, bool expects_tiles, scene *next)
{
    SCOPED_LOCK(&self->lock);
    gint64 deadline = expects_tiles ? g_get_monotonic_time() + TILE_POLL_TIME : G_MAXINT64;
    while (!self->wanted.shown && !self->is_ending && g_get_monotonic_time() < deadline)
        g_cond_wait_until(&self->woken, &self->lock, deadline);
    if (self->is_ending)
        return false;
    *next = self->wanted;
    self->wanted = (scene){0};
    return true;
}

static gpointer run(gpointer data)
{
    renderer *self = data;
    scene next;
    for (bool expects_tiles = false; wait_for_work(self, expects_tiles, &next);) {
        if (next.shown)
            begin_scene(self, &next);
        expects_tiles = paint_pass(self);
    }
    return NULL;
}

renderer *renderer_new(uint32_t threads)
{
    renderer *self = g_new0(renderer, 1);
    g_mutex_init(&self->lock);
    g_cond_init(&self->woken);
    self->workers = pool_create(threads);
    self->due = g_array_new(FALSE, FALSE, sizeof(uint32_t));
    self->thread = g_thread_new("renderer", run, self);
    return self;
}

void renderer_free(renderer *self)
{
    g_mutex_lock(&self->lock);
    self->is_ending = true;
    g_cond_signal(&self->woken);
    g_mutex_unlock(&self->lock);
    g_thread_join(self->thread);
    g_clear_pointer(&self->workers, pool_destroy);
    clear_scene(&self->wanted);
    clear_scene(&self->current);
    frame_clear(&self->newest);
    drop_kept(self);
    drop_pictures(self);
    g_array_unref(self->due);
    g_cond_clear(&self->woken);
    g_mutex_clear(&self->lock);
    g_free(self);
}

void renderer_show(renderer *self, const scene *wanted)
{
    SCOPED_LOCK(&self->lock);
    clear_scene(&self->wanted);
    self->wanted = *wanted;
    preview_ref(wanted->shown);
    if (wanted->how.normal_map)
        normal_map_ref(wanted->how.normal_map);
    self->newest.is_final = false;
    g_cond_signal(&self->woken);
}

bool renderer_take(renderer *self, frame *newest)
{
    SCOPED_LOCK(&self->lock);
    *newest = self->newest;
    self->newest = (frame){0};
    return newest->source != NULL;
}
