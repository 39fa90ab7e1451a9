#include "tools/cli/driver_build.h"

#include "sim/core/name_list.h"
#include "sim/core/util.h"
#include "sim/io/output_file.h"
#include "tools/cli/resources.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_WORDS = 512, OUTPUT_SIZE = 1 << 15 };

struct command_line {
    const char *words[MAX_WORDS + 1];
    size_t count;
    char text[8192];
    size_t used;
    bool too_long;
};

static void add(struct command_line *line, const char *word)
{
    line->too_long |= line->count == MAX_WORDS;
    if (!line->too_long) {
        line->words[line->count++] = word;
    }
}

/* Split at blanks, and never seen by a shell. */
static void add_words(struct command_line *line, const char *text)
{
    line->too_long |= strlen(text) >= sizeof line->text - line->used;
    if (!line->too_long) {
        char *rest = memcpy(line->text + line->used, text, strlen(text) + 1);
        line->used += strlen(text) + 1;
        for (const char *word; (word = strtok_r(rest, " \t\n", &rest)) != NULL;) {
            add(line, word);
        }
    }
}

/* A compiler would take a name that begins with one of these for an option. */
static void add_source(struct command_line *line, const char *path)
{
    if (path[0] != '-' && path[0] != '@') {
        add(line, path);
        return;
    }
    const size_t size = strlen(path) + sizeof "./";
    line->too_long |= size > sizeof line->text - line->used;
    if (!line->too_long) {
        snprintf(line->text + line->used, size, "./%s", path);
        add(line, line->text + line->used);
        line->used += size;
    }
}

static const char *compiler(void)
{
    const char *name = getenv("CC");
    return name != NULL && name[strspn(name, " \t\n")] != '\0' ? name : "cc";
}

bool driver_run_tool(const char *const *command, char *output, size_t size)
{
    FILE *log = tmpfile();
    const pid_t child = log != NULL ? fork() : -1;
    if (child == 0) {
        dup2(fileno(log), STDOUT_FILENO);
        dup2(fileno(log), STDERR_FILENO);
        setenv("LC_ALL", "C", 1);
        unsetenv("LD_PRELOAD");
        execvp(command[0], (char *const *)command);
        dprintf(STDERR_FILENO, "cannot run %s: %s\n", command[0], strerror(errno));
        _exit(EXIT_TROUBLE);
    }
    int status = -1;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    output[0] = '\0';
    if (log != NULL) {
        rewind(log);
        output[fread(output, 1, size - 1, log)] = '\0';
        fclose(log);
    }
    return status == 0;
}

/* The names that gcc or clang missed. */
static struct name_list missing_names(const char *output)
{
    static const char *const FORMS[][2] = {
        {"declaration of function '", "'"}, {"undeclared function '", "'"},
        {"undeclared identifier '", "'"},   {"unknown type name '", "'"},
        {"no member named '", "'"},         {"error: '", "' undeclared"},
        {"fatal error: ", ": No such"},     {"fatal error: '", "' file not found"}};
    struct name_list names = {0};
    for (size_t i = 0; i < COUNT_OF(FORMS); i++) {
        for (const char *at = output; (at = strstr(at, FORMS[i][0])) != NULL;) {
            at += strlen(FORMS[i][0]);
            const size_t size = strcspn(at, "':\n");
            char name[80];
            snprintf(name, sizeof name, "%.*s", (int)size, at);
            if (strncmp(at + size, FORMS[i][1], strlen(FORMS[i][1])) == 0 &&
                strstr(names.text, name) == NULL) {
                name_list_add(&names, name);
            }
        }
    }
    return names;
}

static bool compile(const struct command_line *line, const char *source, bool verbose,
                    struct error *error)
{
    if (line->too_long) {
        return error_set(error, "the compiler's command line is too long");
    }
    char output[OUTPUT_SIZE];
    const bool compiled = driver_run_tool(line->words, output, sizeof output);
    fputs(!compiled || verbose ? output : "", stderr);
    const struct name_list missing = missing_names(output);
    return compiled ||
           error_set(error, "%s does not compile%s%s", source,
                     missing.text[0] != '\0' ? "; neither it nor mirasim's kernel has " : "",
                     missing.text);
}

