/* I2C clients and drivers, and the regmap and CCI layers over them. */
#ifndef KERNEL_I2C_H
#define KERNEL_I2C_H

#include "device.h"

#include <linux/i2c.h>

#define I2C_NAME_SIZE 20
#define I2C_CLIENT_SCCB 0x9000
#define I2C_DRV_ACPI_WAIVE_D0_PROBE 1

struct i2c_adapter_quirks {
    u16 max_write_len;
    u16 max_read_len;
};

struct i2c_adapter {
    const struct i2c_adapter_quirks *quirks;
    struct device dev;
    int nr;
    char name[48];
};

struct i2c_client {
    unsigned short flags;
    unsigned short addr;
    char name[I2C_NAME_SIZE];
    struct i2c_adapter *adapter;
    struct device dev;
    int irq;
};

struct i2c_device_id {
    char name[I2C_NAME_SIZE];
    kernel_ulong_t driver_data;
};

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wstrict-prototypes"
struct i2c_driver {
    struct device_driver driver;
    const struct i2c_device_id *id_table;
    /* Without a prototype, as it took the id too until 6.3. It is always passed. */
    int (*probe)();
    int (*probe_new)(struct i2c_client *client);
    /* Untyped, as it returned an int until 6.1. */
    void *remove;
    void (*shutdown)(struct i2c_client *client);
    u32 flags;
};
#pragma GCC diagnostic pop

int i2c_add_driver(struct i2c_driver *driver);
void i2c_del_driver(struct i2c_driver *driver);
#define i2c_register_driver(module, driver) i2c_add_driver(driver)
#define module_i2c_driver(driver)                                                                  \
    static int kernel_add_driver(void)                                                             \
    {                                                                                              \
        return i2c_add_driver(&(driver));                                                          \
    }                                                                                              \
    module_init(kernel_add_driver)
#define builtin_i2c_driver module_i2c_driver

#define to_i2c_client(device) container_of(device, struct i2c_client, dev)
#define to_i2c_adapter(device) container_of(device, struct i2c_adapter, dev)
#define i2c_get_clientdata(client) dev_get_drvdata(&(client)->dev)
#define i2c_set_clientdata(client, data) dev_set_drvdata(&(client)->dev, data)
#define i2c_adapter_id(adapter) ((adapter)->nr)
#define i2c_check_functionality(adapter, functions) ((adapter) != NULL)
const struct i2c_device_id *i2c_match_id(const struct i2c_device_id *table,
                                         const struct i2c_client *client);
const struct i2c_device_id *i2c_client_get_device_id(const struct i2c_client *client);
const void *i2c_get_match_data(const struct i2c_client *client);

struct i2c_client *i2c_new_dummy_device(struct i2c_adapter *adapter, u16 address);
struct i2c_client *devm_i2c_new_dummy_device(struct device *dev, struct i2c_adapter *adapter,
                                             u16 address);
void i2c_unregister_device(struct i2c_client *client);

int i2c_transfer(struct i2c_adapter *adapter, struct i2c_msg *messages, int count);
int i2c_master_send(const struct i2c_client *client, const void *bytes, int size);
int i2c_master_recv(const struct i2c_client *client, void *bytes, int size);
#define __i2c_transfer i2c_transfer

s32 i2c_smbus_read_byte(const struct i2c_client *client);
s32 i2c_smbus_write_byte(const struct i2c_client *client, u8 value);
s32 i2c_smbus_read_byte_data(const struct i2c_client *client, u8 command);
s32 i2c_smbus_write_byte_data(const struct i2c_client *client, u8 command, u8 value);
s32 i2c_smbus_read_word_data(const struct i2c_client *client, u8 command);
s32 i2c_smbus_write_word_data(const struct i2c_client *client, u8 command, u16 value);
s32 i2c_smbus_read_word_swapped(const struct i2c_client *client, u8 command);
s32 i2c_smbus_write_word_swapped(const struct i2c_client *client, u8 command, u16 value);
s32 i2c_smbus_read_i2c_block_data(const struct i2c_client *client, u8 command, u8 size, u8 *bytes);
s32 i2c_smbus_write_i2c_block_data(const struct i2c_client *client, u8 command, u8 size,
                                   const u8 *bytes);

/* ---- regmap ---- */

struct regmap;

enum regcache_type { REGCACHE_NONE, REGCACHE_RBTREE, REGCACHE_FLAT, REGCACHE_MAPLE };

enum regmap_endian {
    REGMAP_ENDIAN_DEFAULT,
    REGMAP_ENDIAN_BIG,
    REGMAP_ENDIAN_LITTLE,
    REGMAP_ENDIAN_NATIVE
};

struct reg_default {
    unsigned int reg;
    unsigned int def;
};

struct reg_sequence {
    unsigned int reg;
    unsigned int def;
    unsigned int delay_us;
};

struct regmap_range {
    unsigned int range_min;
    unsigned int range_max;
};

/* clang-format off */
#define REG_SEQ(reg, value, delay_us) {reg, value, delay_us}
#define REG_SEQ0(reg, value) {reg, value, 0}
#define regmap_reg_range(first, last) {first, last}
/* clang-format on */

struct regmap_access_table {
    const struct regmap_range *yes_ranges;
    unsigned int n_yes_ranges;
    const struct regmap_range *no_ranges;
    unsigned int n_no_ranges;
};

