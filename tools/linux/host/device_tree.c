/* The properties that a driver finds: the user's, the board file's, or else ones that fit. */
#include "tools/linux/host/driver.h"

#include "sim/core/util.h"
#include "sim/io/quantity.h"
#include "sim/io/words.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* Bindings give the nominal link frequency, such as 750 MHz for 748.8. */
enum { NOMINAL_STEP_HZ = 5000000 };

static const char *const FIXED_DEFAULTS[][2] = {{"rockchip,camera-module-index", "0"},
                                                {"rockchip,camera-module-facing", "back"},
                                                {"rockchip,camera-module-name", "mirasim"},
                                                {"rockchip,camera-module-lens-name", "default"}};

const char *device_tree_given(const mirasim_driver *driver, const char *name)
{
    const struct property_entry *entry = properties_find(driver->properties, name);
    return entry != NULL && !entry->removed ? entry->value : NULL;
}

static const char *default_for(mirasim_driver *driver, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(FIXED_DEFAULTS); i++) {
        if (strcmp(name, FIXED_DEFAULTS[i][0]) == 0) {
            return FIXED_DEFAULTS[i][1];
        }
    }
    char *text = driver->default_value;
    const mirasim_link *link = &driver->usual_link;
    if (strcmp(name, "reg") == 0) {
        sprintf(text, "%u", mirasim_sensor_i2c_address(driver->sensor));
    } else if (strcmp(name, "clock-frequency") == 0) {
        sprintf(text, "%u", driver->clock_hz);
    } else if (strcmp(name, "data-lanes") == 0 && link->lanes > 0) {
        sprintf(text, "%.*s", (int)(2 * link->lanes - 1), "1,2,3,4,5,6,7,8");
    } else if (strcmp(name, "link-frequencies") == 0 && link->lanes > 0) {
        sprintf(text, "%" PRIu64,
                (link->lane_bps + NOMINAL_STEP_HZ) / 2 / NOMINAL_STEP_HZ * NOMINAL_STEP_HZ);
    } else {
        return NULL;
    }
    return text;
}

static const char *property(struct module_host *host, const char *name)
{
    mirasim_driver *driver = driver_of(host);
    driver->seen.read_lanes |= strcmp(name, "data-lanes") == 0;
    return properties_find(driver->properties, name) != NULL ? device_tree_given(driver, name)
                                                             : default_for(driver, name);
}

static int parse_numbers(const char *text, uint64_t *numbers)
{
    struct slice rest = {text, strlen(text)};
    struct error unused;
    int count = 0;
    for (struct word word; next_word(&rest, ",<>", &word); count++) {
        if (count == MAX_PROPERTY_NUMBERS ||
            !(parse_integer(word.text, &numbers[count]) ||
              parse_quantity(word.text, QUANTITY_CLOCK, &numbers[count], &unused))) {
            return -1;
        }
    }
    return count;
}

static int property_numbers(struct module_host *host, const char *name, uint64_t *numbers)
{
    const char *text = property(host, name);
    return text != NULL ? parse_numbers(text, numbers) : -1;
}

int mirasim_driver_set_property(mirasim_driver *driver, const char *name, const char *value)
{
    struct error *error = driver->board->error;
    uint64_t numbers[MAX_PROPERTY_NUMBERS];
    if (name != NULL && value != NULL &&
        word_is(name, "reg clock-frequency data-lanes link-frequencies") &&
        parse_numbers(value, numbers) <= 0) {
        error_set(error, "the property %s takes numbers, not '%.100s'", name, value);
        return -EINVAL;
    }
    if (name == NULL || name[0] == '\0' || !properties_set(&driver->properties, name, value)) {
        error_set(error, "a property's name takes 1 to %d bytes, and its value up to %d",
                  PROPERTY_NAME_SIZE - 1, PROPERTY_VALUE_SIZE - 1);
        return -EINVAL;
    }
    return 0;
}

static void note_link(void *user, mirasim_sensor *sensor, const mirasim_frame *frame)
{
    (void)sensor;
    *(mirasim_link *)user = *frame->link;
}

/* That of the default preset, on a board of its own. */
static void find_usual_link(mirasim_driver *driver)
{
    mirasim_board *board = mirasim_board_create();
    mirasim_sensor *twin = NULL;
    if (board != NULL &&
        mirasim_board_add_sensor(board, driver->host.model, NULL, &twin) == MIRASIM_OK) {
        mirasim_sensor_on_frame(twin, false, note_link, &driver->usual_link);
        mirasim_sensor_power_up(twin, 0);
        mirasim_sensor_apply_preset(twin, NULL);
        mirasim_sensor_start(twin);
        mirasim_sensor_wait_frames(twin, 1);
    }
    mirasim_board_destroy(board);
}

bool device_tree_init(mirasim_driver *driver)
{
    driver->host.property = property;
    driver->host.property_numbers = property_numbers;
    find_usual_link(driver);
    for (const struct property_entry *entry = driver->sensor->properties; entry != NULL;
         entry = entry->next) {
        if (mirasim_driver_set_property(driver, entry->name,
                                        entry->removed ? NULL : entry->value) != 0) {
            return false;
        }
    }
    return true;
}
