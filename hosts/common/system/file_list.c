/* The files in a folder, and those that a wildcard stands for. */
#include <stdlib.h>
#include <string.h>

#include "system/file.h"
#include "system/file_system.h"

#define WILDCARDS "*?["

bool path_list_add(path_list *list, const char *path, host_error *error)
{
    if (list->count == list->capacity) {
        uint32_t capacity = 2 * list->capacity + 16;
        char **larger = realloc(list->paths, capacity * sizeof *larger);
        if (!larger)
            return fail_memory(error);
        list->paths = larger;
        list->capacity = capacity;
    }
    list->paths[list->count] = text_printf("%s", path);
    return list->paths[list->count++] || fail_memory(error);
}

void path_list_free(path_list *list)
{
    for (uint32_t i = 0; i < list->count; i++)
        free(list->paths[i]);
    free(list->paths);
    *list = (path_list){0};
}

/* ---- Wildcards, as a shell has them ------------------------------------------------------- */

bool path_has_wildcards(const char *path)
{
    return strpbrk(path, WILDCARDS) != NULL;
}

static size_t character_bytes(const char *text)
{
    size_t bytes = 1;
    while (((unsigned char)text[bytes] & 0xC0) == 0x80)
        bytes++;
    return bytes;
}

typedef bool letter_test(char a, char b);

/* The length of the "[...]" or the one character at `pattern` if it takes `letter`; otherwise 0. */
static size_t match_one(const char *pattern, char letter, letter_test *is_same)
{
    bool is_negated = pattern[0] == '[' && (pattern[1] == '!' || pattern[1] == '^');
    const char *first = pattern + 1 + is_negated;
    const char *end = pattern[0] == '[' && *first ? strchr(first + 1, ']') : NULL;
    if (!end)
        return is_same(pattern[0], letter);
    bool found = false;
    for (const char *at = first; at < end; at++) {
        bool is_range = at + 2 < end && at[1] == '-';
        found |= is_range ? at[0] <= letter && letter <= at[2] : is_same(*at, letter);
        at += is_range ? 2 : 0;
    }
    return found != is_negated ? (size_t)(end + 1 - pattern) : 0;
}

/* Only the latest star is ever tried again, so the time is at most quadratic. */
static bool matches(const char *pattern, const char *name, letter_test *is_same)
{
    const char *after_star = NULL, *resume = NULL;
    while (*name) {
        size_t taken = *pattern == '?' ? 1 : *pattern ? match_one(pattern, *name, is_same) : 0;
        if (*pattern == '*') {
            after_star = ++pattern;
            resume = name;
        } else if (taken) {
            name += *pattern == '?' || taken > 1 ? character_bytes(name) : 1;
            pattern += taken;
        } else if (after_star) {
            pattern = after_star;
            name = resume += character_bytes(resume);
        } else {
            return false;
        }
    }
    return !pattern[strspn(pattern, "*")];
}

static bool is_identical(char a, char b)
{
    return a == b;
}

bool text_matches(const char *pattern, const char *name)
{
    return matches(pattern, name, is_identical);
}

/* ---- Folders ------------------------------------------------------------------------------ */

typedef struct listing {
    const char *folder, *pattern;
    path_list *found;
    host_error *error;
    bool has_failed;
} listing;

static void take_name(void *user, const char *name)
{
    listing *all = user;
    bool is_hidden = name[0] == '.' && (all->pattern[0] != '.' || !name[strspn(name, ".")]);
    if (all->has_failed || is_hidden || !matches(all->pattern, name, system_same_letter))
        return;
    char *path = text_printf("%s%s%s", all->folder, *path_name(all->folder) ? "/" : "", name);
    all->has_failed =
        !(path ? path_list_add(all->found, path, all->error) : fail_memory(all->error));
    free(path);
}

static int compare_paths(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

bool file_list_folder(const char *folder, const char *pattern, path_list *found, host_error *error)
{
    uint32_t first = found->count;
    listing all = {folder, pattern, found, .error = error};
    if (!system_list_folder(*folder ? folder : ".", take_name, &all))
        return fail_errno(error, folder, "list the folder");
    if (!all.has_failed && found->count > first)
        qsort(found->paths + first, found->count - first, sizeof *found->paths, compare_paths);
    return !all.has_failed;
}

/* `done` has been matched already, and ends in a separator or is empty. */
static bool expand_from(const char *done, const char *rest, path_list *found, host_error *error)
{
    size_t length = strcspn(rest, PATH_SEPARATORS);
    char *part = text_printf("%.*s", (int)length, rest),
         *literal = text_printf("%s%.*s", done, (int)length, rest);
    path_list steps = {0};
    bool ok = (part && literal) || fail_memory(error);
    if (ok && (!path_has_wildcards(part) || file_exists(literal)))
        ok = path_list_add(&steps, literal, error);
    else if (ok && (!*done || file_is_folder(done)))
        ok = file_list_folder(done, part, &steps, error);
    for (uint32_t i = 0; ok && i < steps.count; i++) {
        char *longer = text_printf("%s%.1s", steps.paths[i], rest + length);
        if (!longer)
            ok = fail_memory(error);
        else if (rest[length])
            ok = expand_from(longer, rest + length + 1, found, error);
        else if (file_exists(longer))
            ok = path_list_add(found, longer, error);
        free(longer);
    }
    path_list_free(&steps);
    free(part);
    free(literal);
    return ok;
}

bool file_expand(const char *pattern, path_list *found, host_error *error)
{
    return expand_from("", pattern, found, error);
}
