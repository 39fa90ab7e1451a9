#include "mirasim/mirasim.h"
#include "tools/cli/commands.h"
#include "tools/cli/options.h"

static void print_entry(const mirasim_description *entry)
{
    printf("  %-16s %s\n", entry->name, entry->summary);
}

static void print_section(const char *title, const mirasim_description *(*entry_at)(size_t index))
{
    if (entry_at(0) != NULL) {
        printf("\n%s:\n", title);
    }
    for (size_t i = 0; entry_at(i) != NULL; i++) {
        print_entry(entry_at(i));
    }
}

static bool same_presets(const mirasim_model *a, const mirasim_model *b)
{
    return b != NULL && mirasim_model_preset_at(a, 0) == mirasim_model_preset_at(b, 0);
}

/* The variants of a sensor follow it in the catalog, and share its presets. */
static void print_presets(void)
{
    for (size_t i = 0; mirasim_model_at(i) != NULL;) {
        const mirasim_model *model = mirasim_model_at(i);
        printf("\nPresets of %s", mirasim_model_description(model)->name);
        for (i++; same_presets(model, mirasim_model_at(i)); i++) {
            printf(", %s", mirasim_model_description(mirasim_model_at(i))->name);
        }
        puts(":");
        for (size_t preset = 0; mirasim_model_preset_at(model, preset) != NULL; preset++) {
            print_entry(mirasim_model_preset_at(model, preset));
        }
    }
}

enum exit_status command_list(int argc, char **argv)
{
    const struct command_syntax syntax = {
        .name = "list",
        .operands = "",
        .description = "Lists the sensors, their presets, and the built-in boards and scenes."};
    enum exit_status status = EXIT_DONE;
    if (!options_parse(&syntax, &argc, argv, &status)) {
        return status;
    }
    if (argc > 0) {
        return options_misused(&syntax, "list takes no operand");
    }
    puts("Sensors:");
    for (size_t i = 0; mirasim_model_at(i) != NULL; i++) {
        print_entry(mirasim_model_description(mirasim_model_at(i)));
    }
    print_presets();
    print_section("Boards", mirasim_board_builtin_at);
    print_section("Scenes", mirasim_scene_at);
    return EXIT_DONE;
}
