#include "common.h"

#include <stdio.h>
#include <string.h>

void name_list_add(name_list *list, const char *name)
{
    size_t used = strlen(list->text);
    size_t room = sizeof list->text - used;
    if ((size_t)snprintf(list->text + used, room, "%s%s", used ? ", " : "", name) >= room)
        memcpy(list->text + sizeof list->text - sizeof "...", "...", sizeof "...");
}
