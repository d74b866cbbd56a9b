/* Another program on the desktop.
 *
 *   desktop_peer         prints the clipboard
 *   desktop_peer FILE    shows a window from which the file can be dragged
 */
#include <gtk/gtk.h>

static void print_text(GObject *clipboard, GAsyncResult *result, gpointer loop)
{
    g_autofree char *text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
    printf("%s", text ? text : "");
    g_main_loop_quit(loop);
}

static void offer_file(const char *path)
{
    g_autoptr(GFile) file = g_file_new_for_path(path);
    g_autoptr(GdkContentProvider) content = gdk_content_provider_new_typed(G_TYPE_FILE, file);
    GtkDragSource *source = gtk_drag_source_new();
    gtk_drag_source_set_content(source, content);
    GtkWidget *label = gtk_label_new("file");
    gtk_widget_add_controller(label, GTK_EVENT_CONTROLLER(source));
    gtk_window_present(g_object_new(GTK_TYPE_WINDOW, "title", "peer", "child", label,
                                    "default-width", 200, "default-height", 200, NULL));
}

int main(int argc, char **argv)
{
    gtk_init();
    g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
    if (argc > 1)
        offer_file(argv[1]);
    else
        gdk_clipboard_read_text_async(gdk_display_get_clipboard(gdk_display_get_default()), NULL,
                                      print_text, loop);
    g_main_loop_run(loop);
    return 0;
}
