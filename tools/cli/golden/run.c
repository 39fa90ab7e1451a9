#include "tools/cli/golden/run.h"

#include "sim/io/output_file.h"
#include "tools/cli/commands.h"
#include "tools/cli/golden/case.h"
#include "tools/cli/golden/record.h"
#include "tools/cli/out_folder.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define LOG_NAME "case-log.txt"
#define STEPS_NAME "case-steps.txt"

struct trial {
    const struct golden_settings *settings;
    struct golden_case golden;
    struct path case_path;
    struct path expected_path;
    struct path folder;
    char *absolute_folder;
    struct error *detail;
};

static struct path with_suffix(const char *folder, const char *name, const char *suffix)
{
    struct path path = path_join(folder, name);
    const size_t length = strlen(path.text);
    snprintf(path.text + length, sizeof path.text - length, "%s", suffix);
    return path;
}

static bool write_steps(const struct trial *trial)
{
    struct output_file file;
    if (trial->golden.steps.count == 0) {
        return true;
    }
    if (!output_file_open(&file, path_join(trial->folder.text, STEPS_NAME).text, trial->detail)) {
        return false;
    }
    for (size_t i = 0; i < trial->golden.steps.count; i++) {
        fprintf(file.stream, "%s\n", trial->golden.steps.items[i]);
    }
    return output_file_commit(&file, trial->detail);
}

static bool prepare(struct trial *trial)
{
    if (!golden_case_read(&trial->golden, trial->case_path.text, trial->detail) ||
        !out_folder_make(trial->folder.text, trial->detail) ||
        !out_folder_clear(trial->folder.text, CLEAR_ALL, trial->detail) || !write_steps(trial)) {
        return false;
    }
    trial->absolute_folder = realpath(trial->folder.text, NULL);
    return trial->absolute_folder != NULL ||
           error_set(trial->detail, "%s: %s", trial->folder.text, strerror(errno));
}

/* Ours come after the case's options, and so win. */
static struct string_list list_arguments(const struct trial *trial, const char *emit)
{
    const struct golden_case *golden = &trial->golden;
    struct string_list list = {0};
    for (size_t i = 0; i < golden->options.count; i++) {
        string_list_add(&list, "%s", golden->options.items[i]);
    }
    string_list_add(&list, "--output=%s", trial->absolute_folder);
    string_list_add(&list, "--emit=%s", emit);
    string_list_add(&list, "--threads=%" PRIu32, trial->settings->threads);
    string_list_add(&list, "--isa=%s", trial->settings->isa);
    string_list_add(&list, "--");
    for (size_t i = 0; i < golden->operands.count; i++) {
        string_list_add(&list, "%s", golden->operands.items[i]);
    }
    if (golden->steps.count > 0) {
        string_list_add(&list, "%s", path_join(trial->absolute_folder, STEPS_NAME).text);
    }
    return list;
}

static enum exit_status run_in_child(const struct trial *trial, const char *emit)
{
    const int log =
        open(path_join(trial->folder.text, LOG_NAME).text, O_WRONLY | O_CREAT | O_TRUNC, 0666);
    struct path case_folder = trial->case_path;
    strrchr(case_folder.text, '/')[1] = '\0';
    if (log < 0 || dup2(log, STDOUT_FILENO) < 0 || dup2(log, STDERR_FILENO) < 0 ||
        freopen("/dev/null", "r", stdin) == NULL || chdir(case_folder.text) != 0) {
        return console_fail("cannot run the case: %s", strerror(errno));
    }
    alarm((unsigned)trial->settings->timeout_s);
    struct string_list arguments = list_arguments(trial, emit);
    if (arguments.out_of_memory) {
        return console_fail("out of memory");
    }
    /* Parsing reorders the list, so it is left for the process's end to free. */
    console_begin();
    return console_end(commands_run(trial->golden.command, (int)arguments.count, arguments.items));
}

/* Returns the status from waitpid(), or -1. */
static int run_command(const struct trial *trial, const char *emit)
{
    const pid_t child = fork();
    if (child == 0) {
        _exit((int)run_in_child(trial, emit));
    }
    int status = -1;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
        kill(child, SIGTERM);
    }
    return status;
}

