/* The log, warnings, strings and arithmetic. */
#include "tools/linux/kernel/internal.h"

enum { LINE_SIZE = 1024, USUAL_LEVEL = 4 };

/* The kernel's %pe prints an error. No other pointer is shown, as it would differ between runs. */
static void format_line(char *line, const char *format, va_list arguments)
{
    char plain[LINE_SIZE];
    size_t used = 0;
    for (; *format != '\0' && used + 6 < sizeof plain; format++) {
        if (strncmp(format, "%%", 2) == 0) {
            plain[used++] = *format++;
        } else if (*format == '%' && format[1 + strspn(format + 1, "*0123456789")] == 'p') {
            const char *blank = format[1] == '*' ? "%*.0s" : "%.0s";
            format = strchr(format, 'p');
            used += (size_t)sprintf(plain + used, "%s", format[1] == 'e' ? "%ld" : blank);
            while (isalnum((unsigned char)format[1])) {
                format++;
            }
            continue;
        }
        plain[used++] = *format;
    }
    plain[used] = '\0';
    vsnprintf(line, LINE_SIZE, plain, arguments);
    for (size_t end = strlen(line); end > 0 && line[end - 1] == '\n'; end--) {
        line[end - 1] = '\0';
    }
}

static void log_line(const char *level, const char *format, va_list arguments)
{
    char line[LINE_SIZE];
    format_line(line, format, arguments);
    kernel_host->log(kernel_host, level[0] == KERN_ERR[0] ? level[1] - '0' : USUAL_LEVEL, line);
}

int printk(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    log_line(format, format[0] == KERN_ERR[0] ? format + 2 : format, arguments);
    va_end(arguments);
    return 0;
}

void dev_printk(const char *level, const struct device *dev, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    log_line(level, format, arguments);
    va_end(arguments);
}

int dev_err_probe(const struct device *dev, int error, const char *format, ...)
{
    char line[LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_line(line, format, arguments);
    va_end(arguments);
    dev_err(dev, "error %d: %s", error, line);
    return error;
}

static const char *base_name(const char *path)
{
    return strrchr(path, '/') != NULL ? strrchr(path, '/') + 1 : path;
}

bool kernel_warn(bool condition, const char *file, int line, const char *format, ...)
{
    if (condition) {
        char text[LINE_SIZE];
        va_list arguments;
        va_start(arguments, format);
        format_line(text, format, arguments);
        va_end(arguments);
        kernel_report(DRIVER_WARN, "WARN at %s:%d: %s", base_name(file), line, text);
    }
    return condition;
}

void kernel_bug(const char *file, int line)
{
    kernel_abandon(DRIVER_CRASH, "BUG at %s:%d.", base_name(file), line);
}

int scnprintf(char *text, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return (int)strnlen(text, size);
}

ssize_t kernel_copy_string(char *to, const char *from, size_t size)
{
    const size_t length = strnlen(from, size);
    snprintf(to, size, "%.*s", (int)length, from);
    return length < size ? (ssize_t)length : -E2BIG;
}

int kernel_parse_integer(const char *text, unsigned int base, void *value, size_t size,
                         bool is_signed)
{
    char *end = NULL;
    errno = 0;
    const s64 number = strtoll(text, &end, (int)base);
    if (end == text || strcmp(end, *end == '\n' ? "\n" : "") != 0 || (number < 0 && !is_signed)) {
        return -EINVAL;
    }
    const s64 excess = size < sizeof number ? number >> (8 * size - is_signed) : 0;
    if (errno != 0 || (excess != 0 && excess != -1)) {
        return -ERANGE;
    }
    kernel_pack((u64)number, value, size, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    return 0;
}

unsigned long int_sqrt(unsigned long value)
{
    unsigned long root = 0;
    for (unsigned long bit = BIT(BITS_PER_LONG / 2 - 1); bit != 0; bit >>= 1) {
        root |= (root | bit) * (root | bit) <= value ? bit : 0;
    }
    return root;
}

u64 int_pow(u64 base, unsigned int exponent)
{
    return exponent == 0 ? 1 : int_pow(base * base, exponent / 2) * (exponent % 2 ? base : 1);
}

int request_firmware(const struct firmware **firmware, const char *name, struct device *dev)
{
    *firmware = NULL;
    kernel_report(DRIVER_BOARD, "the driver asks for the firmware %s, and the board has none.",
                  name);
    return -ENOENT;
}
