/* A sensor's device-tree properties, which only a Linux driver reads. */
#ifndef SIM_BOARD_PROPERTIES_H
#define SIM_BOARD_PROPERTIES_H

#include <stdbool.h>

enum { PROPERTY_NAME_SIZE = 64, PROPERTY_VALUE_SIZE = 256 };

struct property_entry {
    struct property_entry *next;
    char name[PROPERTY_NAME_SIZE];
    char value[PROPERTY_VALUE_SIZE];
    bool removed; /* so that no default takes its place */
};

/* A NULL value removes it. False if either is too long, or when out of memory. */
bool properties_set(struct property_entry **list, const char *name, const char *value);
struct property_entry *properties_find(struct property_entry *list, const char *name);
void properties_free(struct property_entry *list);

#endif
