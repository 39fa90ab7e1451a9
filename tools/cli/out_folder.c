#include "tools/cli/out_folder.h"

#include "sim/core/util.h"
#include "sim/io/output_file.h"
#include "sim/io/png_write.h"
#include "sim/io/vcd_writer.h"
#include "sim/link/lane_file.h"
#include "tools/cli/console.h"
#include "tools/cli/report.h"
#include "tools/cli/trace_log.h"
#include "tools/cli/wording.h"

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

const char *const STREAM_NAMES[LINK_TYPE_COUNT] = {[MIRASIM_LINK_CSI2] = "stream.csi2",
                                                   [MIRASIM_LINK_LVDS] = "stream.lvds",
                                                   [MIRASIM_LINK_DVP] = "stream.dvp",
                                                   [MIRASIM_LINK_MANCHESTER] = "stream.chips"};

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

static struct path numbered_path(const char *folder, const char *stem, uint64_t index)
{
    char name[48];
    snprintf(name, sizeof name, "%s-%04" PRIu64 ".png", stem, index);
    return path_join(folder, name);
}

struct path frame_path(const char *folder, uint64_t index)
{
    return numbered_path(folder, "frame", index);
}

struct path preview_path(const char *folder, uint64_t index)
{
    return numbered_path(folder, "preview", index);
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

/*
 * Other tools use such names too, so a file is ours only if it has our mark near its start. Where
 * there is no room for one, the report beside it must say that its kind was emitted.
 */
struct our_file {
    const char *name; /* '#' stands for a frame's number */
    const char *mark;
    size_t mark_size;
    bool mark_in_report;
    uint32_t clearings;
};

#define MARKED(literal) literal, sizeof(literal) - 1, false
#define EMITTED(kind) "\"" kind "\"", sizeof(kind) + 1, true

static const struct our_file OUR_FILES[] = {
    {"frame-#.png", MARKED(PNG_SIGNATURE_TEXT), CLEAR_FRAMES | CLEAR_ALL},
    {"preview-#.png", MARKED(PNG_SIGNATURE_TEXT), CLEAR_ALL},
    {DIFFERENCE_NAME, MARKED(PNG_SIGNATURE_TEXT), CLEAR_DIFFERENCE},
    {REPORT_NAME, MARKED(REPORT_SIGNATURE), CLEAR_ALL},
    {TRACE_NAME, MARKED(TRACE_LOG_SIGNATURE), CLEAR_ALL},
    {VCD_NAME, MARKED(VCD_SIGNATURE), CLEAR_ALL},
    {PACKETS_NAME, MARKED(PACKETS_HEADING), CLEAR_ALL},
    {LANE_BITS_NAME, MARKED(LANE_FILE_SIGNATURE), CLEAR_ALL},
    {LANE_BYTES_NAME, MARKED(LANE_FILE_SIGNATURE), CLEAR_ALL},
    {SAMPLES_NAME, EMITTED("samples"), CLEAR_ALL},
    {RAW_NAME, EMITTED("raw"), CLEAR_ALL},
    {PACKED_RAW_NAME, EMITTED("raw"), CLEAR_ALL},
};
static const struct our_file STREAM_FILE = {NULL, EMITTED("stream"), CLEAR_ALL};

/* Whether the name is this one, whole or unfinished. */
static bool is_named(const char *name, const char *ours)
{
    for (; *ours != '\0'; ours++) {
        const size_t digits = strspn(name, "0123456789");
        if (*ours == '#' ? digits < 4 || (digits > 4 && *name == '0') : *name != *ours) {
            return false;
        }
        name += *ours == '#' ? digits : 1;
    }
    return *name == '\0' || strcmp(name, OUTPUT_FILE_PARTIAL_SUFFIX) == 0;
}

/* NULL if this clearing has no file of that name. */
static const struct our_file *find_our_file(const char *name, enum clearing clearing)
{
    const struct our_file *found = NULL;
    for (size_t i = 0; i < LINK_TYPE_COUNT; i++) {
        found = is_named(name, STREAM_NAMES[i]) ? &STREAM_FILE : found;
    }
    for (size_t i = 0; i < COUNT_OF(OUR_FILES); i++) {
        found = is_named(name, OUR_FILES[i].name) ? &OUR_FILES[i] : found;
    }
    return found != NULL && (found->clearings & clearing) ? found : NULL;
}

/* The start of a regular file; of anything else, nothing. */
struct head {
    char bytes[320];
    size_t size;
};

static struct head read_head(const char *path)
{
    struct head head = {.size = 0};
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rb") : NULL;
    if (file != NULL) {
        head.size = fread(head.bytes, 1, sizeof head.bytes, file);
        fclose(file);
    }
    return head;
}

static bool head_has(const struct head *head, const char *mark, size_t size)
{
    for (size_t i = 0; i + size <= head->size; i++) {
        if (memcmp(head->bytes + i, mark, size) == 0) {
            return true;
        }
    }
    return false;
}

#define HEAD_HAS(head, literal) head_has(head, literal, sizeof(literal) - 1)

static bool has_our_content(const struct our_file *kind, const char *name, const char *path,
                            const struct head *report)
{
    const struct head head = read_head(path);
    if (strstr(name, OUTPUT_FILE_PARTIAL_SUFFIX) != NULL || head.size == 0) {
        return true;
    }
    return kind->mark_in_report
               ? HEAD_HAS(report, REPORT_SIGNATURE) && head_has(report, kind->mark, kind->mark_size)
               : head_has(&head, kind->mark, kind->mark_size);
}

/* Under any other name than its sensor's, it is a copy that the user keeps. */
static bool is_sensor_folder(const char *name, const char *path)
{
    const struct head report = read_head(path_join(path, REPORT_NAME).text);
    char mark[sizeof report.bytes];
    snprintf(mark, sizeof mark, REPORT_NAME_MARK "\"%.40s\"", name);
    return HEAD_HAS(&report, REPORT_BOARD_MARK) && head_has(&report, mark, strlen(mark));
}

static bool spares_inputs(const char *path, const struct sweep *sweep)
{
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

static bool sweep_folder(const char *folder, const struct sweep *sweep, bool with_subfolders)
{
    DIR *listing = opendir(folder);
    if (listing == NULL) {
        return errno == ENOENT || errno == ENOTDIR ||
               error_set(sweep->error, "cannot read %s: %s", folder, strerror(errno));
    }
    const struct head report = read_head(path_join(folder, REPORT_NAME).text);
    uint64_t foreign_frames = 0;
    bool swept = true;
    for (const struct dirent *entry; swept && (entry = readdir(listing)) != NULL;) {
        const char *name = entry->d_name;
        const struct path path = path_join(folder, name);
        const struct our_file *kind = find_our_file(name, sweep->clearing);
        struct stat status;
        if (name[0] == '.' || lstat(path.text, &status) != 0) {
            continue;
        }
        if (S_ISDIR(status.st_mode) && with_subfolders && is_sensor_folder(name, path.text)) {
            swept = sweep_folder(path.text, sweep, false);
            if (sweep->inputs == NULL) {
                /* This fails, rightly, if the user keeps something there. */
                rmdir(path.text);
            }
        } else if (kind == NULL) {
            continue;
        } else if (sweep->inputs != NULL) {
            swept = spares_inputs(path.text, sweep);
        } else if (S_ISREG(status.st_mode) && has_our_content(kind, name, path.text, &report)) {
            swept = unlink(path.text) == 0 ||
                    error_set(sweep->error, "cannot remove %s: %s", path.text, strerror(errno));
        } else {
            /* Links, pipes and devices are the user's own doing. */
            foreign_frames += S_ISREG(status.st_mode) && kind == &OUR_FILES[0];
        }
    }
    closedir(listing);
    if (foreign_frames > 0) {
        console_warn("%s holds %s that mirasim did not write; only a frame of the same number "
                     "replaces one",
                     folder, wording_count(foreign_frames, "frame-*.png file").text);
    }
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
