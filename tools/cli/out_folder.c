#include "tools/cli/out_folder.h"

#include "sim/io/output_file.h"
#include "sim/io/vcd_writer.h"
#include "tools/cli/report.h"
#include "tools/cli/trace_log.h"

#include <dirent.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Without inputs it removes our files; with them it only looks for a clash. */
struct sweep {
    enum clearing clearing;
    const struct inputs *inputs;
    struct error *error;
};

struct path path_join(const char *folder, const char *name)
{
    struct path path;
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    if (snprintf(path.text, sizeof path.text, "%s%s%s", folder, slash, name) >=
        (int)sizeof path.text) {
        memset(path.text, '.', sizeof path.text - 1);
    }
    return path;
}

struct path frame_path(const char *folder, uint64_t index)
{
    char name[40];
    snprintf(name, sizeof name, "frame-%04" PRIu64 ".png", index);
    return path_join(folder, name);
}

bool out_folder_make(const char *folder, struct error *error)
{
    struct path path = path_join(folder, "");
    for (char *slash = strchr(path.text + 1, '/'); slash != NULL; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        struct stat status;
        if (stat(path.text, &status) == 0 && !S_ISDIR(status.st_mode)) {
            return error_set(error, "cannot write to %s: it is a file, not a folder", path.text);
        }
        if (access(path.text, F_OK) != 0 && mkdir(path.text, 0777) != 0 && errno != EEXIST) {
            return error_set(error, "cannot make the folder %s: %s", path.text, strerror(errno));
        }
        *slash = '/';
    }
    return access(folder, W_OK | X_OK) == 0 ||
           error_set(error, "cannot write to %s: %s", folder, strerror(errno));
}

/* Whether the name is this one, whole or unfinished. */
static bool is_named(const char *name, const char *ours)
{
    const size_t size = strlen(ours);
    return strncmp(name, ours, size) == 0 &&
           (name[size] == '\0' || strcmp(name + size, OUTPUT_FILE_PARTIAL_SUFFIX) == 0);
}

static bool is_frame_name(const char *name)
{
    const size_t prefix = strlen("frame-");
    if (strncmp(name, "frame-", prefix) != 0) {
        return false;
    }
    const size_t digits = strspn(name + prefix, "0123456789");
    return (digits == 4 || (digits > 4 && name[prefix] != '0')) &&
           is_named(name + prefix + digits, ".png");
}

/* Whether a regular file has this text near its start. */
static bool head_contains(const char *path, const char *text)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (file == NULL) {
        return false;
    }
    char head[128];
    head[fread(head, 1, sizeof head - 1, file)] = '\0';
    fclose(file);
    return strstr(head, text) != NULL;
}

/* Other tools write traces of these names too, so ours are known by their first line. */
static bool is_ours(const char *name, const char *path, const struct sweep *sweep)
{
    if (is_frame_name(name) || sweep->clearing == CLEAR_FRAMES) {
        return is_frame_name(name);
    }
    const bool by_name = sweep->inputs != NULL || strstr(name, OUTPUT_FILE_PARTIAL_SUFFIX) != NULL;
    return is_named(name, REPORT_NAME) || is_named(name, STREAM_NAME) ||
           (is_named(name, TRACE_NAME) && (by_name || head_contains(path, TRACE_LOG_SIGNATURE))) ||
           (is_named(name, VCD_NAME) && (by_name || head_contains(path, VCD_SIGNATURE)));
}

static bool sweep_file(const char *path, const struct sweep *sweep)
{
    if (sweep->inputs == NULL) {
        return unlink(path) == 0 ||
               error_set(sweep->error, "cannot remove %s: %s", path, strerror(errno));
    }
    for (size_t i = 0; i < sweep->inputs->count; i++) {
        const char *input = sweep->inputs->paths[i];
        struct stat ours;
        struct stat theirs;
        if (input != NULL && stat(input, &theirs) == 0 && stat(path, &ours) == 0 &&
            ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino) {
            return error_set(sweep->error,
                             "%s is an input, and has the name of an output in the same folder; "
                             "move it, or choose another folder with -o",
                             input);
        }
    }
    return true;
}

/* Links, pipes and devices are the user's own doing, and stay. */
static bool sweep_folder(const char *folder, const struct sweep *sweep, bool with_subfolders)
{
    DIR *listing = opendir(folder);
    if (listing == NULL) {
        return errno == ENOENT || errno == ENOTDIR ||
               error_set(sweep->error, "cannot read %s: %s", folder, strerror(errno));
    }
    bool swept = true;
    for (const struct dirent *entry; swept && (entry = readdir(listing)) != NULL;) {
        const struct path path = path_join(folder, entry->d_name);
        struct stat status;
        if (entry->d_name[0] == '.' || lstat(path.text, &status) != 0) {
            continue;
        }
        if (!S_ISDIR(status.st_mode)) {
            const bool applies = S_ISREG(status.st_mode) || sweep->inputs != NULL;
            swept = !applies || !is_ours(entry->d_name, path.text, sweep) ||
                    sweep_file(path.text, sweep);
        } else if (with_subfolders &&
                   head_contains(path_join(path.text, REPORT_NAME).text, REPORT_BOARD_MARK)) {
            swept = sweep_folder(path.text, sweep, false);
            if (sweep->inputs == NULL) {
                /* This fails, rightly, if the user keeps something there. */
                rmdir(path.text);
            }
        }
    }
    closedir(listing);
    return swept;
}

bool out_folder_spares(const char *folder, enum clearing clearing, struct inputs inputs,
                       struct error *error)
{
    return sweep_folder(folder, &(struct sweep){clearing, &inputs, error}, clearing == CLEAR_ALL);
}

bool out_folder_clear(const char *folder, enum clearing clearing, struct error *error)
{
    return sweep_folder(folder, &(struct sweep){clearing, NULL, error}, clearing == CLEAR_ALL);
}
