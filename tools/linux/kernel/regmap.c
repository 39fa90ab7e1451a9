/* regmap over I2C, with its cache, and the CCI helpers. */
#include "tools/linux/kernel/internal.h"

enum { CACHE_SIZE = 1 << 16, LARGEST_ADDRESS_BYTES = 8 };

struct regmap {
    struct i2c_client *client;
    struct regmap_config config;
    unsigned int address_bytes : 3;
    unsigned int value_bytes : 3;
    bool cache_only;
    bool bypass;
    bool dirty;
    bool was_reset; /* so the device holds its defaults */
    struct reg_sequence *patch;
    int patch_count;
    struct {
        u32 value;
        bool valid;
    } cache[];
};

struct regmap *devm_regmap_init_i2c(struct i2c_client *client, const struct regmap_config *config)
{
    if (config->reg_bits % 8 != 0 || !in_range(config->reg_bits, 8, 25) ||
        config->val_bits % 8 != 0 || !in_range(config->val_bits, 8, 25)) {
        return ERR_PTR(-EINVAL);
    }
    const size_t entries = config->cache_type != REGCACHE_NONE ? CACHE_SIZE : 0;
    struct regmap *map = devm_kzalloc(&client->dev, struct_size(map, cache, entries), GFP_KERNEL);
    if (map == NULL) {
        return ERR_PTR(-ENOMEM);
    }
    map->client = client;
    map->config = *config;
    map->config.reg_stride = max(config->reg_stride, 1);
    map->address_bytes = (size_t)config->reg_bits / 8;
    map->value_bytes = (size_t)config->val_bits / 8;
    if (config->reg_defaults != NULL) {
        map->config.reg_defaults =
            devm_kmemdup(&client->dev, config->reg_defaults,
                         config->num_reg_defaults * sizeof *config->reg_defaults, GFP_KERNEL);
    }
    /* A flat cache cannot tell what it has not seen from a zero. */
    for (size_t reg = 0; config->cache_type == REGCACHE_FLAT && reg < entries; reg++) {
        map->cache[reg].valid = reg <= config->max_register;
    }
    for (size_t i = 0; i < config->num_reg_defaults; i++) {
        if (config->reg_defaults[i].reg < entries) {
            map->cache[config->reg_defaults[i].reg].value = config->reg_defaults[i].def;
            map->cache[config->reg_defaults[i].reg].valid = true;
        }
    }
    return map;
}

struct device *regmap_get_device(struct regmap *map)
{
    return &map->client->dev;
}

static bool in_ranges(unsigned int reg, const struct regmap_range *ranges, unsigned int count)
{
    while (count > 0 && (reg < ranges[count - 1].range_min || reg > ranges[count - 1].range_max)) {
        count--;
    }
    return count > 0;
}

static bool is_listed(struct regmap *map, unsigned int reg,
                      bool (*ask)(struct device *dev, unsigned int reg),
                      const struct regmap_access_table *table, bool otherwise)
{
    if (ask != NULL) {
        return ask(&map->client->dev, reg);
    }
    return table == NULL ? otherwise
                         : !in_ranges(reg, table->no_ranges, table->n_no_ranges) &&
                               (table->n_yes_ranges == 0 ||
                                in_ranges(reg, table->yes_ranges, table->n_yes_ranges));
}

static bool may_access(struct regmap *map, unsigned int reg, bool write)
{
    const struct regmap_config *config = &map->config;
    return (config->max_register == 0 || reg <= config->max_register) &&
           is_listed(map, reg, write ? config->writeable_reg : config->readable_reg,
                     write ? config->wr_table : config->rd_table, true);
}

static bool is_volatile(struct regmap *map, unsigned int reg)
{
    return is_listed(map, reg, map->config.volatile_reg, map->config.volatile_table, false);
}

static bool is_cached(struct regmap *map, unsigned int reg)
{
    return map->config.cache_type != REGCACHE_NONE && !map->bypass && reg < CACHE_SIZE &&
           !is_volatile(map, reg);
}

static bool is_big_endian(enum regmap_endian endian)
{
    return endian == REGMAP_ENDIAN_NATIVE ? __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
                                          : endian != REGMAP_ENDIAN_LITTLE;
}

