/* Loads a module so that its variables are its own. */
#include "sim/io/output_file.h"
#include "tools/linux/host/driver.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { PATH_SIZE = 4096 };

static bool copy_file(const char *from, int to)
{
    FILE *source = fopen(from, "rb");
    bool copied = source != NULL;
    char block[BUFSIZ];
    for (size_t size; copied && (size = fread(block, 1, sizeof block, source)) > 0;) {
        copied = write(to, block, size) == (ssize_t)size;
    }
    return source != NULL && fclose(source) == 0 && copied;
}

/* The loader shares a file that it already has, so a second sensor gets a copy. */
static void *open_copy(const char *path)
{
    char copy[PATH_SIZE];
    snprintf(copy, sizeof copy, "%s/mirasim-XXXXXX", temporary_folder());
    const int file = mkstemp(copy);
    if (file < 0) {
        return NULL;
    }
    void *library = copy_file(path, file) ? dlopen(copy, RTLD_NOW) : NULL;
    close(file);
    unlink(copy);
    return library;
}

bool module_open(mirasim_driver *driver, const char *path)
{
    static const char UNDEFINED[] = "undefined symbol: ";
    struct error *error = driver->board->error;
    char full[PATH_SIZE];
    snprintf(full, sizeof full, "%s%s", strchr(path, '/') != NULL ? "" : "./", path);
    void *shared = dlopen(full, RTLD_NOW | RTLD_NOLOAD);
    driver->library = shared != NULL ? open_copy(full) : dlopen(full, RTLD_NOW);
    if (driver->library == NULL) {
        const char *cause = dlerror();
        const char *symbol = cause != NULL ? strstr(cause, UNDEFINED) : NULL;
        if (symbol != NULL) {
            error_set(error,
                      "the driver uses %s, which is neither in its files nor in mirasim's kernel",
                      symbol + sizeof UNDEFINED - 1);
        } else {
            error_set(error, "cannot load the driver: %s", cause != NULL ? cause : strerror(errno));
        }
    }
    if (shared != NULL) {
        dlclose(shared);
    }
    const struct module_entry *entry =
        driver->library != NULL ? dlsym(driver->library, MODULE_ENTRY_NAME) : NULL;
    driver->entry = entry != NULL && entry->interface == MODULE_INTERFACE ? entry : NULL;
    return driver->entry != NULL ||
           (driver->library != NULL &&
            error_set(error, "%s was not built by this version's mirasim_add_linux_driver()",
                      path));
}