static bool make_folder(struct driver_build *build, struct error *error)
{
    const char *parent = temporary_folder();
    struct path folder = path_join(parent, "mirasim-XXXXXX");
    if (mkdtemp(folder.text) == NULL) {
        return error_set(error, "cannot make a folder in %s: %s", parent, strerror(errno));
    }
    build->folder = folder;
    build->module = path_join(folder.text, "driver.so");
    return true;
}

bool driver_build_run(struct driver_build *build, const struct driver_settings *settings,
                      char *const *sources, size_t count, struct error *error)
{
    for (size_t i = 0; i < count; i++) {
        const char *extension = strrchr(sources[i], '.');
        if (access(sources[i], R_OK) != 0) {
            return error_set(error, "cannot read %s: %s", sources[i], strerror(errno));
        }
        struct stat status;
        if (stat(sources[i], &status) == 0 && S_ISDIR(status.st_mode)) {
            return error_set(error, "%s is a folder; name the driver's source files", sources[i]);
        }
        if (count == 1 && extension != NULL && strcmp(extension, ".so") == 0) {
            snprintf(build->module.text, sizeof build->module.text, "%s", sources[0]);
            return true;
        }
    }
    struct path kit;
    if (!resource_find("linux-kit", &kit, error) || !make_folder(build, error)) {
        return false;
    }
    const struct path headers = path_join(kit.text, "include");
    const struct path kernel = path_join(kit.text, "libkernel.a");
    char flags[sizeof kit.text + 1];
    snprintf(flags, sizeof flags, "@%s", path_join(kit.text, "flags.txt").text);
    struct command_line line = {0};
    add_words(&line, compiler());
    /* Where the compiler can, as in most kernels, locals start as zeros. */
    const size_t compiler_words = line.count;
    char output[OUTPUT_SIZE];
    add_words(&line, "-ftrivial-auto-var-init=zero -fsyntax-only -xc /dev/null");
    line.count = compiler_words + driver_run_tool(line.words, output, sizeof output);
    add_words(&line, "-shared -fPIC -g -O0 -Wl,-u,mirasim_module_entry");
    add_words(&line, settings->sanitize ? "-fsanitize=address,undefined -fno-sanitize-recover=all "
                                          "-fno-sanitize=shift-base,alignment"
                                        : "");
    add(&line, flags);
    add_words(&line, settings->compiler_flags != NULL ? settings->compiler_flags : "");
    add(&line, "-I");
    add(&line, headers.text);
    add(&line, "-o");
    add(&line, build->module.text);
    add(&line, "-xc");
    for (size_t i = 0; i < count; i++) {
        add_source(&line, sources[i]);
    }
    add(&line, "-xnone");
    add(&line, kernel.text);
    return compile(&line, sources[0], settings->verbose, error);
}

void driver_build_remove(const struct driver_build *build)
{
    if (build->folder.text[0] != '\0') {
        unlink(build->module.text);
        rmdir(build->folder.text);
    }
}

bool driver_build_load_sanitizer(char *const *arguments, struct error *error)
{
    static const char TRIED[] = "MIRASIM_SANITIZER_LOADED";
    if (dlsym(dlopen(NULL, RTLD_LAZY), "__asan_init") != NULL) {
        return true;
    }
    struct command_line line = {0};
    struct path library;
    add_words(&line, compiler());
    add(&line, "-print-file-name=libasan.so");
    if (getenv(TRIED) != NULL || line.too_long ||
        !driver_run_tool(line.words, library.text, sizeof library.text) || library.text[0] != '/') {
        return error_set(error, "--sanitize needs gcc and its libasan.so");
    }
    library.text[strcspn(library.text, "\n")] = '\0';
    line = (struct command_line){.words = {"mirasim", "driver"}, .count = 2};
    for (; *arguments != NULL; arguments++) {
        add(&line, *arguments);
    }
    if (line.too_long) {
        return error_set(error, "--sanitize takes up to %d arguments", MAX_WORDS - 2);
    }
    setenv(TRIED, "1", 1);
    setenv("LD_PRELOAD", library.text, 1);
    execv("/proc/self/exe", (char *const *)line.words);
    return error_set(error, "cannot start again with the sanitizer: %s", strerror(errno));
}
