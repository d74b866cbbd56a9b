#include "known_files.h"

#include <stdlib.h>

#include "system/file.h"

enum { FIRST_CAPACITY = 64 };

/* A slot of a hash table that is at most half full. It is vacant if it has no value. */
struct known_file {
    file_identity identity;
    const char *value;
};

static known_file *slot_of(const known_files *files, const file_identity *identity)
{
    const uint64_t golden_ratio = UINT64_C(0x9E3779B97F4A7C15);
    for (size_t at = (size_t)(identity->number * golden_ratio >> 32);; at++) {
        known_file *slot = &files->slots[at % files->capacity];
        if (!slot->value || (slot->identity.number == identity->number &&
                             slot->identity.volume == identity->volume))
            return slot;
    }
}

static bool grow(known_files *files)
{
    known_files larger = {.count = files->count, .capacity = 2 * files->capacity + FIRST_CAPACITY};
    larger.slots = calloc(larger.capacity, sizeof *larger.slots);
    if (!larger.slots)
        return false;
    for (size_t i = 0; i < files->capacity; i++) {
        if (files->slots[i].value)
            *slot_of(&larger, &files->slots[i].identity) = files->slots[i];
    }
    free(files->slots);
    *files = larger;
    return true;
}

bool known_files_add(known_files *files, const char *path, const char *value)
{
    file_identity identity;
    if (!file_is_regular(path) || !file_identify(path, &identity))
        return true;
    if (2 * files->count >= files->capacity && !grow(files))
        return false;
    known_file *slot = slot_of(files, &identity);
    if (!slot->value) {
        *slot = (known_file){identity, value};
        files->count++;
    }
    return true;
}

const char *known_files_find(const known_files *files, const char *path)
{
    file_identity identity;
    return files->count && file_identify(path, &identity) ? slot_of(files, &identity)->value : NULL;
}

void known_files_free(known_files *files)
{
    free(files->slots);
    *files = (known_files){0};
}