struct regmap_config {
    const char *name;
    int reg_bits;
    int reg_stride;
    int val_bits;
    unsigned int max_register;
    bool (*writeable_reg)(struct device *dev, unsigned int reg);
    bool (*readable_reg)(struct device *dev, unsigned int reg);
    bool (*volatile_reg)(struct device *dev, unsigned int reg);
    bool (*precious_reg)(struct device *dev, unsigned int reg); /* for debugfs alone */
    const struct regmap_access_table *wr_table;
    const struct regmap_access_table *rd_table;
    const struct regmap_access_table *volatile_table;
    const struct reg_default *reg_defaults;
    unsigned int num_reg_defaults;
    enum regcache_type cache_type;
    enum regmap_endian reg_format_endian;
    enum regmap_endian val_format_endian;
    bool use_single_read;
    bool use_single_write;
    bool disable_locking;
};

struct regmap *devm_regmap_init_i2c(struct i2c_client *client, const struct regmap_config *config);
#define devm_regmap_init_sccb devm_regmap_init_i2c
#define regmap_init_i2c devm_regmap_init_i2c
#define regmap_exit(map) ((void)(map))
struct device *regmap_get_device(struct regmap *map);
int regmap_read(struct regmap *map, unsigned int reg, unsigned int *value);
int regmap_write(struct regmap *map, unsigned int reg, unsigned int value);
int regmap_raw_read(struct regmap *map, unsigned int reg, void *bytes, size_t size);
int regmap_raw_write(struct regmap *map, unsigned int reg, const void *bytes, size_t size);
int regmap_bulk_read(struct regmap *map, unsigned int reg, void *values, size_t count);
int regmap_bulk_write(struct regmap *map, unsigned int reg, const void *values, size_t count);
int regmap_multi_reg_write(struct regmap *map, const struct reg_sequence *sequence, int count);
int regmap_multi_reg_write_bypassed(struct regmap *map, const struct reg_sequence *sequence,
                                    int count);
int regmap_register_patch(struct regmap *map, const struct reg_sequence *sequence, int count);
int regmap_update_bits_base(struct regmap *map, unsigned int reg, unsigned int mask,
                            unsigned int value, bool *changed, bool async, bool force);
#define regmap_update_bits_check(...) regmap_update_bits_base(__VA_ARGS__, false, false)
#define regmap_update_bits(...) regmap_update_bits_base(__VA_ARGS__, NULL, false, false)
#define regmap_write_bits(...) regmap_update_bits_base(__VA_ARGS__, NULL, false, true)
#define regmap_set_bits(map, reg, bits) regmap_update_bits(map, reg, bits, UINT_MAX)
#define regmap_clear_bits(map, reg, bits) regmap_update_bits(map, reg, bits, 0)
#define regmap_assign_bits(map, reg, bits, set)                                                    \
    regmap_update_bits(map, reg, bits, (set) ? UINT_MAX : 0)
int regmap_test_bits(struct regmap *map, unsigned int reg, unsigned int bits);
#define regmap_read_poll_timeout(map, reg, value, condition, sleep_us, timeout_us)                 \
    ({                                                                                             \
        int failure_;                                                                              \
        const int expired_ = read_poll_timeout(regmap_read, failure_, failure_ || (condition),     \
                                               sleep_us, timeout_us, false, map, reg, &(value));   \
        failure_ != 0 ? failure_ : expired_;                                                       \
    })
void regcache_cache_only(struct regmap *map, bool enable);
void regcache_cache_bypass(struct regmap *map, bool enable);
void regcache_mark_dirty(struct regmap *map);
int regcache_sync(struct regmap *map);
int regcache_sync_region(struct regmap *map, unsigned int first, unsigned int last);
int regcache_drop_region(struct regmap *map, unsigned int first, unsigned int last);
bool regcache_reg_cached(struct regmap *map, unsigned int reg);

/* ---- CCI. A register is its address, its width in bytes and its byte order. ---- */

#define CCI_REG_ADDR_MASK 0xFFFFU
#define CCI_REG_WIDTH_SHIFT 16
#define CCI_REG_WIDTH_MASK 0xF0000U
#define CCI_REG_LE 0x100000U
#define CCI_REG_PRIVATE_SHIFT 28U
#define CCI_REG_PRIVATE_MASK 0xF0000000U
#define CCI_REG_ADDR(reg) ((reg)&CCI_REG_ADDR_MASK)
#define CCI_REG_WIDTH_BYTES(reg) (((reg)&CCI_REG_WIDTH_MASK) >> CCI_REG_WIDTH_SHIFT)
#define CCI_REG_WIDTH(reg) (CCI_REG_WIDTH_BYTES(reg) * 8)
#define CCI_REG8(address) (0x10000 | (address))
#define CCI_REG16(address) (0x20000 | (address))
#define CCI_REG24(address) (0x30000 | (address))
#define CCI_REG32(address) (0x40000 | (address))
#define CCI_REG64(address) (0x80000 | (address))
#define CCI_REG16_LE(address) (CCI_REG_LE | CCI_REG16(address))
#define CCI_REG24_LE(address) (CCI_REG_LE | CCI_REG24(address))
#define CCI_REG32_LE(address) (CCI_REG_LE | CCI_REG32(address))
#define CCI_REG64_LE(address) (CCI_REG_LE | CCI_REG64(address))

struct cci_reg_sequence {
    u32 reg;
    u64 val;
};

/* With an error already in *error, these do nothing and return it. It may be NULL. */
struct regmap *devm_cci_regmap_init_i2c(struct i2c_client *client, int address_bits);
int cci_read(struct regmap *map, u32 reg, u64 *value, int *error);
int cci_write(struct regmap *map, u32 reg, u64 value, int *error);
int cci_update_bits(struct regmap *map, u32 reg, u64 mask, u64 value, int *error);
int cci_multi_reg_write(struct regmap *map, const struct cci_reg_sequence *sequence,
                        unsigned int count, int *error);

#endif
