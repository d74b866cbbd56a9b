#include "model/session.h"

#include "model/background.h"
#include "model/choices.h"
#include "model/guess.h"
#include "pipeline/plan.h"
#include "source/godot_form.h"
#include "system/file.h"

enum { POLL_MILLISECONDS = 40 };

typedef struct subscription {
    session_listener *listener;
    void *user;
} subscription;

static gboolean poll_work(gpointer data);

static void announce(session *self, unsigned changes)
{
    if (!self->poll_source && !(changes & CHANGED_PROGRESS))
        self->poll_source = g_timeout_add(POLL_MILLISECONDS, poll_work, self);
    for (guint i = 0; i < self->listeners->len; i++) {
        subscription each = g_array_index(self->listeners, subscription, i);
        each.listener(each.user, changes | CHANGED_PROGRESS);
    }
}

static void start_work(session *self, bool shows_stored, unsigned changes)
{
    if (self->map) {
        convert_settings settings = session_settings(self);
        g_clear_pointer(&self->preview, preview_close);
        self->preview = shows_stored ? preview_start_stored(self->map)
                                     : preview_start(self->map, &settings, self->focus);
        comparison_choose(self->table, &self->chosen);
    }
    announce(self, changes | CHANGED_PREVIEW);
}

/* ---- Opening ------------------------------------------------------------------------------ */

static void clear_opening(gpointer data)
{
    opening *files = data;
    g_strfreev(files->paths);
    g_clear_pointer(&files->layers, g_ptr_array_unref);
    g_clear_pointer(&files->map, document_unref);
}

static void release_opening(gpointer files)
{
    g_atomic_rc_box_release_full(files, clear_opening);
}

static void close_opening(opening *files)
{
    files->is_cancelled = true;
    release_opening(files);
}

static void open_files(gpointer data)
{
    opening *files = data;
    files->map = document_open(files->api, &files->settings, (const char *const *)files->paths,
                               &files->is_cancelled, &files->error);
    files->layers = list_colour_layers(files->paths[0]);
    files->has_ended = true;
}

static void start_opening(session *self, const char *const *paths, const convert_settings *reading)
{
    opening *files = g_atomic_rc_box_new0(opening);
    files->api = self->api;
    files->paths = g_strdupv((GStrv)paths);
    files->settings.threads = self->chosen.threads;
    choices_copy_reading(&files->settings, reading);
    g_clear_pointer(&self->pending, close_opening);
    self->pending = files;
    background_start(open_files, g_atomic_rc_box_acquire(files), release_opening);
    announce(self, 0);
}

static bool is_mesh_path(const char *path)
{
    return path_has_extension(path, ".glb") || path_has_extension(path, ".gltf") ||
           path_has_extension(path, ".obj");
}

void session_open(session *self, const char *const *paths, const convert_settings *reading)
{
    if (self->map && !paths[1] && is_mesh_path(paths[0])) {
        session_open_mesh(self, paths[0]);
        return;
    }
    convert_settings settings = *reading;
    g_autoptr(GPtrArray) images = g_ptr_array_new();
    for (const char *const *path = paths; *path; path++) {
        if (paths[1] && !settings.mesh.path && is_mesh_path(*path))
            settings.mesh.path = g_intern_string(*path);
        else
            g_ptr_array_add(images, (gpointer)*path);
    }
    g_ptr_array_add(images, NULL);
    start_opening(self, (const char *const *)images->pdata, &settings);
}

void session_open_mesh(session *self, const char *path)
{
    convert_settings reading = self->map->settings;
    reading.mesh = (mesh_options){.path = g_intern_string(path)};
    start_opening(self, (const char *const *)self->map->paths, &reading);
}

void session_reload(session *self)
{
    if (self->map)
        session_open(self, (const char *const *)self->map->paths, &self->map->settings);
}

static bool platform_has(const session *self, const char *platform, const char *format)
{
    g_autoptr(GPtrArray) formats = list_formats(self->api, platform);
    return g_ptr_array_find_with_equal_func(formats, format, g_str_equal, NULL);
}

static bool lacks_normals(const session *self)
{
    convert_settings bare = {.layout = self->chosen.layout, .source = self->chosen.source};
    codec_description codec;
    host_error ignored;
    lm_image normals;
    int input =
        settings_describe(self->api, &bare, &codec, &ignored) ? find_normals_input(&codec) : -1;
    return input >= 0 && !(codec.inputs[input].flags & LM_IMAGE_OPTIONAL) &&
           !document_normals(self->map, 0, &normals);
}

