#include "sim/core/util.h"
#include "sim/io/quantity.h"
#include "sim/io/words.h"
#include "tools/cli/commands.h"
#include "tools/cli/setup.h"
#include "tools/cli/wording.h"

#include <inttypes.h>
#include <string.h>

struct regs {
    bool markdown;
    bool diagnostics;
    const char *filter; /* "" takes all */
};

static const struct option REGS_OPTIONS[] = {
    {"--diagnostics", NULL, NULL, NULL, offsetof(struct regs, diagnostics),
     "list what the sensor can report, instead of its registers"},
    {"--markdown", NULL, NULL, NULL, offsetof(struct regs, markdown), "print a Markdown page"},
    {0}};

static const char *const ACCESS_NAMES[] = {[MIRASIM_ACCESS_READ_WRITE] = "rw",
                                           [MIRASIM_ACCESS_READ_ONLY] = "ro",
                                           [MIRASIM_ACCESS_STROBE] = "strobe",
                                           [MIRASIM_ACCESS_WRITE_ONLY] = "wo"};
static const char *const SOURCE_NAMES[] = {[MIRASIM_SOURCE_DATASHEET] = "datasheet",
                                           [MIRASIM_SOURCE_DRIVER] = "driver",
                                           [MIRASIM_SOURCE_ASSUMED] = "assumed"};

static const char REGISTER_LEGEND[] =
    "A place is an address, or a range of addresses from the least significant byte to the most,\n"
    "and the bits that the field takes there. Access is `rw`, `ro` (read-only), or `strobe` (acts\n"
    "when written, and reads 0). The source is `datasheet`, `driver` (public vendor code or\n"
    "measurements) or `assumed`. Addresses that are not listed are plain storage.\n";

static const char DIAGNOSTIC_LEGEND[] = "An `error` means that data is lost or the part is at "
                                        "risk, a `warning` that the run is outside\n"
                                        "the datasheet's limits, and a `note` that it leans on "
                                        "assumed behaviour. Each is printed once;\n"
                                        "repeats are counted in `report.json`.\n";

static bool field_matches(const mirasim_field *field, const char *filter)
{
    uint64_t address = 0;
    if (slice_starts_with((struct slice){filter, strlen(filter)}, "0x") &&
        parse_integer(filter, &address)) {
        return address - field->address < field->byte_count;
    }
    return text_mentions(field->name, filter) || text_mentions(field->meaning, filter) ||
           word_is(filter, SOURCE_NAMES[field->source]);
}

static struct phrase describe_place(const mirasim_field *field)
{
    const unsigned first = field->address;
    const unsigned last = first + field->byte_count - 1U;
    char bytes[20];
    snprintf(bytes, sizeof bytes, first == last ? "0x%04X" : "0x%04X-0x%04X",
             field->big_endian ? last : first, field->big_endian ? first : last);
    struct phrase place;
    snprintf(place.text, sizeof place.text, field->bits == 1 ? "%s[%d]" : "%s[%d:%d]", bytes,
             field->shift + field->bits - 1, field->shift);
    return place;
}

static void print_cell(const char *text)
{
    putchar(' ');
    for (; text != NULL && *text != '\0'; text++) {
        if (strchr("|*<", *text) != NULL) {
            putchar('\\');
        }
        putchar(*text);
    }
    fputs(" |", stdout);
}

static void print_field(const struct regs *regs, const mirasim_field *field, int name_width)
{
    char reset[16];
    snprintf(reset, sizeof reset, field->reset_value < 10 ? "%" PRIu32 : "0x%02" PRIX32,
             field->reset_value);
    if (regs->markdown) {
        printf("| `%s` | `%s` | %s | %s | %s |", field->name, describe_place(field).text, reset,
               ACCESS_NAMES[field->access], SOURCE_NAMES[field->source]);
        print_cell(field->meaning);
        putchar('\n');
    } else {
        printf("%-*s  %-19s  %-8s  %-6s  %-9s  %s\n", name_width, field->name,
               describe_place(field).text, reset, ACCESS_NAMES[field->access],
               SOURCE_NAMES[field->source], field->meaning);
    }
}

static size_t print_fields(const struct regs *regs, const mirasim_model *model)
{
    const mirasim_field *field = NULL;
    int name_width = (int)strlen("Name");
    size_t count = 0;
    for (size_t i = 0; (field = mirasim_model_field_at(model, i)) != NULL; i++) {
        if (field_matches(field, regs->filter)) {
            name_width = MAX(name_width, (int)strlen(field->name));
            count++;
        }
    }
    if (count > 0 && regs->markdown) {
        puts("| Name | Place | Reset | Access | Source | Meaning |\n|---|---|---|---|---|---|");
    } else if (count > 0) {
        printf("%-*s  %-19s  %-8s  %-6s  %-9s  %s\n", name_width, "Name", "Place", "Reset",
               "Access", "Source", "Meaning");
    }
    for (size_t i = 0; (field = mirasim_model_field_at(model, i)) != NULL; i++) {
        if (field_matches(field, regs->filter)) {
            print_field(regs, field, name_width);
        }
    }
    return count;
}

