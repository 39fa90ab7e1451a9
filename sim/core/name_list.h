/* The valid names, gathered for an error about an unknown one. */
#ifndef SIM_CORE_NAME_LIST_H
#define SIM_CORE_NAME_LIST_H

struct name_list {
    char text[400];
};

/* Appends after a comma, as far as there is room. */
void name_list_add(struct name_list *list, const char *name);

#endif
