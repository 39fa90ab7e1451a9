/* Types, annotations, errors, strings, memory, the log and modules. */
#ifndef KERNEL_BASICS_H
#define KERNEL_BASICS_H

#include <limits.h>
#include <linux/errno.h>
#include <linux/types.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define KERNEL_VERSION(major, minor, patch) (((major) << 16) + ((minor) << 8) + (patch))
#ifndef LINUX_VERSION_CODE
#define LINUX_VERSION_CODE KERNEL_VERSION(6, 12, 0)
#endif
#define CONFIG_OF 1
#define CONFIG_PM 1
#define CONFIG_PM_SLEEP 1
#define CONFIG_GPIOLIB 1
#define CONFIG_MEDIA_CONTROLLER 1
#define CONFIG_VIDEO_V4L2_SUBDEV_API 1

#define KERNEL_PASTE_NOW(a, b) a##b
#define KERNEL_PASTE(a, b) KERNEL_PASTE_NOW(a, b)
#define KERNEL_TEXT(...) #__VA_ARGS__
#define __stringify(...) KERNEL_TEXT(__VA_ARGS__)
/* Also for #if. An option of 1 turns into two arguments, and so moves a 1 into second place. */
#define KERNEL_OPTION_1 0, 1
#define KERNEL_SECOND_NOW(first, second, ...) second
#define KERNEL_SECOND(...) KERNEL_SECOND_NOW(__VA_ARGS__)
#define IS_ENABLED(option) KERNEL_SECOND(KERNEL_PASTE(KERNEL_OPTION_, option), 0, 0)
#define IS_BUILTIN(option) IS_ENABLED(option)
#define IS_REACHABLE(option) IS_ENABLED(option)

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s8 s8;
typedef __s16 s16;
typedef __s32 s32;
typedef __s64 s64;
typedef unsigned int uint;
typedef unsigned short ushort;
typedef unsigned long ulong;
typedef unsigned long kernel_ulong_t;
typedef unsigned int gfp_t;
typedef unsigned short umode_t;
typedef __kernel_ssize_t ssize_t;

#define __init
#define __exit
#define __initconst
#define __initdata
#define __user
#define __iomem
#define __force
#define __must_check
#define __read_mostly
#ifndef __counted_by /* the host's newer kernel headers have it */
#define __counted_by(member)
#endif
#define __maybe_unused __attribute__((unused))
#define __always_unused __attribute__((unused))
#define __used __attribute__((used))
#define __packed __attribute__((packed))
#define __aligned(bytes) __attribute__((aligned(bytes)))
#define __printf(text, first) __attribute__((format(printf, text, first)))
#define noinline __attribute__((__noinline__))
#define fallthrough __attribute__((__fallthrough__))
#define likely(condition) (!!(condition))
#define unlikely(condition) (!!(condition))
#define READ_ONCE(variable) (variable)
#define WRITE_ONCE(variable, value) ((variable) = (value))
#define barrier() ((void)0)

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#define sizeof_field(type, member) sizeof(((type *)0)->member)
#define struct_size(pointer, member, count)                                                        \
    (sizeof *(pointer) + (count) * sizeof *(pointer)->member)
#define array_size(a, b) ((size_t)(a) * (b))
#define container_of(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
#define container_of_const container_of
#ifndef static_assert
#define static_assert(condition, ...) _Static_assert(condition, #condition)
#endif
/* The kernel's optimiser folds conditions that C does not call constant. */
#define BUILD_BUG_ON(condition) BUG_ON(condition)
#define BUILD_BUG_ON_MSG(condition, text) BUG_ON(condition)

/* ---- Errors ---- */

#define ERESTARTSYS 512
#define ENOIOCTLCMD 515
#define EPROBE_DEFER 517
#define ENOTSUPP 524
#define MAX_ERRNO 4095
#define IS_ERR_VALUE(value) ((unsigned long)(value) >= (unsigned long)-MAX_ERRNO)
#define ERR_PTR(error) ((void *)(long)(error))
#define ERR_CAST(pointer) ((void *)(pointer))
#define PTR_ERR(pointer) ((long)(pointer))

static inline bool IS_ERR(const void *pointer)
{
    return IS_ERR_VALUE(pointer);
}

