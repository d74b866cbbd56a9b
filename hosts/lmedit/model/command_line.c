#include "model/command_line.h"

#include "system/common.h"

static bool is_bare_word(const char *word)
{
    for (const char *at = word; *at; at++) {
        if (!g_ascii_isalnum(*at) && !strchr("_-+./:,", *at) && (*at != '=' || at == word))
            return false;
    }
    return *word != '\0';
}

static bool is_printable(const char *word)
{
    if (!g_utf8_validate(word, -1, NULL))
        return false;
    for (const char *at = word; *at; at = g_utf8_next_char(at)) {
        if (!g_unichar_isprint(g_utf8_get_char(at)))
            return false;
    }
    return true;
}

/* A clipboard holds only UTF-8, and a pasted control character acts as a key press. */
static void add_escaped(GString *line, const char *word)
{
    g_string_append(line, "$'");
    for (const char *at = word; *at; at++) {
        if (g_ascii_isprint(*at) && !strchr("'\\!", *at))
            g_string_append_c(line, *at);
        else
            g_string_append_printf(line, "\\%03o", (unsigned char)*at);
    }
    g_string_append_c(line, '\'');
}

static void add_word(GString *line, const char *word)
{
    g_string_append_c(line, ' ');
    if (is_bare_word(word)) {
        g_string_append(line, word);
    } else if (is_printable(word)) {
        g_autofree char *quoted = g_shell_quote(word);
        g_string_append(line, quoted);
    } else {
        add_escaped(line, word);
    }
}

static void add_path(GString *line, const char *path)
{
    g_autofree char *operand = g_strconcat(path[0] == '-' ? "./" : "", path, NULL);
    add_word(line, operand);
}

static void add_switch(GString *line, const char *flag, bool is_on)
{
    if (is_on)
        add_word(line, flag);
}

static void add_text(GString *line, const char *flag, const char *value)
{
    if (!value)
        return;
    add_word(line, flag);
    add_word(line, value);
}

static void add_count(GString *line, const char *flag, uint32_t count)
{
    if (count > 0)
        g_string_append_printf(line, " %s %u", flag, count);
}

static void add_pair(GString *line, const char *flag, const named_value *pair)
{
    g_autofree char *value = g_strconcat(pair->name, "=", pair->value, NULL);
    add_text(line, flag, value);
}

static void add_reading(GString *line, const convert_settings *settings)
{
    if (g_strcmp0(settings->layout, "plain") != 0) {
        add_text(line, "--from", settings->source);
        add_text(line, "--layout", settings->layout);
    }
    add_text(line, "--layer", settings->layer);
    add_text(line, "--input-encoding", settings->input_encoding);
    add_text(line, "--input-primaries", settings->input_primaries);
    add_switch(line, "--premultiplied", settings->premultiplied);
    add_switch(line, "--keep-primaries", settings->keep_primaries);
    for (uint32_t i = 0; i < settings->input_count; i++) {
        const named_value *input = &settings->inputs[i];
        if (g_str_equal(input->name, MASK_INPUT))
            add_text(line, "--mask", input->value);
        else if (g_str_equal(input->name, NORMALS_INPUT))
            add_text(line, "--normals", input->value);
        else
            add_pair(line, "--input", input);
    }
    add_switch(line, "--array", settings->array);
    add_count(line, "--layers", settings->stacked_pages);
}

static void add_words(GString *line, const char *flag, const word_list *list)
{
    for (uint32_t i = 0; i < list->count; i++)
        add_text(line, flag, list->words[i]);
}

static void add_mesh(GString *line, const mesh_options *mesh)
{
    add_text(line, "--mesh", mesh->path);
    if (mesh->has_uv_set)
        g_string_append_printf(line, " --uv-set %u", mesh->uv_set);
    add_words(line, "--mesh-name", &mesh->names);
    add_words(line, "--mesh-skip", &mesh->skips);
    add_words(line, "--mesh-rect", &mesh->rectangles);
    add_text(line, "--mesh-rects", mesh->rectangles_path);
    if (mesh->has_page)
        g_string_append_printf(line, " --mesh-page %u", mesh->page);
    add_switch(line, "--mesh-flip-v", mesh->flips_v);
}

static void add_format(GString *line, const convert_settings *settings)
{
    add_text(line, "--engine", settings->engine);
    add_text(line, "--platform", settings->platform);
    add_text(line, "--format", settings->format);
    if (settings->max_error > 0)
        add_text(line, "--max-error", decimal_of(settings->max_error, 9).text);
    for (uint32_t i = 0; i < settings->option_count; i++) {
        if (g_str_equal(settings->options[i].name, "quality"))
            add_text(line, "--quality", settings->options[i].value);
        else
            add_pair(line, "--set", &settings->options[i]);
    }
}

static void add_texture(GString *line, const convert_settings *settings)
{
    if (settings->levels == ALL_LEVELS)
        add_word(line, "--mips");
    else
        add_count(line, "--levels", settings->levels);
    add_switch(line, "--pad", settings->pad);
    add_switch(line, "--flip", settings->flip);
    add_count(line, "--zstd", (uint32_t)settings->container.zstd_level);
    add_count(line, "--lossy", (uint32_t)settings->container.lossy_quality);
    add_switch(line, "--sidecar", settings->container.sidecar);
    add_switch(line, "--no-metadata", settings->container.omit_metadata);
    add_text(line, "--plugin", settings->plugin_path);
}

char *command_line(const convert_settings *settings, const char *const *inputs, const char *output)
{
    GString *line = g_string_new("lmconvert");
    for (; inputs && *inputs; inputs++)
        add_path(line, *inputs);
    if (output) {
        add_word(line, "-o");
        add_path(line, output);
    }
    add_reading(line, settings);
    add_mesh(line, &settings->mesh);
    add_format(line, settings);
    add_texture(line, settings);
    return g_string_free(line, FALSE);
}
