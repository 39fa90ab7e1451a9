#include "sim/core/util.h"
#include "sim/core/workers.h"
#include "sim/io/output_file.h"
#include "sim/io/quantity.h"
#include "tools/cli/commands.h"
#include "tools/cli/golden/case.h"
#include "tools/cli/golden/junit.h"
#include "tools/cli/options.h"
#include "tools/cli/out_folder.h"
#include "tools/cli/wording.h"

#include <dirent.h>
#include <errno.h>
#include <fnmatch.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_JOBS = 256, MAX_CASES = 100000, MAX_DEPTH = 16, USUAL_TIMEOUT_S = 300 };

_Static_assert(sizeof(struct verdict) <= PIPE_BUF,
               "a worker's one write must not wait for a reader");

struct shard {
    uint64_t number; /* from 1 */
    uint64_t count;
};

struct worker {
    pid_t process; /* 0 while it is free */
    int verdict_pipe;
    size_t index;
    double start_s;
};

struct suite {
    struct golden_settings settings;
    const char *filter;
    const char *junit_path;
    struct shard shard;
    uint64_t jobs;
    struct string_list names;
    struct verdict *verdicts;
    size_t totals[OUTCOME_COUNT];
    struct worker workers[MAX_JOBS];
    struct error error;
};

static bool parse_jobs(const char *text, void *member, struct error *error)
{
    return parse_integer_in(text, 1, MAX_JOBS, "a number of jobs", member, error);
}

static bool parse_timeout(const char *text, void *member, struct error *error)
{
    return parse_integer_in(text, 1, 86400, "a number of seconds", member, error);
}

static bool parse_shard(const char *text, void *member, struct error *error)
{
    struct shard *shard = member;
    const char *slash = strchr(text, '/');
    char number[32];
    snprintf(number, sizeof number, "%.*s", (int)strcspn(text, "/"), text);
    return (slash != NULL && parse_digits(number, 10, &shard->number) &&
            parse_digits(slash + 1, 10, &shard->count) && shard->number >= 1 &&
            shard->number <= shard->count) ||
           error_set(error, "'%.40s' is not I/N, with I from 1 to N", text);
}

#define MEMBER(name) offsetof(struct suite, name)

static const struct option TEST_OPTIONS[] = {
    {"--update", NULL, NULL, NULL, MEMBER(settings.update), "record what the cases give now"},
    {"--filter", NULL, "TEXT", NULL, MEMBER(filter),
     "only cases whose name holds this, or fits it as a pattern"},
    {"--shard", NULL, "I/N", parse_shard, MEMBER(shard), "only every Nth case, from the Ith on"},
    {"--jobs", "-j", "N", parse_jobs, MEMBER(jobs), "cases to run at once (default: one a core)"},
    {"--junit", NULL, "FILE", NULL, MEMBER(junit_path), "write the results there as JUnit XML"},
    {"--output", "-o", "DIR", NULL, MEMBER(settings.output),
     "where failing cases leave their output (default: out)"},
    {"--timeout", NULL, "SECONDS", parse_timeout, MEMBER(settings.timeout_s),
     "for each case (default: 300)"},
    {"--isa", NULL, "NAME", NULL, MEMBER(settings.isa),
     "portable, avx2 or avx512; the results do not depend on it"},
    {0}};

