/* The I2C core: binding the driver to its client, and transfers. */
#include "tools/linux/kernel/internal.h"

enum { ADDRESS_COUNT = 128, MAX_MESSAGES = 256 };

extern int (*const kernel_module_init)(void) __attribute__((weak));

static struct {
    struct i2c_driver *driver;
    struct i2c_adapter adapter;
    struct i2c_client client;
    char device_name[16];
    bool bound;
    bool other_chips[ADDRESS_COUNT];
} bus;

int i2c_add_driver(struct i2c_driver *driver)
{
    bus.driver = driver;
    return 0;
}

void i2c_del_driver(struct i2c_driver *driver)
{
    bus.driver = NULL;
}

static const char *without_vendor(const char *compatible)
{
    return strchr(compatible, ',') != NULL ? strchr(compatible, ',') + 1 : compatible;
}

static size_t likeness(const char *compatible)
{
    const char *part = without_vendor(compatible);
    size_t shared = 0;
    while (part[shared] != '\0' && part[shared] == kernel_host->model[shared]) {
        shared++;
    }
    return 2 * shared + (part[shared] == '\0');
}

/* The board's own, or else whichever of the driver's is most like the model's name. */
static const char *choose_compatible(void)
{
    const char *given = kernel_host->property(kernel_host, "compatible");
    const char *best = NULL;
    for (const struct of_device_id *id = bus.driver->driver.of_match_table;
         id != NULL && id->compatible[0] != '\0'; id++) {
        best = best == NULL || likeness(id->compatible) > likeness(best) ? id->compatible : best;
    }
    return given != NULL                  ? given
           : best != NULL                 ? best
           : bus.driver->id_table != NULL ? bus.driver->id_table->name
                                          : kernel_host->model;
}

static void create_client(void)
{
    struct i2c_client *client = &bus.client;
    const char *compatible = choose_compatible();
    bus.adapter = (struct i2c_adapter){.dev.kobj.name = "i2c-0", .name = "mirasim"};
    *client = (struct i2c_client){.adapter = &bus.adapter,
                                  .dev = {.kobj.name = bus.device_name,
                                          .parent = &bus.adapter.dev,
                                          .driver = &bus.driver->driver}};
    firmware_attach(&client->dev, compatible);
    device_property_read_u16(&client->dev, "reg", &client->addr);
    strscpy(client->name, without_vendor(compatible));
    snprintf(bus.device_name, sizeof bus.device_name, "0-%04x", client->addr);
    runtime_pm_reset(&client->dev);
}

static void release_device(const char *when)
{
    memory_release_managed();
    runtime_pm_report_leaks(when);
    runtime_pm_reset(&bus.client.dev);
    work_forget_all();
    if (subdev_registered() != NULL) {
        kernel_report(DRIVER_LEAK,
                      "the sub-device is still registered after %s. Call "
                      "v4l2_async_unregister_subdev().",
                      when);
        v4l2_async_unregister_subdev(subdev_registered());
    }
    supplies_report_left_on(when);
    memory_report_leaks(when);
    bus.bound = false;
}

int i2c_bind(void)
{
    int result = bus.driver == NULL && &kernel_module_init != NULL ? kernel_module_init() : 0;
    const struct i2c_driver *driver = bus.driver;
    if (result < 0 || driver == NULL || (driver->probe == NULL && driver->probe_new == NULL)) {
        return kernel_refuse(result < 0 ? result : -ENODEV,
                             "the module registers no I2C driver with a probe function");
    }
    create_client();
    const struct i2c_device_id *id = i2c_client_get_device_id(&bus.client);
    if (id == NULL && of_match_device(driver->driver.of_match_table, &bus.client.dev) == NULL) {
        return kernel_refuse(-ENODEV, "no entry of the driver's tables matches \"compatible\"");
    }
    result =
        driver->probe_new != NULL ? driver->probe_new(&bus.client) : driver->probe(&bus.client, id);
    if (result != 0) {
        release_device("the failed probe");
        return result < 0 ? result : kernel_refuse(-EINVAL, "it returned a positive number");
    }
    bus.bound = true;
    pm_request_idle(&bus.client.dev);
    return 0;
}

void i2c_unbind(void)
{
    if (subdev_registered() != NULL) {
        receiver_close(subdev_registered());
    }
    /* As the driver core does, which settles any suspend that is under way. */
    pm_runtime_get_sync(&bus.client.dev);
    pm_runtime_put_sync(&bus.client.dev);
    void (*remove_client)(struct i2c_client *) = bus.driver->remove;
    if (remove_client != NULL) {
        remove_client(&bus.client);
    }
    release_device("remove");
}

struct device *i2c_bound_device(void)
{
    return bus.bound ? &bus.client.dev : NULL;
}

const struct i2c_device_id *i2c_match_id(const struct i2c_device_id *table,
                                         const struct i2c_client *client)
{
    for (; table != NULL && table->name[0] != '\0'; table++) {
        if (strncmp(table->name, client->name, I2C_NAME_SIZE) == 0) {
            return table;
        }
    }
    return NULL;
}

const struct i2c_device_id *i2c_client_get_device_id(const struct i2c_client *client)
{
    return i2c_match_id(bus.driver->id_table, client);
}

const void *i2c_get_match_data(const struct i2c_client *client)
{
    const void *data = device_get_match_data(&client->dev);
    const struct i2c_device_id *id = i2c_client_get_device_id(client);
    return data == NULL && id != NULL ? (const void *)id->driver_data : data;
}