static inline bool IS_ERR_OR_NULL(const void *pointer)
{
    return pointer == NULL || IS_ERR(pointer);
}

static inline int PTR_ERR_OR_ZERO(const void *pointer)
{
    return IS_ERR(pointer) ? (int)PTR_ERR(pointer) : 0;
}

bool kernel_warn(bool condition, const char *file, int line, const char *format, ...);
_Noreturn void kernel_bug(const char *file, int line);
#define WARN(condition, ...) kernel_warn(!!(condition), __FILE__, __LINE__, __VA_ARGS__)
#define WARN_ON(condition) WARN(condition, "%s", #condition)
#define WARN_ONCE WARN
#define WARN_ON_ONCE WARN_ON
#define BUG() kernel_bug(__FILE__, __LINE__)
#define BUG_ON(condition) ((condition) ? BUG() : (void)0)

/* ---- Strings. Only these are declared, so that a driver may use the C library's other names. */

void *memcpy(void *, const void *, size_t);
void *memmove(void *, const void *, size_t);
void *memset(void *, int, size_t);
int memcmp(const void *, const void *, size_t);
size_t strlen(const char *);
size_t strnlen(const char *, size_t);
int strcmp(const char *, const char *);
int strncmp(const char *, const char *, size_t);
int strcasecmp(const char *, const char *);
char *strcpy(char *, const char *);
char *strncpy(char *, const char *, size_t);
char *strcat(char *, const char *);
char *strchr(const char *, int);
char *strstr(const char *, const char *);
int sprintf(char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...);
int sscanf(const char *, const char *, ...);
int scnprintf(char *text, size_t size, const char *format, ...);
ssize_t kernel_copy_string(char *to, const char *from, size_t size);
#define KERNEL_COPY_STRING(to, from, size, ...) kernel_copy_string(to, from, size)
#define strscpy(to, ...) KERNEL_COPY_STRING(to, __VA_ARGS__, sizeof(to), 0)
#define strlcpy(to, from, size) (kernel_copy_string(to, from, size), strlen(from))
int kernel_parse_integer(const char *text, unsigned int base, void *value, size_t size,
                         bool is_signed);
#define kstrtoint(text, base, value) kernel_parse_integer(text, base, value, sizeof *(value), true)
#define kstrtouint(text, base, value)                                                              \
    kernel_parse_integer(text, base, value, sizeof *(value), false)
#define kstrtol kstrtoint
#define kstrtoul kstrtouint
#define kstrtou8 kstrtouint
#define kstrtou16 kstrtouint
#define kstrtou32 kstrtouint
#define str_on_off(value) ((value) ? "on" : "off")
#define str_yes_no(value) ((value) ? "yes" : "no")
#define str_enable_disable(value) ((value) ? "enable" : "disable")
#define str_enabled_disabled(value) ((value) ? "enabled" : "disabled")

/* ---- Memory ---- */

#define GFP_KERNEL 0U
#define GFP_ATOMIC 0U
#define GFP_DMA 0U
#define __GFP_ZERO 1U
#define PAGE_SIZE 4096UL
#define SZ_1K 0x400
#define SZ_4K 0x1000

void *kernel_allocate(size_t count, size_t size, gfp_t flags, const char *owner);
void *kmemdup(const void *data, size_t size, gfp_t flags);
void kfree(const void *memory);
#define kmalloc_array(count, size, flags) kernel_allocate(count, size, flags, __func__)
#define kmalloc(size, flags) kmalloc_array(1, size, flags)
#define kcalloc(count, size, flags) kmalloc_array(count, size, (flags) | __GFP_ZERO)
#define kzalloc(size, flags) kcalloc(1, size, flags)
#define kzalloc_obj(object, ...) kzalloc(sizeof(object), GFP_KERNEL)
#define kvmalloc kmalloc
#define kvzalloc kzalloc
#define kvfree kfree
#define vmalloc(size) kmalloc(size, GFP_KERNEL)
#define vzalloc(size) kzalloc(size, GFP_KERNEL)
#define vfree kfree
#define copy_to_user(to, from, size) (memcpy(to, from, size), 0UL)
#define copy_from_user copy_to_user

