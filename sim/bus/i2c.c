#include "sim/bus/i2c.h"

#include "sim/core/clock.h"

/* SCL is low for three fifths of a period, which meets both standard and fast mode. */
enum { TICKS_A_PERIOD = 5, TICKS_LOW = 3, TICKS_DATA_HOLD = 1 };

struct transfer {
    struct i2c_bus *bus;
    struct clock ticks;
    uint64_t tick;
};

static void wait_ticks(struct transfer *transfer, uint32_t ticks)
{
    transfer->tick += ticks;
    timeline_run_until(transfer->bus->timeline, clock_time_ps(&transfer->ticks, transfer->tick));
}

/* One period, which ends with SCL high. */
static void clock_bit(struct transfer *transfer, bool level)
{
    signal_set(&transfer->bus->scl, 0);
    wait_ticks(transfer, TICKS_DATA_HOLD);
    signal_set(&transfer->bus->sda, level);
    wait_ticks(transfer, TICKS_LOW - TICKS_DATA_HOLD);
    signal_set(&transfer->bus->scl, 1);
    wait_ticks(transfer, TICKS_A_PERIOD - TICKS_LOW);
}

static void clock_byte(struct transfer *transfer, uint8_t byte)
{
    for (uint32_t mask = 0x80; mask != 0; mask >>= 1) {
        clock_bit(transfer, (byte & mask) != 0);
    }
}

static void send_start(struct transfer *transfer, bool repeated)
{
    if (repeated) {
        clock_bit(transfer, true);
    }
    wait_ticks(transfer, TICKS_LOW);
    signal_set(&transfer->bus->sda, 0);
    wait_ticks(transfer, TICKS_A_PERIOD - TICKS_LOW);
}

static void send_stop(struct transfer *transfer)
{
    clock_bit(transfer, false);
    signal_set(&transfer->bus->sda, 1);
}

static bool send_address(struct transfer *transfer, const mirasim_i2c_message *message)
{
    struct i2c_bus *bus = transfer->bus;
    clock_byte(transfer, (uint8_t)(message->address << 1 | message->read));
    uint32_t acknowledged = 0;
    for (struct i2c_target *target = bus->targets; target != NULL; target = target->next) {
        target->selected = target->select(target->context, message->address, message->read);
        acknowledged += target->selected;
    }
    bus->addressed(bus->context, message->address, message->read, acknowledged);
    clock_bit(transfer, acknowledged == 0);
    return acknowledged > 0;
}

static bool any_still_selected(const struct i2c_bus *bus)
{
    bool any = false;
    for (struct i2c_target *target = bus->targets; target != NULL; target = target->next) {
        target->selected = target->selected && target->responds(target->context);
        any = any || target->selected;
    }
    return any;
}

static bool write_byte(struct transfer *transfer, uint8_t byte)
{
    const struct i2c_bus *bus = transfer->bus;
    clock_byte(transfer, byte);
    const bool acknowledged = any_still_selected(bus);
    clock_bit(transfer, !acknowledged);
    for (struct i2c_target *target = bus->targets; target != NULL; target = target->next) {
        if (target->selected && target->responds(target->context)) {
            target->write(target->context, byte);
        }
    }
    return acknowledged;
}

static uint8_t read_byte(struct transfer *transfer, bool last)
{
    /* SDA is open drain: any target can pull a bit low. */
    uint8_t byte = 0xFF;
    for (struct i2c_target *target = transfer->bus->targets; target != NULL;
         target = target->next) {
        if (target->selected && target->responds(target->context)) {
            byte &= target->read(target->context);
        }
    }
    clock_byte(transfer, byte);
    clock_bit(transfer, last);
    return byte;
}

static bool send_message(struct transfer *transfer, const mirasim_i2c_message *message)
{
    if (!send_address(transfer, message)) {
        return false;
    }
    for (size_t i = 0; i < message->size; i++) {
        if (message->read) {
            message->data[i] = read_byte(transfer, i + 1 == message->size);
        } else if (!write_byte(transfer, message->data[i])) {
            return false;
        }
    }
    return true;
}

void i2c_attach(struct i2c_bus *bus, struct i2c_target *target)
{
    struct i2c_target **link = &bus->targets;
    while (*link != NULL) {
        link = &(*link)->next;
    }
    *link = target;
}

size_t i2c_transfer(struct i2c_bus *bus, const mirasim_i2c_message *messages, size_t count)
{
    struct transfer transfer = {
        .bus = bus,
        .ticks = {.hz = (uint64_t)bus->hz * TICKS_A_PERIOD, .origin_ps = bus->timeline->now_ps}};
    size_t done = 0;
    for (; done < count; done++) {
        send_start(&transfer, done > 0);
        if (!send_message(&transfer, &messages[done])) {
            break;
        }
    }
    send_stop(&transfer);
    return done;
}
