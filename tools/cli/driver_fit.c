#include "tools/cli/driver_fit.h"

#include "sim/core/util.h"

#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_TRIALS = 200, TRIAL_CPU_S = 2 };

/* What differs from the default board; 0 where nothing does. */
struct fit {
    uint64_t clock_hz;
    uint64_t link_hz;
    uint64_t lanes;
    uint64_t noncontinuous;
    uint64_t inverted_lines; /* a mask */
};

struct trial {
    struct fit fit;
    bool probed;
    struct error missing_control; /* empty if there is none */
    struct observations seen;
};

struct search {
    mirasim_driver *driver;
    const struct driver_settings *settings;
    struct fit queue[MAX_TRIALS];
    size_t count;
    struct observations lines; /* with the polarities that the default board gives them */
};

static bool sensor_accepts_clock(const mirasim_driver *driver, uint32_t hz)
{
    mirasim_board *board = mirasim_board_create();
    mirasim_sensor *twin = NULL;
    const bool accepts = board != NULL &&
                         mirasim_board_add_sensor(board, driver->host.model, NULL, &twin) == 0 &&
                         mirasim_sensor_power_up(twin, hz) == MIRASIM_OK &&
                         mirasim_board_diagnostic_at(board, 0) == NULL;
    mirasim_board_destroy(board);
    return accepts;
}

static void set(mirasim_driver *driver, struct error *options, const char *name, const char *value)
{
    mirasim_driver_set_property(driver, name, value);
    error_set(options, "%s --prop %s%s%s", options->text, name, value[0] != '\0' ? "=" : "", value);
}

/* Returns the options that would do the same. */
static struct error apply(const struct search *search, const struct fit *fit)
{
    mirasim_driver *driver = search->driver;
    struct error options = {""};
    char text[PROPERTY_NAME_SIZE];
    snprintf(text, sizeof text, "%" PRIu64, fit->clock_hz);
    if (fit->clock_hz != 0 && !driver->clock_fixed &&
        sensor_accepts_clock(driver, (uint32_t)fit->clock_hz)) {
        mirasim_driver_set_clock_hz(driver, (uint32_t)fit->clock_hz);
        error_set(&options, " --clock %.9gMHz", (double)fit->clock_hz / 1e6);
    } else if (fit->clock_hz != 0) {
        set(driver, &options, "clock-frequency", text);
    }
    if (fit->link_hz != 0) {
        snprintf(text, sizeof text, "%" PRIu64, fit->link_hz);
        set(driver, &options, "link-frequencies", text);
    }
    if (fit->lanes != 0) {
        snprintf(text, sizeof text, "%.*s", (int)(2 * fit->lanes - 1), "1,2,3,4");
        set(driver, &options, "data-lanes", text);
    }
    if (fit->noncontinuous) {
        set(driver, &options, "clock-noncontinuous", "");
    }
    for (size_t i = 0; i < MAX_LINES; i++) {
        const struct gpio_line *line = &search->lines.lines[i];
        if (fit->inverted_lines >> i & 1) {
            snprintf(text, sizeof text, "%s-gpios", line->name);
            set(driver, &options, text, line->active_low ? "active-high" : "active-low");
        }
    }
    return options;
}

/* On a copy of the board, without the faults that were asked for. False if the driver died. */
static bool run_trial(const struct search *search, struct trial *trial)
{
    int ends[2];
    if (pipe(ends) != 0) {
        return false;
    }
    const pid_t child = fork();
    if (child == 0) {
        mirasim_driver *driver = search->driver;
        dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
        setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value = {TRIAL_CPU_S, 0}}, NULL);
        mirasim_sensor_set_fault(driver->sensor, MIRASIM_FAULT_ABSENT, false);
        mirasim_sensor_set_fault(driver->sensor, MIRASIM_FAULT_PLL_LOCK, false);
        apply(search, &trial->fit);
        trial->probed = mirasim_driver_probe(driver) == 0;
        for (size_t i = 0; trial->probed && i < search->settings->change_count; i++) {
            if (mirasim_driver_find_control(driver, search->settings->changes[i].name) == NULL) {
                error_set(&trial->missing_control, "%s", mirasim_board_error(driver->board));
            }
        }
        /* Some first speak to the sensor when they start it. */
        if (trial->probed && driver->seen.transfers == 0) {
            mirasim_driver_start(driver);
        }
        trial->seen = driver->seen;
        _exit(write(ends[1], trial, sizeof *trial) != sizeof *trial);
    }
    close(ends[1]);
    const bool told = child > 0 && read(ends[0], trial, sizeof *trial) == sizeof *trial;
    close(ends[0]);
    if (child > 0) {
        waitpid(child, NULL, 0);
    }
    return told;
}

