#include "tools/cli/resources.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

bool resource_find(const char *name, struct path *path, struct error *error)
{
    struct path folder = {{0}};
    if (readlink("/proc/self/exe", folder.text, sizeof folder.text - 1) < 0) {
        return error_set(error, "cannot find the program's own folder: %s", strerror(errno));
    }
    strrchr(folder.text, '/')[1] = '\0';
    *path = path_join(folder.text, name);
    if (access(path->text, R_OK) != 0) {
        *path = path_join(path_join(folder.text, MIRASIM_BIN_TO_RESOURCES).text, name);
    }
    return access(path->text, R_OK) == 0 ||
           error_set(error, "%s is missing from %s and from %s; build or install all of mirasim",
                     name, folder.text, path->text);
}