static unsigned int nth_register(const struct regmap *map, unsigned int first, size_t index)
{
    return first + (unsigned int)index * (unsigned int)map->config.reg_stride;
}

static void remember(struct regmap *map, unsigned int first, const u8 *bytes, size_t size)
{
    for (size_t i = 0; i < size / map->value_bytes; i++) {
        const unsigned int reg = nth_register(map, first, i);
        if (is_cached(map, reg)) {
            map->cache[reg].value =
                (u32)kernel_unpack(bytes + i * map->value_bytes, map->value_bytes,
                                   is_big_endian(map->config.val_format_endian));
            map->cache[reg].valid = true;
        }
    }
}

bool regcache_reg_cached(struct regmap *map, unsigned int reg)
{
    return is_cached(map, reg) && map->cache[reg].valid;
}

int regcache_drop_region(struct regmap *map, unsigned int first, unsigned int last)
{
    if (map->config.cache_type == REGCACHE_NONE || map->config.cache_type == REGCACHE_FLAT) {
        return -EINVAL;
    }
    for (unsigned int reg = first; reg <= last && reg < CACHE_SIZE; reg++) {
        map->cache[reg].valid = false;
    }
    return 0;
}

static int read_run(struct regmap *map, unsigned int reg, u8 *bytes, size_t size)
{
    if (reg % map->config.reg_stride != 0) {
        return -EINVAL;
    }
    if (regcache_reg_cached(map, reg)) {
        kernel_pack(map->cache[reg].value, bytes, size,
                    is_big_endian(map->config.val_format_endian));
        return 0;
    }
    if (map->cache_only || !may_access(map, reg, false)) {
        return map->cache_only ? -EBUSY : -EIO;
    }
    u8 address[LARGEST_ADDRESS_BYTES] = {0};
    kernel_pack(reg, address, map->address_bytes, is_big_endian(map->config.reg_format_endian));
    struct i2c_msg messages[] = {{map->client->addr, 0, (u16)map->address_bytes, address},
                                 {map->client->addr, I2C_M_RD, (u16)size, bytes}};
    const int result = i2c_transfer(map->client->adapter, messages, 2);
    remember(map, reg, bytes, result < 0 ? 0 : size);
    return min(result, 0);
}

static int write_run(struct regmap *map, unsigned int reg, const u8 *bytes, size_t size)
{
    const size_t count = size / map->value_bytes;
    if (reg % map->config.reg_stride != 0) {
        return -EINVAL;
    }
    for (size_t i = 0; i < count; i++) {
        if (!may_access(map, nth_register(map, reg, i), true)) {
            return -EIO;
        }
    }
    remember(map, reg, bytes, size);
    if (map->cache_only && !map->bypass) {
        map->dirty = true;
        return 0;
    }
    u8 *message = kmalloc(map->address_bytes + size, GFP_KERNEL);
    if (message == NULL) {
        return -ENOMEM;
    }
    kernel_pack(reg, message, map->address_bytes, is_big_endian(map->config.reg_format_endian));
    memcpy(message + map->address_bytes, bytes, size);
    const int result = i2c_master_send(map->client, message, (int)(map->address_bytes + size));
    kfree(message);
    if (result < 0 && !map->bypass) {
        regcache_drop_region(map, reg, nth_register(map, reg, count - 1));
    }
    return min(result, 0);
}

int regmap_raw_read(struct regmap *map, unsigned int reg, void *bytes, size_t size)
{
    bool singly = map->config.use_single_read;
    for (size_t i = 0; i < size / map->value_bytes; i++) {
        singly |= is_cached(map, nth_register(map, reg, i));
    }
    const size_t run = singly ? map->value_bytes : size;
    int result = size == 0 || size % map->value_bytes != 0 ? -EINVAL : 0;
    for (size_t i = 0; result == 0 && i * run < size; i++) {
        result = read_run(map, nth_register(map, reg, i), (u8 *)bytes + i * run, run);
    }
    return result;
}

