/* Devices, their log, and the resources that end with them. */
#ifndef KERNEL_DEVICE_H
#define KERNEL_DEVICE_H

#include "scheduling.h"

struct device;

struct fwnode_handle {
    struct device *dev;
};

struct device_node {
    const char *name;
    const char *full_name;
    struct device_node *parent;
    struct fwnode_handle fwnode;
};

struct of_device_id {
    char name[32];
    char type[32];
    char compatible[128];
    const void *data;
};

struct acpi_device_id {
    char id[16];
    kernel_ulong_t driver_data;
};

struct dev_pm_ops {
    int (*suspend)(struct device *dev);
    int (*resume)(struct device *dev);
    int (*suspend_late)(struct device *dev);
    int (*resume_early)(struct device *dev);
    int (*suspend_noirq)(struct device *dev);
    int (*resume_noirq)(struct device *dev);
    int (*runtime_suspend)(struct device *dev);
    int (*runtime_resume)(struct device *dev);
    int (*runtime_idle)(struct device *dev);
};

enum probe_type { PROBE_DEFAULT_STRATEGY, PROBE_PREFER_ASYNCHRONOUS, PROBE_FORCE_SYNCHRONOUS };

struct device_driver {
    const char *name;
    struct module *owner;
    const struct of_device_id *of_match_table;
    const struct acpi_device_id *acpi_match_table;
    const struct dev_pm_ops *pm;
    const struct attribute_group **dev_groups;
    enum probe_type probe_type;
    bool suppress_bind_attrs;
};

struct kobject {
    const char *name;
};

struct device {
    struct kobject kobj;
    struct device *parent;
    struct device_driver *driver;
    struct device_node *of_node;
    struct fwnode_handle *fwnode;
    void *platform_data;
    void *driver_data;
};

#define of_match_ptr(table) (table)
#define ACPI_PTR(table) NULL
#define ACPI_COMPANION(dev) NULL
#define has_acpi_companion(dev) false
#define is_acpi_node(node) false
#define acpi_dev_state_d0(dev) true

#define kobj_to_dev(object) container_of(object, struct device, kobj)
#define dev_name(dev) ((dev)->kobj.name)
#define dev_driver_string(dev) ((dev)->driver->name)
#define dev_get_platdata(dev) ((dev)->platform_data)
#define dev_get_drvdata(dev) ((dev)->driver_data)
#define dev_set_drvdata(dev, data) ((void)((dev)->driver_data = (data)))

void dev_printk(const char *level, const struct device *dev, const char *format, ...);
int dev_err_probe(const struct device *dev, int error, const char *format, ...);
#define dev_crit(...) dev_printk(KERN_CRIT, __VA_ARGS__)
#define dev_err(...) dev_printk(KERN_ERR, __VA_ARGS__)
#define dev_warn(...) dev_printk(KERN_WARNING, __VA_ARGS__)
#define dev_notice(...) dev_printk(KERN_NOTICE, __VA_ARGS__)
#define dev_info(...) dev_printk(KERN_INFO, __VA_ARGS__)
#define dev_dbg(...) dev_printk(KERN_DEBUG, __VA_ARGS__)
#define dev_vdbg dev_dbg
#define dev_err_once dev_err
#define dev_warn_once dev_warn
#define dev_info_once dev_info
#define dev_dbg_once dev_dbg
#define dev_err_ratelimited dev_err
#define dev_warn_ratelimited dev_warn
#define dev_info_ratelimited dev_info
#define dev_dbg_ratelimited dev_dbg
#define dev_warn_probe dev_err_probe
#define dev_err_ptr_probe(...) ERR_PTR(dev_err_probe(__VA_ARGS__))

int devm_add_action_or_reset(struct device *dev, void (*action)(void *data), void *data);
void *devm_kmalloc_array(struct device *dev, size_t count, size_t size, gfp_t flags);
void *devm_kmemdup(struct device *dev, const void *data, size_t size, gfp_t flags);
void devm_kfree(struct device *dev, const void *memory);
#define devm_add_action devm_add_action_or_reset
#define devm_kmalloc(dev, size, flags) devm_kmalloc_array(dev, 1, size, flags)
#define devm_kcalloc(dev, count, size, flags)                                                      \
    devm_kmalloc_array(dev, count, size, (flags) | __GFP_ZERO)
#define devm_kzalloc(dev, size, flags) devm_kcalloc(dev, 1, size, flags)
#define devm_kstrdup(dev, text, flags) devm_kmemdup(dev, text, strlen(text) + 1, flags)

/* ---- There is no firmware to load. ---- */

struct firmware {
    size_t size;
    const u8 *data;
};

int request_firmware(const struct firmware **firmware, const char *name, struct device *dev);
#define release_firmware(firmware) ((void)(firmware))

/* ---- Attributes can be made, but nothing reads them. ---- */

struct attribute {
    const char *name;
    umode_t mode;
};

struct attribute_group {
    const char *name;
    struct attribute **attrs;
};

struct device_attribute {
    struct attribute attr;
    ssize_t (*show)(struct device *dev, struct device_attribute *attribute, char *text);
    ssize_t (*store)(struct device *dev, struct device_attribute *attribute, const char *text,
                     size_t size);
};

#define S_IRUGO 0444
#ifndef S_IWUSR
#define S_IWUSR 0200
#endif
/* clang-format off */
#define __ATTR(name, mode, show, store) {{#name, mode}, show, store}
/* clang-format on */
#define DEVICE_ATTR(name, mode, show, store)                                                       \
    struct device_attribute dev_attr_##name = __ATTR(name, mode, show, store)
#define DEVICE_ATTR_RO(name) DEVICE_ATTR(name, 0444, name##_show, NULL)
#define DEVICE_ATTR_WO(name) DEVICE_ATTR(name, 0200, NULL, name##_store)
#define DEVICE_ATTR_RW(name) DEVICE_ATTR(name, 0644, name##_show, name##_store)
#define sysfs_emit(text, ...) scnprintf(text, PAGE_SIZE, __VA_ARGS__)

/* For a registration that nothing here would ever use. */
static inline int kernel_accept(const void *owner, const void *item)
{
    (void)owner;
    (void)item;
    return 0;
}

#define device_create_file kernel_accept
#define device_remove_file kernel_accept
#define sysfs_create_group kernel_accept
#define sysfs_remove_group kernel_accept
#define devm_device_add_group kernel_accept

#endif
