/* Allocations, with a record of each, and the resources that end with the device. */
#include "tools/linux/kernel/internal.h"

/* As the kernel's debugging allocator does, so that reading too early gives the same each run. */
enum { UNINITIALISED_BYTE = 0x6B, LARGEST_ALLOCATION = 1 << 28 };

/* Apart from the memory itself, so that a sanitizer sees both its ends. */
struct record {
    struct record *next;
    void *data;
    size_t size;
    const char *owner;
    void (*action)(void *data);
};

static struct record *allocations;
static struct record *managed;

static bool add(struct record **list, struct record record)
{
    record.next = *list;
    struct record *copy = malloc(sizeof *copy);
    if (copy != NULL) {
        *copy = record;
        *list = copy;
    }
    return copy != NULL;
}

static bool drop(struct record **list, const void *data)
{
    while (*list != NULL && (*list)->data != data) {
        list = &(*list)->next;
    }
    struct record *found = *list;
    if (found == NULL) {
        return false;
    }
    *list = found->next;
    free(found);
    return true;
}

void *kernel_allocate(size_t count, size_t size, gfp_t flags, const char *owner)
{
    if (size != 0 && count > LARGEST_ALLOCATION / size) {
        return NULL;
    }
    size *= count;
    void *data = malloc(size != 0 ? size : 1);
    if (data == NULL ||
        !add(&allocations, (struct record){.data = data, .size = size, .owner = owner})) {
        free(data);
        return NULL;
    }
    return memset(data, flags & __GFP_ZERO ? 0 : UNINITIALISED_BYTE, size);
}

void *kmemdup(const void *data, size_t size, gfp_t flags)
{
    void *copy = kmalloc(size, flags);
    return copy != NULL ? memcpy(copy, data, size) : NULL;
}

void kfree(const void *memory)
{
    if (memory != NULL && !drop(&allocations, memory)) {
        kernel_abandon(DRIVER_CRASH, "memory was freed twice, or was never allocated. What "
                                     "devm_kzalloc() gives is freed by the kernel.");
    }
    free((void *)memory);
}

int devm_add_action_or_reset(struct device *dev, void (*action)(void *data), void *data)
{
    if (!add(&managed, (struct record){.data = data, .action = action})) {
        action(data);
        return -ENOMEM;
    }
    return 0;
}

static void free_managed(void *data)
{
    kfree(data);
}

void *devm_kmalloc_array(struct device *dev, size_t count, size_t size, gfp_t flags)
{
    void *data = kmalloc_array(count, size, flags);
    return data != NULL && devm_add_action_or_reset(dev, free_managed, data) == 0 ? data : NULL;
}

void *devm_kmemdup(struct device *dev, const void *data, size_t size, gfp_t flags)
{
    void *copy = devm_kmalloc(dev, size, flags);
    return copy != NULL ? memcpy(copy, data, size) : NULL;
}

void devm_kfree(struct device *dev, const void *memory)
{
    drop(&managed, memory);
    kfree(memory);
}

void memory_release_managed(void)
{
    while (managed != NULL) {
        const struct record last = *managed;
        drop(&managed, last.data);
        last.action(last.data);
    }
}

void memory_report_leaks(const char *when)
{
    for (struct record *record = allocations; record != NULL; record = record->next) {
        if (record->owner != NULL) {
            kernel_report(DRIVER_LEAK, "what %s() allocated is not freed after %s.%s",
                          record->owner, when,
                          strstr(record->owner, "v4l2_ctrl")     ? " Call v4l2_ctrl_handler_free()."
                          : strstr(record->owner, "v4l2_subdev") ? " Call v4l2_subdev_cleanup()."
                                                                 : "");
        }
        record->owner = NULL;
    }
}

void memory_free_all(void)
{
    while (managed != NULL) {
        drop(&managed, managed->data);
    }
    while (allocations != NULL) {
        kfree(allocations->data);
    }
}