static size_t print_rules(const struct regs *regs, const mirasim_model *model)
{
    const mirasim_rule *rule = NULL;
    size_t count = 0;
    for (size_t i = 0; (rule = mirasim_model_rule_at(model, i)) != NULL; i++) {
        const char *severity = wording_severity(rule->severity);
        if (!text_mentions(rule->id, regs->filter) && !text_mentions(rule->summary, regs->filter) &&
            !word_is(regs->filter, severity)) {
            continue;
        }
        if (regs->markdown) {
            fputs(count == 0 ? "| Id | Severity | Meaning | Reference |\n|---|---|---|---|\n" : "",
                  stdout);
            printf("| `%s` | %s |", rule->id, severity);
            print_cell(rule->summary);
            print_cell(rule->reference);
            putchar('\n');
        } else {
            printf("%-28s  %-7s  %s (%s)\n", rule->id, severity, rule->summary, rule->reference);
        }
        count++;
    }
    return count;
}

static size_t print_table(const struct regs *regs, const mirasim_model *model)
{
    return regs->diagnostics ? print_rules(regs, model) : print_fields(regs, model);
}

static void print_page_head(const struct regs *regs)
{
    printf("# %s\n\nGenerated by `mirasim regs%s --markdown`; do not edit.\n\n%s",
           regs->diagnostics ? "Diagnostics" : "Registers",
           regs->diagnostics ? " --diagnostics" : "",
           regs->diagnostics ? DIAGNOSTIC_LEGEND : REGISTER_LEGEND);
}

static bool same_tables(const mirasim_model *a, const mirasim_model *b)
{
    return b != NULL && mirasim_model_field_at(a, 0) == mirasim_model_field_at(b, 0) &&
           mirasim_model_rule_at(a, 0) == mirasim_model_rule_at(b, 0);
}

/* The variants of a sensor follow it in the catalog, and share its section. */
static void print_all_models(const struct regs *regs)
{
    for (size_t i = 0; mirasim_model_at(i) != NULL;) {
        const mirasim_model *model = mirasim_model_at(i);
        printf("%s%s",
               regs->markdown ? "\n## "
               : i > 0        ? "\n"
                              : "",
               mirasim_model_description(model)->name);
        for (i++; same_tables(model, mirasim_model_at(i)); i++) {
            printf(", %s", mirasim_model_description(mirasim_model_at(i))->name);
        }
        puts(regs->markdown ? "\n" : ":");
        print_table(regs, model);
    }
}

enum exit_status command_regs(int argc, char **argv)
{
    struct regs regs = {.filter = ""};
    const struct command_syntax syntax = {
        "regs",
        "SENSOR [FILTER] [OPTION...]",
        "Lists a sensor's register fields. FILTER is part of a name or a meaning, an address such\n"
        "as 0x100C, or a source: datasheet, driver or assumed. With an option, SENSOR may be left\n"
        "out to get all sensors.",
        {{REGS_OPTIONS, &regs}}};
    enum exit_status status = EXIT_DONE;
    if (!options_parse(&syntax, &argc, argv, &status)) {
        return status;
    }
    if (argc > 2 || (argc == 0 && !regs.markdown && !regs.diagnostics)) {
        return options_misused(&syntax, argc > 2 ? "regs takes one sensor and one filter"
                                                 : "name a sensor; 'mirasim list' shows them");
    }
    struct error error;
    const mirasim_model *model = argc > 0 ? setup_model(argv[0], &error) : NULL;
    if (argc > 0 && model == NULL) {
        return console_fail("%s", error.text);
    }
    regs.filter = argc > 1 ? argv[1] : "";
    if (regs.markdown) {
        print_page_head(&regs);
    }
    if (model == NULL) {
        print_all_models(&regs);
        return EXIT_DONE;
    }
    if (regs.markdown) {
        printf("\n## %s\n\n", mirasim_model_description(model)->name);
    }
    if (print_table(&regs, model) == 0) {
        console_warn("no %s of %s matches '%s'", regs.diagnostics ? "diagnostic" : "field", argv[0],
                     regs.filter);
        return EXIT_CHECK_FAILED;
    }
    return EXIT_DONE;
}