#define DEFINE_FREE(name, type, release)                                                           \
    static inline void kernel_free_##name(void *variable)                                          \
    {                                                                                              \
        type _T = *(type *)variable;                                                               \
        release;                                                                                   \
    }
#define __free(name) __attribute__((cleanup(kernel_free_##name)))
#define no_free_ptr(pointer)                                                                       \
    ({                                                                                             \
        __auto_type kept_ = (pointer);                                                             \
        (pointer) = NULL;                                                                          \
        kept_;                                                                                     \
    })
DEFINE_FREE(kfree, void *, kfree(IS_ERR(_T) ? NULL : _T))

/* ---- The log ---- */

#define KERN_EMERG "\0010"
#define KERN_ALERT "\0011"
#define KERN_CRIT "\0012"
#define KERN_ERR "\0013"
#define KERN_WARNING "\0014"
#define KERN_NOTICE "\0015"
#define KERN_INFO "\0016"
#define KERN_DEBUG "\0017"
#define KERN_CONT KERN_INFO

int printk(const char *format, ...);
#define pr_crit(...) printk(KERN_CRIT __VA_ARGS__)
#define pr_err(...) printk(KERN_ERR __VA_ARGS__)
#define pr_warn(...) printk(KERN_WARNING __VA_ARGS__)
#define pr_notice(...) printk(KERN_NOTICE __VA_ARGS__)
#define pr_info(...) printk(KERN_INFO __VA_ARGS__)
#define pr_debug(...) printk(KERN_DEBUG __VA_ARGS__)
#define pr_cont pr_info
#define pr_err_ratelimited pr_err
#define pr_warn_once pr_warn
#define printk_ratelimited printk

/* ---- Modules ---- */

struct module;
#define THIS_MODULE ((struct module *)NULL)
#ifndef KBUILD_MODNAME
#define KBUILD_MODNAME "driver"
#endif

#define KERNEL_NOTHING(...) struct module
#define MODULE_AUTHOR KERNEL_NOTHING
#define MODULE_DESCRIPTION KERNEL_NOTHING
#define MODULE_LICENSE KERNEL_NOTHING
#define MODULE_VERSION KERNEL_NOTHING
#define MODULE_ALIAS KERNEL_NOTHING
#define MODULE_INFO KERNEL_NOTHING
#define MODULE_SOFTDEP KERNEL_NOTHING
#define MODULE_FIRMWARE KERNEL_NOTHING
#define MODULE_IMPORT_NS KERNEL_NOTHING
#define MODULE_DEVICE_TABLE KERNEL_NOTHING
#define MODULE_PARM_DESC KERNEL_NOTHING
#define EXPORT_SYMBOL KERNEL_NOTHING
#define EXPORT_SYMBOL_GPL KERNEL_NOTHING
#define module_param KERNEL_NOTHING
#define module_param_named KERNEL_NOTHING

extern int (*const kernel_module_init)(void);
extern void (*const kernel_module_exit)(void);
#define module_init(function) int (*const kernel_module_init)(void) = function;
#define module_exit(function) void (*const kernel_module_exit)(void) = function;
#define subsys_initcall module_init
#define device_initcall module_init
#define device_initcall_sync module_init
#define late_initcall module_init
#define late_initcall_sync module_init

/* ---- Lists ---- */

struct list_head {
    struct list_head *next;
    struct list_head *prev;
};

#define LIST_HEAD(name) struct list_head name = {&(name), &(name)}
#define list_entry container_of
#define list_empty(head) ((head)->next == (head))
#define list_for_each_entry(item, head, member)                                                    \
    for (item = list_entry((head)->next, __typeof__(*item), member); &item->member != (head);      \
         item = list_entry(item->member.next, __typeof__(*item), member))

static inline void INIT_LIST_HEAD(struct list_head *head)
{
    *head = (struct list_head){head, head};
}

static inline void list_add(struct list_head *item, struct list_head *after)
{
    *item = (struct list_head){after->next, after};
    item->next->prev = item;
    after->next = item;
}

#define list_add_tail(item, head) list_add(item, (head)->prev)

static inline void list_del(struct list_head *item)
{
    item->prev->next = item->next;
    item->next->prev = item->prev;
}

#endif
