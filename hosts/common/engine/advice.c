/* Fills in the lines of a route's texts. A file's name only ever becomes a string literal. */
#include "engine/advice.h"

#include <ctype.h>
#include <string.h>

#include "system/common.h"
#include "system/file.h"

typedef struct filling {
    const engine_route *route;
    const advice_subject *subject;
    cJSON *parameters;
    double intensity;
    char *text; /* NULL once memory has run out */
} filling;

static void append(filling *f, const char *text, size_t length)
{
    char *longer = f->text ? text_printf("%s%.*s", f->text, (int)length, text) : NULL;
    free(f->text);
    f->text = longer;
}

static void append_text(filling *f, const char *text)
{
    append(f, text, strlen(text));
}

/* ---- Names -------------------------------------------------------------------------------- */

static void append_url(filling *f, const char *name)
{
    append_text(f, "\"");
    for (const unsigned char *at = (const unsigned char *)name; *at; at++) {
        char coded[4];
        bool is_plain = *at < 0x80 && (isalnum(*at) || strchr("-_.~", *at));
        (void)snprintf(coded, sizeof coded, is_plain ? "%c" : "%%%02X", *at);
        append_text(f, coded);
    }
    append_text(f, "\"");
}

/* The character at `at` if it could end a literal, a line or a script element; otherwise 0. */
static unsigned unsafe_character(const unsigned char *at, size_t *bytes)
{
    *bytes = at[0] == 0xE2 ? 3 : at[0] == 0xC2 ? 2 : 1;
    if (at[0] == 0xE2)
        return at[1] == 0x80 && (at[2] | 1) == 0xA9 ? 0x2000u | (at[2] & 0x3F) : 0;
    if (at[0] == 0xC2)
        return at[1] < 0xA0 ? at[1] : 0;
    return at[0] < ' ' || strchr("\"\\<\x7F", at[0]) ? at[0] : 0;
}

static void append_literal(filling *f, const char *prefix, const char *name)
{
    char *repaired = text_printf("%s%s", prefix, name);
    if (!repaired) {
        free(f->text);
        f->text = NULL;
        return;
    }
    (void)text_repair_utf8(repaired);
    bool is_rust = strcmp(table_text(f->route->engine, "language"), "rust") == 0;
    append_text(f, "\"");
    size_t bytes;
    for (const char *at = repaired; *at; at += bytes) {
        unsigned unsafe = unsafe_character((const unsigned char *)at, &bytes);
        char escape[16];
        (void)snprintf(escape, sizeof escape, is_rust ? "\\u{%x}" : "\\u%04x", unsafe);
        append(f, unsafe ? escape : at, unsafe ? strlen(escape) : bytes);
    }
    append_text(f, "\"");
    free(repaired);
}

/* ---- Lines -------------------------------------------------------------------------------- */

static double number_or(const cJSON *number, double otherwise)
{
    return cJSON_IsNumber(number) ? number->valuedouble : otherwise;
}

static double number_named(const filling *f, const char *name)
{
    const texture_shape *shape = f->subject->shape;
    const cJSON *uv_scale = table_member(f->parameters, "uv_scale");
    const struct {
        const char *name;
        double value;
    } numbers[] = {
        {"intensity", f->intensity},
        {"u", number_or(cJSON_GetArrayItem(uv_scale, 0), 1)},
        {"v", number_or(cJSON_GetArrayItem(uv_scale, 1), 1)},
        {"width", shape->width},
        {"height", shape->height},
        {"layers", shape->layers},
        {"levels", shape->levels},
        {"block_width", f->subject->storage->block_width},
        {"block_height", f->subject->storage->block_height},
    };
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (strcmp(numbers[i].name, name) == 0)
            return numbers[i].value;
    }
    return number_or(table_member(f->parameters, name), 0);
}

static void append_value(filling *f, const char *name)
{
    const advice_subject *subject = f->subject;
    const char *prefix = table_text(f->route->engine, "file_prefix");
    if (strcmp(name, "url") == 0)
        append_url(f, path_name(subject->paths[0]));
    else if (strcmp(name, "file") == 0)
        append_literal(f, prefix, path_name(subject->paths[0]));
    else if (strcmp(name, "second_file") == 0)
        append_literal(f, prefix, path_name(subject->paths[subject->path_count > 1]));
    else
        append_text(f, decimal_of(number_named(f, name), 7).text);
}

static bool holds(const filling *f, const char *condition)
{
    const texture_shape *shape = f->subject->shape;
    if (condition[0] == '!')
        return !holds(f, condition + 1);
    return (strcmp(condition, "mips") == 0 && shape->levels > 1) ||
           (strcmp(condition, "array") == 0 && shape->is_array) ||
           (strcmp(condition, "flipped") == 0 && shape->bottom_up) ||
           (strcmp(condition, "set") == 0 && f->subject->path_count > 1) ||
           (strcmp(condition, "srgb") == 0 && (f->subject->storage->flags & LM_STORAGE_SRGB)) ||
           (strcmp(condition, "signed") == 0 && table_member(f->parameters, "form") &&
            strcmp(table_text(f->parameters, "form"), "packed") != 0) ||
           (strcmp(condition, "padded") == 0 && table_member(f->parameters, "uv_scale"));
}

/* Copies the word after the mark at `*line`, and moves past the character that ends it. */
static void take_word(const char **line, const char *end, char word[MAX_NAME_BYTES])
{
    size_t length = strcspn(++*line, end);
    (void)snprintf(word, MAX_NAME_BYTES, "%.*s", (int)length, *line);
    *line += length + ((*line)[length] != '\0');
}

static void append_line(filling *f, const char *line)
{
    char word[MAX_NAME_BYTES];
    while (line[0] == '?') {
        take_word(&line, " ", word);
        if (!holds(f, word))
            return;
    }
    while (*line) {
        size_t plain = strcspn(line, "$");
        append(f, line, plain);
        line += plain;
        if (*line) {
            take_word(&line, "$", word);
            append_value(f, word);
        }
    }
    append_text(f, "\n");
}

static char *fill(filling *f, const char *kind)
{
    f->text = text_printf("%s", "");
    FOR_EACH_IN (name, f->route->row, kind) {
        FOR_EACH_IN (line, table_member(f->route->engine, "texts"), name->valuestring)
            append_line(f, line->valuestring);
    }
    return f->text;
}

bool advice_write(const engine_route *route, const advice_subject *subject, engine_advice *advice,
                  host_error *error)
{
    if (!route->row)
        return true;
    filling f = {route, subject, .parameters = cJSON_Parse(subject->parameters)};
    f.intensity =
        number_or(table_member(route->row, "gain"), 1) *
        number_or(table_member(f.parameters, table_text(route->row, "intensity_parameter")), 1);
    *advice = (engine_advice){table_text(route->engine, "id"), table_text(route->engine, "label"),
                              table_text(route->engine, "language"), .intensity = f.intensity};
    advice->code = fill(&f, "code");
    advice->notes = fill(&f, "notes");
    bool ok = f.parameters && advice->code && advice->notes;
    cJSON_Delete(f.parameters);
    return ok || fail_memory(error);
}

void advice_free(engine_advice *advice)
{
    free(advice->code);
    free(advice->notes);
    *advice = (engine_advice){0};
}