struct i2c_client *i2c_new_dummy_device(struct i2c_adapter *adapter, u16 address)
{
    if (address == 0 || address >= ADDRESS_COUNT) {
        return ERR_PTR(-EINVAL);
    }
    if (address == bus.client.addr || bus.other_chips[address]) {
        return ERR_PTR(-EBUSY);
    }
    struct i2c_client *client = kzalloc(sizeof *client, GFP_KERNEL);
    if (client == NULL) {
        return ERR_PTR(-ENOMEM);
    }
    *client = (struct i2c_client){
        .addr = address, .name = "dummy", .adapter = adapter, .dev.kobj.name = "dummy"};
    bus.other_chips[address] = true;
    return client;
}

void i2c_unregister_device(struct i2c_client *client)
{
    if (!IS_ERR_OR_NULL(client)) {
        bus.other_chips[client->addr % ADDRESS_COUNT] = false;
        kfree(client);
    }
}

static void unregister_managed(void *client)
{
    i2c_unregister_device(client);
}

struct i2c_client *devm_i2c_new_dummy_device(struct device *dev, struct i2c_adapter *adapter,
                                             u16 address)
{
    struct i2c_client *client = i2c_new_dummy_device(adapter, address);
    const int result = devm_add_action_or_reset(dev, unregister_managed, client);
    return result == 0 ? client : ERR_PTR(result);
}

/* Goes through copies, so that a bad buffer faults here, not in the midst of the simulation. */
int i2c_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
    if (count < 1 || count > MAX_MESSAGES) {
        return -EINVAL;
    }
    mirasim_i2c_message copies[MAX_MESSAGES] = {{0}};
    int result = 0;
    for (int i = 0; i < count; i++) {
        const struct i2c_msg *message = &messages[i];
        copies[i] = (mirasim_i2c_message){(u8)message->addr, message->flags & I2C_M_RD,
                                          message->len, kmemdup(message->buf, message->len, 0)};
        result = message->addr >= ADDRESS_COUNT ? -EINVAL : result;
    }
    if (result == 0) {
        result = kernel_host->transfer(kernel_host, copies, (size_t)count,
                                       bus.other_chips[copies[0].address]);
    }
    for (int i = 0; i < count; i++) {
        if (result == 0 && copies[i].read) {
            memcpy(messages[i].buf, copies[i].data, copies[i].size);
        }
        kfree(copies[i].data);
    }
    kernel_check_progress();
    return result == 0 ? count : result;
}

static int transfer_one(const struct i2c_client *client, u16 flags, const void *bytes, int size)
{
    struct i2c_msg message = {client->addr, flags, (u16)size, (u8 *)bytes};
    const int result = i2c_transfer(client->adapter, &message, 1);
    return result < 0 ? result : size;
}

int i2c_master_send(const struct i2c_client *client, const void *bytes, int size)
{
    return transfer_one(client, 0, bytes, size);
}

int i2c_master_recv(const struct i2c_client *client, void *bytes, int size)
{
    return transfer_one(client, I2C_M_RD, bytes, size);
}

s32 i2c_smbus_read_i2c_block_data(const struct i2c_client *client, u8 command, u8 size, u8 *bytes)
{
    struct i2c_msg messages[] = {{client->addr, 0, 1, &command},
                                 {client->addr, I2C_M_RD, min(size, I2C_SMBUS_BLOCK_MAX), bytes}};
    const int result = i2c_transfer(client->adapter, messages, 2);
    return result < 0 ? result : messages[1].len;
}

s32 i2c_smbus_write_i2c_block_data(const struct i2c_client *client, u8 command, u8 size,
                                   const u8 *bytes)
{
    u8 message[1 + I2C_SMBUS_BLOCK_MAX] = {command};
    size = min(size, I2C_SMBUS_BLOCK_MAX);
    memcpy(message + 1, bytes, size);
    return min(i2c_master_send(client, message, 1 + size), 0);
}

s32 i2c_smbus_read_byte(const struct i2c_client *client)
{
    u8 value = 0;
    const int result = i2c_master_recv(client, &value, 1);
    return result < 0 ? result : value;
}

s32 i2c_smbus_write_byte(const struct i2c_client *client, u8 value)
{
    return min(i2c_master_send(client, &value, 1), 0);
}

static s32 read_value(const struct i2c_client *client, u8 command, u8 size, bool big_endian)
{
    u8 bytes[2] = {0};
    const int result = i2c_smbus_read_i2c_block_data(client, command, size, bytes);
    return result < 0 ? result : (s32)kernel_unpack(bytes, size, big_endian);
}

s32 i2c_smbus_read_byte_data(const struct i2c_client *client, u8 command)
{
    return read_value(client, command, 1, false);
}

s32 i2c_smbus_read_word_data(const struct i2c_client *client, u8 command)
{
    return read_value(client, command, 2, false);
}

s32 i2c_smbus_read_word_swapped(const struct i2c_client *client, u8 command)
{
    return read_value(client, command, 2, true);
}

s32 i2c_smbus_write_byte_data(const struct i2c_client *client, u8 command, u8 value)
{
    return i2c_smbus_write_i2c_block_data(client, command, 1, &value);
}

s32 i2c_smbus_write_word_data(const struct i2c_client *client, u8 command, u16 value)
{
    return i2c_smbus_write_i2c_block_data(client, command, 2, (u8[]){(u8)value, value >> 8});
}

s32 i2c_smbus_write_word_swapped(const struct i2c_client *client, u8 command, u16 value)
{
    return i2c_smbus_write_word_data(client, command, swab16(value));
}