static void follow_document(session *self)
{
    const convert_settings *read = &self->map->settings;
    host_error ignored;
    choices_copy_reading(&self->chosen, read);
    if (read->layout)
        self->chosen.layout = read->layout;
    if (read->format) {
        self->chosen.engine = NULL;
        self->chosen.format = read->format;
        self->chosen.layout = read->layout;
        if (!platform_has(self, self->chosen.platform, read->format))
            self->chosen.platform = NULL;
    }
    /* Normals imply it; naming it makes the widget agree. */
    if (settings_input(read, NORMALS_INPUT))
        choices_set_option(&self->chosen, SPACE_OPTION, "world");
    if (lacks_normals(self))
        self->chosen.layout = NULL;
    if (choices_resolve(self->api, &self->chosen, &ignored))
        return;
    /* The layout refuses the format that was chosen before, so it picks one. */
    self->chosen.engine = self->chosen.format = NULL;
    choices_resolve(self->api, &self->chosen, &ignored);
}

static void finish_opening(session *self)
{
    opening *files = g_steal_pointer(&self->pending);
    opening **kept = files->map ? &self->opened : &self->failed;
    g_clear_pointer(kept, close_opening);
    *kept = files;
    if (!files->map) {
        announce(self, OPENING_FAILED);
        return;
    }
    g_clear_pointer(&self->table, comparison_close);
    self->map = files->map;
    self->table = comparison_new(self->map);
    self->focus =
        (preview_focus){0, {0, 0, self->map->rows->base.width, self->map->rows->base.height}};
    follow_document(self);
    start_work(self, document_has_blocks(self->map),
               CHANGED_DOCUMENT | CHANGED_PLATFORM | CHANGED_FORMAT);
}

static gboolean poll_work(gpointer data)
{
    session *self = data;
    if (self->pending && self->pending->has_ended)
        finish_opening(self);
    /* Asked first, so that the listeners hear once more after the work has ended. */
    bool is_busy = session_is_busy(self);
    if (!is_busy)
        self->poll_source = 0;
    announce(self, CHANGED_PROGRESS);
    return is_busy;
}

/* ---- Choosing ----------------------------------------------------------------------------- */

bool session_choose_engine(session *self, const char *engine, const char *platform,
                           host_error *error)
{
    convert_settings bare = {.engine = g_intern_string(engine),
                             .platform = g_intern_string(platform),
                             .layout = self->chosen.layout,
                             .source = self->chosen.source};
    choices_set_option(&bare, FORM_OPTION, settings_option(&self->chosen, FORM_OPTION));
    conversion_plan plan;
    if (!plan_conversion(self->api, &bare, NULL, &plan, error))
        return false;
    self->chosen.engine = bare.engine;
    self->chosen.platform = bare.platform;
    self->chosen.format = g_intern_string(plan.settings.format);
    for (uint32_t i = 0; i < plan.settings.option_count; i++)
        choices_set_option(&self->chosen, plan.settings.options[i].name,
                           plan.settings.options[i].value);
    start_work(self, false, CHANGED_PLATFORM | CHANGED_FORMAT);
    return true;
}

void session_choose_platform(session *self, const char *platform)
{
    if (g_strcmp0(platform, self->chosen.platform) == 0)
        return;
    self->chosen.engine = NULL;
    self->chosen.platform = g_intern_string(platform);
    if (!platform_has(self, platform, self->chosen.format)) {
        lm_platform_info info = catalog_platform(self->api, platform);
        self->chosen.format = g_intern_string(info.tier_formats[info.default_tier]);
    }
    start_work(self, session_shows_stored(self), CHANGED_PLATFORM | CHANGED_FORMAT);
}

void session_choose_format(session *self, const char *format)
{
    if (g_str_equal(format, self->chosen.format) && !session_shows_stored(self))
        return;
    if (!g_str_equal(format, self->chosen.format))
        self->chosen.engine = NULL;
    self->chosen.format = g_intern_string(format);
    start_work(self, false, CHANGED_FORMAT);
}

void session_choose_layout(session *self, const char *layout)
{
    if (g_str_equal(layout, self->chosen.layout))
        return;
    self->chosen.layout = g_intern_string(layout);
    start_work(self, false, CHANGED_FORMAT);
}