int regmap_raw_write(struct regmap *map, unsigned int reg, const void *bytes, size_t size)
{
    const size_t run = map->config.use_single_write ? map->value_bytes : size;
    int result = size == 0 || size % map->value_bytes != 0 ? -EINVAL : 0;
    for (size_t i = 0; result == 0 && i * run < size; i++) {
        result = write_run(map, nth_register(map, reg, i), (const u8 *)bytes + i * run, run);
    }
    return result;
}

/* Between this machine's byte order and the device's, either way. */
static void reorder(const struct regmap *map, u8 *values, size_t count)
{
    for (size_t i = 0; i < count; i++, values += map->value_bytes) {
        kernel_pack(kernel_unpack(values, map->value_bytes, is_big_endian(REGMAP_ENDIAN_NATIVE)),
                    values, map->value_bytes, is_big_endian(map->config.val_format_endian));
    }
}

int regmap_bulk_read(struct regmap *map, unsigned int reg, void *values, size_t count)
{
    const int result = regmap_raw_read(map, reg, values, count * map->value_bytes);
    reorder(map, values, result == 0 ? count : 0);
    return result;
}

int regmap_bulk_write(struct regmap *map, unsigned int reg, const void *values, size_t count)
{
    u8 *bytes = kmemdup(values, count * map->value_bytes, GFP_KERNEL);
    if (bytes == NULL) {
        return -ENOMEM;
    }
    reorder(map, bytes, count);
    const int result = regmap_raw_write(map, reg, bytes, count * map->value_bytes);
    kfree(bytes);
    return result;
}

int regmap_read(struct regmap *map, unsigned int reg, unsigned int *value)
{
    u8 bytes[sizeof(u64)] = {0};
    const int result = read_run(map, reg, bytes, map->value_bytes);
    if (result == 0) {
        *value = (unsigned int)kernel_unpack(bytes, map->value_bytes,
                                             is_big_endian(map->config.val_format_endian));
    }
    return result;
}

int regmap_write(struct regmap *map, unsigned int reg, unsigned int value)
{
    u8 bytes[sizeof(u64)] = {0};
    kernel_pack(value, bytes, map->value_bytes, is_big_endian(map->config.val_format_endian));
    return write_run(map, reg, bytes, map->value_bytes);
}

int regmap_multi_reg_write(struct regmap *map, const struct reg_sequence *sequence, int count)
{
    int result = 0;
    for (int i = 0; result == 0 && i < count; i++) {
        result = regmap_write(map, sequence[i].reg, sequence[i].def);
        udelay(sequence[i].delay_us);
    }
    return result;
}

int regmap_multi_reg_write_bypassed(struct regmap *map, const struct reg_sequence *sequence,
                                    int count)
{
    const bool bypass = map->bypass;
    map->bypass = true;
    const int result = regmap_multi_reg_write(map, sequence, count);
    map->bypass = bypass;
    return result;
}

int regmap_register_patch(struct regmap *map, const struct reg_sequence *sequence, int count)
{
    struct reg_sequence *all =
        devm_kcalloc(&map->client->dev, map->patch_count + count, sizeof *all, GFP_KERNEL);
    if (all == NULL) {
        return -ENOMEM;
    }
    for (int i = 0; i < map->patch_count + count; i++) {
        all[i] = i < map->patch_count ? map->patch[i] : sequence[i - map->patch_count];
    }
    map->patch = all;
    map->patch_count += count;
    return regmap_multi_reg_write_bypassed(map, sequence, count);
}

int regmap_update_bits_base(struct regmap *map, unsigned int reg, unsigned int mask,
                            unsigned int value, bool *changed, bool async, bool force)
{
    unsigned int old = 0;
    int result = regmap_read(map, reg, &old);
    value = (old & ~mask) | (value & mask);
    const bool write = result == 0 && (force || value != old);
    result = write ? regmap_write(map, reg, value) : result;
    if (changed != NULL) {
        *changed = write && result == 0;
    }
    return result;
}

int regmap_test_bits(struct regmap *map, unsigned int reg, unsigned int bits)
{
    unsigned int value = 0;
    const int result = regmap_read(map, reg, &value);
    return result != 0 ? result : (value & bits) == bits;
}

static void check_modes(const struct regmap *map)
{
    if (map->cache_only && map->bypass) {
        kernel_report(DRIVER_WARN, "a regmap is both cache-only and bypassed.");
    }
}

