#include "system/suggestion.h"

#include <string.h>

enum { MAX_COMPARED = 48, MAX_SLIPS = 2 };
enum { HAS_PART = MAX_SLIPS + 1, HAS_WORDS };

/* The letters to add, drop or change. */
static uint32_t edit_distance(const char *a, const char *b)
{
    uint32_t row[MAX_COMPARED + 1], length = (uint32_t)strnlen(b, MAX_COMPARED);
    for (uint32_t j = 0; j <= length; j++)
        row[j] = j;
    for (; *a; a++) {
        uint32_t diagonal = row[0]++;
        for (uint32_t j = 1; j <= length; j++) {
            uint32_t changed = diagonal + (*a != b[j - 1]);
            diagonal = row[j];
            row[j] = min_u32(changed, min_u32(row[j], row[j - 1]) + 1);
        }
    }
    return row[length];
}

static uint32_t likeness_of(const char *typed, const char *name)
{
    size_t length = strlen(typed);
    const char *inside = length >= 3 ? strstr(name, typed) : NULL;
    if (inside)
        return (inside == name || inside[-1] == '-') && strchr("-", inside[length]) ? HAS_WORDS
                                                                                    : HAS_PART;
    if (length > strlen(name) && strncmp(typed, name, strlen(name)) == 0)
        return HAS_PART;
    uint32_t slips = edit_distance(typed, name);
    return slips <= MAX_SLIPS && 2 * slips < length ? MAX_SLIPS + 1 - max_u32(slips, 1) : 0;
}

void suggestion_offer(suggestion *best, const char *name)
{
    uint32_t likeness = likeness_of(best->typed, name);
    if (likeness > best->likeness)
        *best = (suggestion){best->typed, .likeness = likeness};
    if (likeness && likeness == best->likeness)
        name_list_add(&best->names, name);
}

void suggestion_tell(const suggestion *best, const char *kind, host_error *error)
{
    if (best->likeness)
        fail(error, CODE_USAGE,
             "unknown %s '%.60s'; did you mean %s%s? lmconvert --list-formats lists them all", kind,
             best->typed, strchr(best->names.text, ',') ? "one of " : "", best->names.text);
}