void session_choose_option(session *self, const char *key, const char *value)
{
    if (g_strcmp0(value, settings_option(&self->chosen, key)) == 0)
        return;
    choices_set_option(&self->chosen, key, value);
    /* In world space the document needs the mesh's normals. */
    if (self->map && document_mesh(self->map) && g_str_equal(key, SPACE_OPTION))
        start_opening(self, (const char *const *)self->map->paths, &self->chosen);
    else
        start_work(self, false, CHANGED_OPTIONS);
}

void session_choose_loss(session *self, double max_error, int quality)
{
    if (max_error == self->chosen.max_error && quality == self->chosen.container.lossy_quality)
        return;
    self->chosen.max_error = max_error;
    self->chosen.container.lossy_quality = quality;
    start_work(self, false, CHANGED_OPTIONS);
}

void session_choose_texture(session *self, const convert_settings *settings)
{
    bool is_resized = settings->pad != self->chosen.pad;
    self->chosen.levels = settings->levels;
    self->chosen.pad = settings->pad;
    self->chosen.flip = settings->flip;
    self->chosen.container = settings->container;
    if (is_resized)
        start_work(self, false, CHANGED_OPTIONS);
    else
        announce(self, CHANGED_OPTIONS);
}

void session_show_stored(session *self)
{
    if (!session_shows_stored(self))
        start_work(self, true, CHANGED_FORMAT);
}

void session_look_at(session *self, preview_focus focus)
{
    self->focus = focus;
    if (self->preview)
        preview_look_at(self->preview, focus);
}

/* ---- Asking ------------------------------------------------------------------------------- */

bool session_shows_stored(const session *self)
{
    return self->preview && preview_facts_of(self->preview)->is_stored;
}

convert_settings session_settings(const session *self)
{
    return choices_for_format(self->api, &self->chosen, self->chosen.format);
}

bool session_is_busy(const session *self)
{
    return self->pending || (self->map && (preview_state_of(self->preview) < PREVIEW_DONE ||
                                           comparison_remaining(self->table) > 0));
}

char *session_shader(const session *self, const char *language, host_error *error)
{
    if (self->preview && preview_is_analysed(self->preview))
        return codec_shader(self->api, preview_facts_of(self->preview)->codec, language, 0, error);
    convert_settings settings = session_settings(self);
    lm_codec *encoder = settings_open_encoder(self->api, &settings, 0, 0, 0, error);
    char *text =
        encoder ? codec_shader(self->api, encoder, language, LM_SHADER_UNIFORMS, error) : NULL;
    self->api->close(encoder, NULL);
    return text;
}

/* ---- Lifetime ----------------------------------------------------------------------------- */

session *session_new(const lm_plugin_v1 *api, const convert_settings *settings, host_error *error)
{
    convert_settings chosen = *settings;
    if (settings_is_auto(settings)) {
        fail(error, CODE_USAGE, "--format auto is for lmconvert; here the table shows the choice");
        return NULL;
    }
    conversion_plan plan;
    if (settings->engine) {
        if (!plan_conversion(api, settings, NULL, &plan, error))
            return NULL;
        chosen = plan.settings;
        chosen.container = settings->container;
    }
    /* One platform's table is short enough to read, and quick to fill. */
    lm_platform_info first = ABI_STRUCT(lm_platform_info);
    if (!chosen.platform && !chosen.format && api->platform_info(0, &first, NULL) == LM_OK)
        chosen.platform = first.id;
    if (!choices_resolve(api, &chosen, error))
        return NULL;
    /* The files may yet turn out to be a set. */
    chosen.layout = settings->layout ? chosen.layout : NULL;
    session *self = g_new0(session, 1);
    self->api = api;
    self->chosen = chosen;
    self->listeners = g_array_new(FALSE, FALSE, sizeof(subscription));
    return self;
}

void session_free(session *self)
{
    g_clear_handle_id(&self->poll_source, g_source_remove);
    g_clear_pointer(&self->preview, preview_close);
    g_clear_pointer(&self->table, comparison_close);
    g_clear_pointer(&self->pending, close_opening);
    g_clear_pointer(&self->opened, close_opening);
    g_clear_pointer(&self->failed, close_opening);
    g_array_unref(self->listeners);
    g_free(self);
}

void session_listen(session *self, session_listener *listener, void *user)
{
    subscription added = {listener, user};
    g_array_append_val(self->listeners, added);
}

void session_unlisten(session *self, void *user)
{
    for (guint i = self->listeners->len; i-- > 0;) {
        if (g_array_index(self->listeners, subscription, i).user == user)
            g_array_remove_index(self->listeners, i);
    }
}
