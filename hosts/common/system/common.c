#include "system/common.h"

#include <stdio.h>
#include <string.h>

void name_list_add(name_list *list, const char *name)
{
    size_t used = strlen(list->text);
    size_t room = sizeof list->text - used;
    if ((size_t)snprintf(list->text + used, room, "%s%s", used ? ", " : "", name) >= room)
        memcpy(list->text + sizeof list->text - sizeof "...", "...", sizeof "...");
}

decimal decimal_of(double value, int digits)
{
    decimal number;
    (void)snprintf(number.text, sizeof number.text, "%.*g", digits, value);
    char *point = number.text + strspn(number.text, "-0123456789");
    if (*point && *point != 'e') {
        const char *fraction = point + strcspn(point, "0123456789");
        *point = '.';
        memmove(point + 1, fraction, strlen(fraction) + 1);
    }
    return number;
}