/* The prefix is the subfolder's path with its slash, or empty. */
static bool find_cases(struct suite *suite, const char *prefix, uint32_t depth)
{
    const struct path folder = path_join(suite->settings.cases, prefix);
    DIR *listing = depth <= MAX_DEPTH ? opendir(folder.text) : NULL;
    if (listing == NULL) {
        return error_set(&suite->error, "%s: %s", folder.text,
                         depth <= MAX_DEPTH ? strerror(errno) : "more than 16 folders deep");
    }
    bool found = true;
    for (const struct dirent *entry; found && (entry = readdir(listing)) != NULL;) {
        const char *name = entry->d_name;
        const size_t stem = strlen(name) - MIN(strlen(name), strlen(CASE_SUFFIX));
        struct stat status;
        if (name[0] == '.') {
            continue;
        }
        if (lstat(path_join(folder.text, name).text, &status) == 0 && S_ISDIR(status.st_mode)) {
            struct path inner;
            snprintf(inner.text, sizeof inner.text, "%.3000s%s/", prefix, name);
            found = find_cases(suite, inner.text, depth + 1);
        } else if (strcmp(name + stem, CASE_SUFFIX) == 0) {
            string_list_add(&suite->names, "%s%.*s", prefix, (int)stem, name);
            found = (suite->names.count <= MAX_CASES && !suite->names.out_of_memory) ||
                    error_set(&suite->error, "%s holds more than %d cases", suite->settings.cases,
                              MAX_CASES);
        }
    }
    closedir(listing);
    return found;
}