static void add_last_log_line(const struct trial *trial)
{
    FILE *log = fopen(path_join(trial->folder.text, LOG_NAME).text, "r");
    char line[600] = "";
    while (log != NULL && fgets(line, sizeof line, log) != NULL) {
    }
    if (log != NULL) {
        fclose(log);
    }
    error_set(trial->detail, "%s%.*s\n", trial->detail->text, (int)strcspn(line, "\n"), line);
}

static enum outcome judge_status(const struct trial *trial, int status)
{
    if (status < 0) {
        error_set(trial->detail, "cannot start a process: %s\n", strerror(errno));
        return OUTCOME_BROKEN;
    }
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM) {
        error_set(trial->detail, "it took more than the %" PRIu64 " s of --timeout\n",
                  trial->settings->timeout_s);
        return OUTCOME_FAILED;
    }
    if (WIFSIGNALED(status)) {
        error_set(trial->detail, "it died: %s\n", strsignal(WTERMSIG(status)));
        return OUTCOME_FAILED;
    }
    if (WEXITSTATUS(status) == (int)trial->golden.status) {
        return OUTCOME_PASSED;
    }
    error_set(trial->detail, "the exit status is %d, not %d: ", WEXITSTATUS(status),
              (int)trial->golden.status);
    add_last_log_line(trial);
    return WEXITSTATUS(status) == EXIT_TROUBLE ? OUTCOME_BROKEN : OUTCOME_FAILED;
}

static enum outcome judge_record(const struct trial *trial, const struct golden_record *actual)
{
    const char *path = trial->expected_path.text;
    const bool recorded = access(path, F_OK) == 0;
    struct golden_record *expected = recorded ? golden_record_read(path, trial->detail) : NULL;
    const bool matches = expected != NULL && golden_record_matches(expected, actual, trial->detail);
    const bool unreadable = recorded && expected == NULL;
    golden_record_destroy(expected);
    if (matches) {
        return OUTCOME_PASSED;
    }
    if (trial->settings->update) {
        return golden_record_write(actual, path, trial->detail) ? OUTCOME_UPDATED : OUTCOME_BROKEN;
    }
    if (!recorded) {
        error_set(trial->detail, "there is no %s; --update records it\n", path);
    }
    return unreadable ? OUTCOME_BROKEN : OUTCOME_FAILED;
}

static void remove_output(const struct trial *trial)
{
    const struct path folder = trial->folder;
    struct error ignored;
    out_folder_clear(folder.text, CLEAR_ALL, &ignored);
    unlink(path_join(folder.text, LOG_NAME).text);
    unlink(path_join(folder.text, STEPS_NAME).text);
    rmdir(folder.text);
}

static enum outcome try_case(struct trial *trial)
{
    if (!prepare(trial)) {
        return OUTCOME_BROKEN;
    }
    const int status = run_command(trial, "hashes");
    enum outcome outcome = judge_status(trial, status);
    if (outcome == OUTCOME_PASSED) {
        struct golden_record *actual = golden_record_gather(trial->folder.text, trial->detail);
        outcome = actual != NULL ? judge_record(trial, actual) : OUTCOME_BROKEN;
        golden_record_destroy(actual);
    }
    if (outcome < OUTCOME_FAILED || console_interrupted()) {
        remove_output(trial);
    } else if (outcome == OUTCOME_FAILED) {
        /* Big files are written only now, which keeps passing cases quick. */
        if (WIFEXITED(status) && !console_interrupted()) {
            run_command(trial, "hashes,png,stream,trace");
        }
        error_set(trial->detail, "%sthe actual output is in %s\n", trial->detail->text,
                  trial->folder.text);
    }
    return outcome;
}

struct verdict golden_run(const struct golden_settings *settings, const char *name)
{
    struct verdict verdict = {0};
    struct trial trial = {.settings = settings,
                          .case_path = with_suffix(settings->cases, name, CASE_SUFFIX),
                          .expected_path = with_suffix(settings->cases, name, EXPECTED_SUFFIX),
                          .folder = path_join(settings->output, name),
                          .detail = &verdict.detail};
    /* One flat folder a case, so that none lies within another's. */
    for (char *slash = trial.folder.text + strlen(trial.folder.text) - strlen(name);
         (slash = strchr(slash, '/')) != NULL;) {
        *slash = '+';
    }
    verdict.outcome = try_case(&trial);
    golden_case_free(&trial.golden);
    free(trial.absolute_folder);
    return verdict;
}