/* Queues the fit with one member changed, unless the user has set that property. */
static void propose(struct search *search, struct fit fit, size_t member, uint64_t value,
                    const char *property)
{
    memcpy((char *)&fit + member, &value, sizeof value);
    bool known = properties_find(search->driver->properties, property) != NULL;
    for (size_t i = 0; i < search->count; i++) {
        known |= memcmp(&search->queue[i], &fit, sizeof fit) == 0;
    }
    if (!known && search->count < MAX_TRIALS) {
        search->queue[search->count++] = fit;
    }
}

#define PROPOSE(member, value, property)                                                           \
    propose(search, trial->fit, offsetof(struct fit, member), value, property)

static void propose_next(struct search *search, const struct trial *trial)
{
    const struct observations *seen = &trial->seen;
    uint64_t inverted = 0;
    for (size_t i = 0; trial->fit.inverted_lines == 0 && i < seen->line_count; i++) {
        const struct gpio_line *line = &seen->lines[i];
        char key[PROPERTY_NAME_SIZE];
        snprintf(key, sizeof key, "%s-gpios", line->name);
        search->lines.lines[i] = *line;
        if (line->held_reset_at_first_transfer && line->levels_seen[!line->level] &&
            device_tree_given(search->driver, key) == NULL) {
            inverted |= UINT64_C(1) << i;
        }
    }
    if (inverted != 0) {
        PROPOSE(inverted_lines, inverted, "");
    }
    for (size_t i = 0; !trial->probed && i < MAX_WISHES; i++) {
        if (seen->wishes[WISH_CLOCK][i] != 0) {
            PROPOSE(clock_hz, seen->wishes[WISH_CLOCK][i], "clock-frequency");
        }
        if (seen->wishes[WISH_LINK_FREQUENCY][i] != 0) {
            PROPOSE(link_hz, seen->wishes[WISH_LINK_FREQUENCY][i], "link-frequencies");
        }
    }
    if (!trial->probed && seen->read_lanes) {
        PROPOSE(noncontinuous, 1, "clock-noncontinuous");
        for (uint64_t lanes = 1; lanes <= 4; lanes *= 2) {
            PROPOSE(lanes, lanes, "data-lanes");
        }
    }
}

static int progress_of(const struct trial *trial)
{
    return 4 * trial->probed + 2 * (trial->seen.acknowledged > 0) + (trial->seen.transfers > 0);
}

/* Breadth first, so that the fit with the fewest changes wins. */
bool driver_fit(mirasim_driver *driver, const struct driver_settings *settings, struct error *error)
{
    struct search search = {.driver = driver, .settings = settings, .count = 1};
    struct trial best = {0};
    for (size_t i = 0; i < search.count && !(best.probed && best.seen.acknowledged > 0); i++) {
        struct trial trial = {.fit = search.queue[i]};
        if (!run_trial(&search, &trial)) {
            /* The real probe then shows the crash. */
            best = trial;
            break;
        }
        best = progress_of(&trial) > progress_of(&best) ? trial : best;
        propose_next(&search, &trial);
    }
    if (best.missing_control.text[0] != '\0') {
        return error_set(error, "%s", best.missing_control.text);
    }
    const struct error options = apply(&search, &best.fit);
    if (options.text[0] != '\0') {
        driver_report(driver, DRIVER_BOARD, "the driver refuses the default board, so it gets%s",
                      options.text);
    }
    if (best.fit.clock_hz != 0 && best.fit.clock_hz != driver->clock_hz) {
        driver_report(driver, DRIVER_CLOCK,
                      "the driver insists on a clock of %.9g MHz. It is told so, while the sensor "
                      "gets %.9g MHz.",
                      (double)best.fit.clock_hz / 1e6, driver->clock_hz / 1e6);
    }
    return true;
}
