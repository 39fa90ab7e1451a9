#include "sim/board/properties.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct property_entry *properties_find(struct property_entry *list, const char *name)
{
    while (list != NULL && strcmp(list->name, name) != 0) {
        list = list->next;
    }
    return list;
}

bool properties_set(struct property_entry **list, const char *name, const char *value)
{
    if (strlen(name) >= PROPERTY_NAME_SIZE ||
        (value != NULL && strlen(value) >= PROPERTY_VALUE_SIZE)) {
        return false;
    }
    struct property_entry *entry = properties_find(*list, name);
    if (entry == NULL) {
        entry = calloc(1, sizeof *entry);
        if (entry == NULL) {
            return false;
        }
        entry->next = *list;
        *list = entry;
    }
    snprintf(entry->name, sizeof entry->name, "%s", name);
    snprintf(entry->value, sizeof entry->value, "%s", value != NULL ? value : "");
    entry->removed = value == NULL;
    return true;
}

void properties_free(struct property_entry *list)
{
    while (list != NULL) {
        struct property_entry *next = list->next;
        free(list);
        list = next;
    }
}
