#include "cli/flags.h"

#include <cjson/cJSON.h>
#include <math.h>
#include <string.h>

#include "system/common.h"
#include "system/file.h"

enum { HELP_COLUMN = 28, LINE_COLUMNS = 80 };

typedef struct found_flag {
    const flag *entry;
    void *target;
} found_flag;

bool parse_count(const char *name, const char *text, uint32_t minimum, uint32_t maximum,
                 uint32_t *value, host_error *error)
{
    char *end;
    unsigned long long number = strtoull(text, &end, 10);
    if (text[0] < '0' || text[0] > '9' || *end || number < minimum || number > maximum)
        return fail(error, CODE_USAGE, "--%s takes a whole number from %u to %u, not '%s'", name,
                    minimum, maximum, text);
    *value = (uint32_t)number;
    return true;
}

/* cJSON reads a decimal point under any locale, which strtod does not. */
static bool parse_amount(const char *name, const char *text, double *value, host_error *error)
{
    char padded[64];
    bool fits = (size_t)snprintf(padded, sizeof padded, "0%s", text) < sizeof padded;
    cJSON *number = fits ? cJSON_ParseWithOpts(text[0] == '.' ? padded : text, NULL, true) : NULL;
    *value = cJSON_GetNumberValue(number);
    cJSON_Delete(number);
    return (*value > 0 && isfinite(*value)) ||
           fail(error, CODE_USAGE, "--%s takes a number above 0, such as 0.5, not '%s'", name,
                text);
}

static bool apply_flag(found_flag found, const char *value, host_error *error)
{
    const flag *entry = found.entry;
    void *member = (char *)found.target + entry->offset;
    if (entry->type == FLAG_CALL)
        return entry->apply(found.target, value, error);
    if (entry->type == FLAG_SWITCH || !value) {
        *(bool *)member = true;
        return true;
    }
    if (entry->type == FLAG_COUNT)
        return parse_count(entry->name, value, entry->minimum, entry->maximum, member, error);
    if (entry->type == FLAG_AMOUNT)
        return parse_amount(entry->name, value, member, error);
    *(const char **)member = value;
    return true;
}

static bool is_spelt(const flag *entry, const char *argument, size_t length)
{
    if (argument[1] != '-')
        return length == 2 && entry->letter == argument[1];
    return strlen(entry->name) == length - 2 && strncmp(entry->name, argument + 2, length - 2) == 0;
}

static found_flag find_flag(const flag_group *groups, size_t count, const char *argument,
                            size_t length)
{
    for (const flag_group *group = groups; group < groups + count; group++) {
        for (const flag *entry = group->flags; entry->name; entry++) {
            if (is_spelt(entry, argument, length))
                return (found_flag){entry, group->target};
        }
    }
    return (found_flag){0};
}

/* Suggests the flags that begin as the unknown one does. */
static bool refuse_unknown(const flag_group *groups, size_t count, const char *argument,
                           size_t length, host_error *error)
{
    const char *name = argument + strspn(argument, "-");
    name_list similar = {0};
    for (const flag_group *group = groups; group < groups + count; group++) {
        for (const flag *entry = group->flags; entry->name; entry++) {
            char spelt[64];
            (void)snprintf(spelt, sizeof spelt, "--%s", entry->name);
            if (entry->help && strncmp(entry->name, name, 3) == 0)
                name_list_add(&similar, spelt);
        }
    }
    return fail(error, CODE_USAGE, "unknown flag %.*s; %s%s", (int)length, argument,
                similar.text[0] ? "similar: " : "--help lists them", similar.text);
}

bool parse_flags(char **arguments, uint32_t count, const flag_group *groups, size_t group_count,
                 uint32_t *operand_count, host_error *error)
{
    bool flags_ended = false;
    *operand_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        char *argument = arguments[i];
        if (flags_ended || argument[0] != '-' || !argument[1]) {
            arguments[(*operand_count)++] = argument;
            continue;
        }
        flags_ended = strcmp(argument, "--") == 0;
        if (flags_ended)
            continue;
        size_t length = strcspn(argument, "=");
        found_flag found = find_flag(groups, group_count, argument, length);
        if (!found.entry)
            return refuse_unknown(groups, group_count, argument, length, error);
        char *value = argument[length] ? argument + length + 1 : NULL;
        if (value && !found.entry->value_name)
            return fail(error, CODE_USAGE, "--%s takes no value", found.entry->name);
        if (!value && found.entry->value_name && i + 1 == count)
            return fail(error, CODE_USAGE, "%s needs its %s", argument, found.entry->value_name);
        if (!value && found.entry->value_name)
            value = arguments[++i];
        if (value && found.entry->any_case)
            text_to_lower_case(value);
        if (!apply_flag(found, value, error))
            return false;
    }
    return true;
}

static void print_wrapped(FILE *stream, int column, const char *text)
{
    while (*text) {
        int word = (int)strcspn(text, " ");
        if (column + 1 + word > LINE_COLUMNS) {
            (void)fputc('\n', stream);
            column = 0;
        }
        column += fprintf(stream, "%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "",
                          word, text);
        text += word + (text[word] != '\0');
    }
    (void)fputc('\n', stream);
}

static void print_flag(FILE *stream, const flag *entry)
{
    int column = entry->letter ? fprintf(stream, "  -%c, ", entry->letter) : fprintf(stream, "  ");
    column += fprintf(stream, "--%s %s", entry->name, entry->value_name ? entry->value_name : "");
    print_wrapped(stream, column, entry->help);
}

static bool is_hidden(const flag_group *groups, size_t earlier, const flag *entry)
{
    char spelt[64];
    (void)snprintf(spelt, sizeof spelt, "--%s", entry->name);
    return !entry->help || find_flag(groups, earlier, spelt, strlen(spelt)).entry;
}

void print_flags(FILE *stream, const flag_group *groups, size_t group_count)
{
    for (size_t i = 0; i < group_count; i++) {
        if (groups[i].title)
            (void)fprintf(stream, "\n%s:\n", groups[i].title);
        for (const flag *entry = groups[i].flags; entry->name; entry++) {
            if (!is_hidden(groups, i, entry))
                print_flag(stream, entry);
        }
    }
}
