#include "report.h"

#include <stdlib.h>
#include <string.h>

const char *name_of(const enumerator *table, uint32_t value)
{
    while (table->name && table->value != value)
        table++;
    return table->name;
}

cJSON *prefixed_name(const char *prefix, const char *name)
{
    char text[128];
    (void)snprintf(text, sizeof text, "%s%s", prefix, name);
    return cJSON_CreateString(text);
}

void add_name(cJSON *object, const char *key, const char *prefix, const char *name, uint32_t value)
{
    cJSON *item = name ? prefixed_name(prefix, name) : cJSON_CreateNumber(value);
    if (!cJSON_AddItemToObject(object, key, item))
        cJSON_Delete(item);
}

void add_enumerator(cJSON *object, const char *key, const char *prefix, const enumerator *table,
                    uint32_t value)
{
    add_name(object, key, prefix, name_of(table, value), value);
}

cJSON *append(cJSON *array, cJSON *item)
{
    if (cJSON_AddItemToArray(array, item))
        return item;
    cJSON_Delete(item);
    return NULL;
}

/* Keys and values come from the file, and must not steer a terminal. */
static void print_safely(char *text)
{
    (void)text_repair_utf8(text);
    for (; *text; text++) {
        unsigned char letter = (unsigned char)*text;
        if (letter < ' ' || letter == 0x7F)
            printf("\\x%02X", letter);
        else
            putchar(letter);
    }
}

static bool has_named_members(const cJSON *item)
{
    return cJSON_IsObject(item) || cJSON_IsObject(item->child);
}

static void print_line(char *path, const cJSON *item)
{
    print_safely(path);
    putchar(':');
    const cJSON *value = cJSON_IsArray(item) ? item->child : item;
    for (; value; value = value == item ? NULL : value->next) {
        char *printed = cJSON_IsString(value) ? NULL : cJSON_PrintUnformatted(value);
        char *text = printed ? printed : value->valuestring;
        putchar(' ');
        if (text)
            print_safely(text);
        cJSON_free(printed);
    }
    putchar('\n');
}

/* NOLINTNEXTLINE(misc-no-recursion): cJSON limits the depth. */
static void print_members(const char *prefix, const cJSON *parent)
{
    int index = 0;
    for (const cJSON *item = parent->child; item; item = item->next, index++) {
        char *path = item->string ? text_printf("%s%s%s", prefix, *prefix ? "." : "", item->string)
                                  : text_printf("%s[%d]", prefix, index);
        if (path && has_named_members(item))
            print_members(path, item);
        else if (path)
            print_line(path, item);
        free(path);
    }
}

/* Each object at the top is a section under its name. */
static void print_text(const cJSON *report)
{
    for (const cJSON *item = report->child; item; item = item->next) {
        if (cJSON_IsObject(item)) {
            printf("\n[%s]\n", item->string);
            print_members("", item);
        } else {
            print_line(item->string, item);
        }
    }
}

bool print_report(cJSON *report, report_format format, host_error *error)
{
    char *json = NULL;
    if (report && format == REPORT_TEXT)
        print_text(report);
    else
        json = format == REPORT_JSON ? cJSON_Print(report) : cJSON_PrintUnformatted(report);
    if (json) {
        (void)text_repair_utf8(json);
        puts(json);
    }
    bool ok = json || (report && format == REPORT_TEXT);
    cJSON_free(json);
    cJSON_Delete(report);
    return ok || fail_memory(error);
}
