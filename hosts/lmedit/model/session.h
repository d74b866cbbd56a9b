/* All that the editor knows, with no widget: the document, the choices, and the work that follows
 * from them. It lives on the main thread, and tells its listeners what has changed. */
#ifndef LMEDIT_SESSION_H
#define LMEDIT_SESSION_H

#include "model/comparison.h"
#include "model/preview.h"

enum {
    CHANGED_DOCUMENT = 1 << 0,
    CHANGED_PLATFORM = 1 << 1, /* and so the list of formats */
    CHANGED_FORMAT = 1 << 2,   /* or the layout, and so the list of options */
    CHANGED_OPTIONS = 1 << 3,
    CHANGED_PREVIEW = 1 << 4, /* there is a new one */
    CHANGED_PROGRESS = 1 << 5,
    OPENING_FAILED = 1 << 6 /* see `failed` */
};

typedef void session_listener(void *user, unsigned changes);

/* Files that are being opened. */
typedef struct opening {
    GStrv paths;
    convert_settings settings;
    host_error error;  /* once it has failed. CODE_USAGE means that other settings may work */
    GPtrArray *layers; /* the colour layers of the first file, once it has ended */

    const lm_plugin_v1 *api;
    document *map;
    atomic_bool is_cancelled, has_ended;
} opening;

/* Read these members, but change them only through the functions. */
typedef struct session {
    const lm_plugin_v1 *api;
    /* It keeps the options of other formats too, for when the user goes back to them. */
    convert_settings chosen;
    document *map; /* these three are NULL until a file is open */
    preview *preview;
    comparison *table;
    opening *pending, *opened, *failed; /* each may be NULL */
    preview_focus focus;

    GArray *listeners;
    guint poll_source;
} session;

/* Fails if the plugin refuses the settings. */
session *session_new(const lm_plugin_v1 *api, const convert_settings *settings, host_error *error);
void session_free(session *self);
void session_listen(session *self, session_listener *listener, void *user);
void session_unlisten(session *self, void *user);

/* Reads the files in the background, as `reading` says. Until that succeeds, the open document
 * stays. A mesh among them becomes the others' mesh, or if it is alone the open document's. */
void session_open(session *self, const char *const *paths, const convert_settings *reading);
void session_reload(session *self);
/* Reads the open document again with this mesh, or with NULL without any. */
void session_open_mesh(session *self, const char *path);

/* Takes the engine's format and options for a platform, which may be NULL. The engine is dropped
 * again with the next choice of a platform or a format. */
bool session_choose_engine(session *self, const char *engine, const char *platform,
                           host_error *error);
/* NULL is any platform. A format that it lacks gives way to its default one. */
void session_choose_platform(session *self, const char *platform);
void session_choose_format(session *self, const char *format);
void session_choose_layout(session *self, const char *layout);
/* NULL goes back to the default. */
void session_choose_option(session *self, const char *key, const char *value);
/* Takes the levels, padding, flip and container options of `settings`. */
void session_choose_texture(session *self, const convert_settings *settings);
/* A download's loss: an error to keep to, or if that is 0 a quality, or if that is 0 the usual. */
void session_choose_loss(session *self, double max_error, int quality);
/* Goes back to the blocks of a compressed document. */
void session_show_stored(session *self);
void session_look_at(session *self, preview_focus focus);

bool session_shows_stored(const session *self);
/* The choices that apply to the chosen format. */
convert_settings session_settings(const session *self);
bool session_is_busy(const session *self);
/* The decode function with the preview's parameters, for free(). Before there are any, it has
 * uniforms for them. */
char *session_shader(const session *self, const char *language, host_error *error);

#endif
