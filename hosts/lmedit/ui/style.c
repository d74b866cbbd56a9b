#include "ui/widgets.h"

static const char STYLE[] =
    "window { font-size: 12px; }"
    "window.background, menubar { background: #26282d; }"
    "button, entry, spinbutton { min-height: 24px; }"
    "button { padding: 1px 10px; }"
    "spinbutton button { padding: 0 4px; }"
    ".panel { padding: 12px; }"
    ".bar { padding: 6px 10px; }"
    ".bar > box > button, .bar > button { padding: 1px 6px; }"
    ".bar scale { padding: 6px 8px; }"
    ".bar scale trough { background: #4a4e57; border-color: #4a4e57; }"
    ".bar scale slider { background: #d6d9de; min-width: 14px; min-height: 14px; margin: -7px; }"
    ".status { padding: 4px 12px; min-height: 18px; border-top: 1px solid #17181b; }"
    ".dialog-content { padding: 18px; }"
    ".dialog-buttons { margin-top: 10px; }"
    ".headline { font-size: 16px; font-weight: bold; }"
    ".section { font-size: 10px; font-weight: bold; letter-spacing: 1px; color: #8d939e;"
    "           margin-top: 10px; }"
    ".quiet { color: #9aa0aa; }"
    ".field-name { min-width: 104px; color: #c3c7ce; }"
    ".numbers { font-feature-settings: 'tnum'; }"
    ".readout { font-family: monospace; font-size: 11px; color: #c3c7ce; }"
    ".caution { color: #f5b84d; }"
    ".problem { color: #ff8a80; }"
    ".notice { background: rgba(12, 13, 16, 0.92); border: 1px solid #454952; border-radius: 8px;"
    "          padding: 10px 16px; margin: 44px 24px; }"
    ".chosen > button { background: #2d62b3; }"
    ".bar button:checked { background: #2d62b3; }"
    ".show-charts { color: #35d0e0; }"
    ".show-seams { color: #ff3cc8; }"
    ".chart { font-size: 10px; }"
    ".welcome { background: #17181b; }"
    ".formats { background: #1f2125; }"
    ".formats row { padding: 4px 12px; }"
    ".formats row:selected { background: #2d62b3; }"
    ".formats row:selected .quiet { color: #d5e2f7; }"
    ".formats .tier { font-size: 9px; color: #8fb8f5; margin-left: 6px; }"
    ".formats row:selected .tier { color: #d5e2f7; }"
    ".formats progressbar trough { min-width: 0; min-height: 2px; border: none;"
    "                              background: transparent; }"
    ".formats progressbar progress { min-height: 2px; margin: 0; border: none;"
    "                                background: #f0953a; }"
    ".formats-header { padding: 0 12px; }"
    ".formats-header button { padding: 0; font-size: 11px; color: #9aa0aa; background: none; }"
    ".formats-header button:checked { color: white; }";

void style_install(void)
{
    /* A dark surround, as for any judging of light. */
    g_object_set(gtk_settings_get_default(), "gtk-application-prefer-dark-theme", TRUE, NULL);
    g_autoptr(GtkCssProvider) provider = gtk_css_provider_new();
    gtk_css_provider_load_from_data(provider, STYLE, -1);
    gtk_style_context_add_provider_for_display(gdk_display_get_default(),
                                               GTK_STYLE_PROVIDER(provider),
                                               GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
}