void regcache_cache_only(struct regmap *map, bool enable)
{
    map->cache_only = enable;
    check_modes(map);
}

void regcache_cache_bypass(struct regmap *map, bool enable)
{
    map->bypass = enable;
    check_modes(map);
}

void regcache_mark_dirty(struct regmap *map)
{
    map->dirty = map->was_reset = true;
}

static bool needs_sync(struct regmap *map, unsigned int reg)
{
    if (!map->cache[reg].valid || is_volatile(map, reg) || !may_access(map, reg, true)) {
        return false;
    }
    for (size_t i = 0; map->was_reset && i < map->config.num_reg_defaults; i++) {
        if (map->config.reg_defaults[i].reg == reg) {
            return map->config.reg_defaults[i].def != map->cache[reg].value;
        }
    }
    return true;
}

int regcache_sync_region(struct regmap *map, unsigned int first, unsigned int last)
{
    if (map->config.cache_type == REGCACHE_NONE) {
        kernel_report(DRIVER_WARN, "a regmap with no cache_type is synchronised.");
        return -EINVAL;
    }
    int result = 0;
    for (unsigned int reg = first; map->dirty && result == 0 && reg <= last && reg < CACHE_SIZE;
         reg += map->config.reg_stride) {
        if (needs_sync(map, reg)) {
            const struct reg_sequence write = {reg, map->cache[reg].value, 0};
            result = regmap_multi_reg_write_bypassed(map, &write, 1);
        }
    }
    map->was_reset = false;
    return result;
}

int regcache_sync(struct regmap *map)
{
    int result =
        regmap_multi_reg_write_bypassed(map, map->patch, map->dirty ? map->patch_count : 0);
    result = result != 0 ? result : regcache_sync_region(map, 0, UINT_MAX);
    map->dirty &= result != 0;
    return result;
}

struct regmap *devm_cci_regmap_init_i2c(struct i2c_client *client, int address_bits)
{
    return devm_regmap_init_i2c(client,
                                &(struct regmap_config){.reg_bits = address_bits, .val_bits = 8});
}

static int cci_access(struct regmap *map, u32 reg, u64 *value, bool write, int *error)
{
    if (error != NULL && *error != 0) {
        return *error;
    }
    u8 bytes[CCI_REG_WIDTH_BYTES(CCI_REG_WIDTH_MASK)] = {0};
    const size_t size = CCI_REG_WIDTH_BYTES(reg);
    const bool big_endian = (reg & CCI_REG_LE) == 0;
    int result = -EINVAL;
    if (size == 0 || (size > 4 && size != 8)) {
        pr_err("register 0x%04x has no valid width; give it with CCI_REG8() or the like", reg);
    } else {
        kernel_pack(*value, bytes, size, big_endian);
        result = write ? regmap_raw_write(map, CCI_REG_ADDR(reg), bytes, size)
                       : regmap_raw_read(map, CCI_REG_ADDR(reg), bytes, size);
        *value = kernel_unpack(bytes, size, big_endian);
    }
    if (result != 0) {
        pr_err("%s register 0x%04x failed: %d", write ? "writing" : "reading", CCI_REG_ADDR(reg),
               result);
    }
    if (error != NULL) {
        *error = result;
    }
    return result;
}

int cci_read(struct regmap *map, u32 reg, u64 *value, int *error)
{
    *value = 0;
    return cci_access(map, reg, value, false, error);
}

int cci_write(struct regmap *map, u32 reg, u64 value, int *error)
{
    return cci_access(map, reg, &value, true, error);
}

int cci_update_bits(struct regmap *map, u32 reg, u64 mask, u64 value, int *error)
{
    u64 old = 0;
    const int result = cci_read(map, reg, &old, error);
    return result != 0 ? result : cci_write(map, reg, (old & ~mask) | (value & mask), error);
}

int cci_multi_reg_write(struct regmap *map, const struct cci_reg_sequence *sequence,
                        unsigned int count, int *error)
{
    int result = 0;
    for (unsigned int i = 0; result == 0 && i < count; i++) {
        result = cci_write(map, sequence[i].reg, sequence[i].val, error);
    }
    return result;
}
