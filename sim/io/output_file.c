#include "sim/io/output_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(const char *path, struct error *error)
{
    return error_set(error, "cannot write %s: %s", path, strerror(errno != 0 ? errno : EIO));
}

static void release(struct output_file *file)
{
    free(file->path);
    free(file->partial_path);
    *file = (struct output_file){0};
}

static FILE *open_partial(struct output_file *file)
{
    const size_t size = strlen(file->path) + sizeof OUTPUT_FILE_PARTIAL_SUFFIX;
    file->partial_path = malloc(size);
    if (file->partial_path == NULL) {
        return NULL;
    }
    snprintf(file->partial_path, size, "%s" OUTPUT_FILE_PARTIAL_SUFFIX, file->path);
    /* A killed run may have left one. */
    unlink(file->partial_path);
    return fopen(file->partial_path, "wbx");
}

bool output_file_open(struct output_file *file, const char *path, struct error *error)
{
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    const bool special = exists && !S_ISREG(status.st_mode);
    const bool linked = exists && !special && lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
    /* A rename must replace neither a device nor a link, such as /dev/stdout. */
    *file = (struct output_file){.path = linked ? realpath(path, NULL) : strdup(path)};
    if (file->path != NULL) {
        file->stream = special ? fopen(path, "wb") : open_partial(file);
    }
    if (file->stream == NULL) {
        cannot_write(path, error);
        release(file);
        return false;
    }
    return true;
}

bool output_file_check(const struct output_file *file, struct error *error)
{
    return !ferror(file->stream) || cannot_write(file->path, error);
}

bool output_file_commit(struct output_file *file, struct error *error)
{
    const bool written = fflush(file->stream) == 0 && !ferror(file->stream);
    const bool closed = fclose(file->stream) == 0;
    file->stream = NULL;
    if (!written || !closed ||
        (file->partial_path != NULL && rename(file->partial_path, file->path) != 0)) {
        cannot_write(file->path, error);
        output_file_discard(file);
        return false;
    }
    release(file);
    return true;
}

void output_file_discard(struct output_file *file)
{
    if (file->stream != NULL) {
        fclose(file->stream);
    }
    if (file->partial_path != NULL) {
        unlink(file->partial_path);
    }
    release(file);
}

const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder != NULL && folder[0] != '\0' ? folder : "/tmp";
}