static int by_text(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* Returns how many passed the filter, in all shards. */
static size_t select_cases(struct suite *suite)
{
    char **names = suite->names.items;
    const char *filter = suite->filter;
    size_t matching = 0;
    size_t kept = 0;
    if (names != NULL) {
        qsort(names, suite->names.count, sizeof *names, by_text);
    }
    for (size_t i = 0; names != NULL && i < suite->names.count; i++) {
        const bool matches = strstr(names[i], filter) != NULL || fnmatch(filter, names[i], 0) == 0;
        if (matches && matching++ % suite->shard.count + 1 == suite->shard.number) {
            names[kept++] = names[i];
        } else {
            free(names[i]);
        }
    }
    suite->names.count = kept;
    return matching;
}

static bool start_worker(struct suite *suite, size_t index)
{
    struct worker *worker = suite->workers;
    while (worker->process != 0) {
        worker++;
    }
    int ends[2];
    fflush(NULL);
    const pid_t process = pipe(ends) == 0 ? fork() : -1;
    if (process < 0) {
        return error_set(&suite->error, "cannot start a process: %s", strerror(errno));
    }
    if (process == 0) {
        const struct verdict verdict = golden_run(&suite->settings, suite->names.items[index]);
        _exit(write(ends[1], &verdict, sizeof verdict) != sizeof verdict);
    }
    close(ends[1]);
    *worker = (struct worker){process, ends[0], index, console_clock_s()};
    return true;
}

static void print_verdict(const char *name, const struct verdict *verdict)
{
    static const char *const WORDS[OUTCOME_COUNT] = {"passed", "updated", "FAILED", "BROKEN"};
    printf("%-8s%s\n", WORDS[verdict->outcome], name);
    for (const char *line = verdict->detail.text; *line != '\0';) {
        const size_t length = strcspn(line, "\n");
        printf("        %.*s\n", (int)length, line);
        line += length + (line[length] == '\n');
    }
}

static void await_worker(struct suite *suite)
{
    for (size_t i = 0; console_interrupted() && i < suite->jobs; i++) {
        if (suite->workers[i].process != 0) {
            kill(suite->workers[i].process, SIGTERM);
        }
    }
    const pid_t process = wait(NULL);
    for (struct worker *worker = suite->workers;
         process > 0 && worker < suite->workers + suite->jobs; worker++) {
        if (worker->process != process) {
            continue;
        }
        struct verdict *verdict = &suite->verdicts[worker->index];
        if (read(worker->verdict_pipe, verdict, sizeof *verdict) != sizeof *verdict) {
            *verdict = (struct verdict){OUTCOME_BROKEN, {"its process ended without a result"}, 0};
        }
        verdict->seconds = console_clock_s() - worker->start_s;
        close(worker->verdict_pipe);
        worker->process = 0;
        suite->totals[verdict->outcome]++;
        if (!console_interrupted()) {
            print_verdict(suite->names.items[worker->index], verdict);
        }
    }
}

static uint64_t busy_workers(const struct suite *suite)
{
    uint64_t busy = 0;
    for (size_t i = 0; i < suite->jobs; i++) {
        busy += suite->workers[i].process != 0;
    }
    return busy;
}

static bool run_cases(struct suite *suite)
{
    suite->verdicts = calloc(suite->names.count + 1, sizeof *suite->verdicts);
    bool running = suite->verdicts != NULL || error_set(&suite->error, "out of memory");
    for (size_t next = 0; (running && next < suite->names.count) || busy_workers(suite) > 0;) {
        if (running && next < suite->names.count && busy_workers(suite) < suite->jobs) {
            running = start_worker(suite, next++);
        } else {
            await_worker(suite);
        }
        running = running && (!console_interrupted() || error_set(&suite->error, "interrupted"));
    }
    return running;
}

static bool run_and_record(struct suite *suite)
{
    struct output_file junit = {0};
    console_defer_interrupts(false);
    const bool folder_was_there = access(suite->settings.output, F_OK) == 0;
    bool done =
        out_folder_make(suite->settings.output, &suite->error) &&
        (suite->junit_path == NULL || output_file_open(&junit, suite->junit_path, &suite->error)) &&
        run_cases(suite);
    if (done && suite->junit_path != NULL) {
        junit_write(junit.stream, suite->settings.cases, suite->names.items, suite->verdicts,
                    suite->names.count);
        done = output_file_commit(&junit, &suite->error);
    }
    output_file_discard(&junit);
    if (!folder_was_there) {
        rmdir(suite->settings.output);
    }
    return done;
}

static enum exit_status run_suite(struct suite *suite)
{
    if (!find_cases(suite, "", 0)) {
        return console_fail("%s", suite->error.text);
    }
    const size_t found = suite->names.count;
    if (select_cases(suite) == 0) {
        console_warn(found == 0 ? "%s holds no case: no file there ends in %s"
                                : "%s holds no case that fits '%s'",
                     suite->settings.cases, found == 0 ? CASE_SUFFIX : suite->filter);
        return EXIT_CHECK_FAILED;
    }
    if (!run_and_record(suite)) {
        return console_fail("%s", suite->error.text);
    }
    const size_t *totals = suite->totals;
    printf("%s: %zu passed, %zu failed", wording_count(suite->names.count, "case").text,
           totals[OUTCOME_PASSED], totals[OUTCOME_FAILED]);
    if (suite->settings.update) {
        printf(", %zu updated", totals[OUTCOME_UPDATED]);
    }
    if (totals[OUTCOME_BROKEN] > 0) {
        printf(", %zu could not run", totals[OUTCOME_BROKEN]);
    }
    putchar('\n');
    return totals[OUTCOME_BROKEN] > 0   ? EXIT_TROUBLE
           : totals[OUTCOME_FAILED] > 0 ? EXIT_CHECK_FAILED
                                        : EXIT_DONE;
}

enum exit_status command_test(int argc, char **argv)
{
    const uint64_t cores = MIN(workers_core_count(), (uint32_t)MAX_JOBS);
    struct suite suite = {
        .settings = {.output = "out", .isa = "auto", .timeout_s = USUAL_TIMEOUT_S},
        .filter = "",
        .shard = {1, 1},
        .jobs = cores};
    const struct command_syntax syntax = {
        "test",
        "DIR [OPTION...]",
        "Runs every NAME" CASE_SUFFIX
        " in the folder and below it, and compares the frames' hashes,\n"
        "their times and the diagnostics with NAME" EXPECTED_SUFFIX ".\n\n"
        "Exit status: 0 all passed; 1 some failed, or there is no case; 2 bad usage, a case that\n"
        "cannot be read or run, or unwritable output.",
        {{TEST_OPTIONS, &suite}}};
    enum exit_status status = EXIT_DONE;
    if (!options_parse(&syntax, &argc, argv, &status)) {
        return status;
    }
    if (argc != 1 || argv[0][0] == '\0') {
        return options_misused(&syntax, "name one folder of cases");
    }
    suite.settings.cases = argv[0];
    suite.settings.threads = (uint32_t)MAX(cores / suite.jobs, 1);
    status = run_suite(&suite);
    string_list_free(&suite.names);
    free(suite.verdicts);
    return status;
}
