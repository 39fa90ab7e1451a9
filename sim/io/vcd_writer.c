#include "sim/io/vcd_writer.h"

#include "sim/core/util.h"

#include <inttypes.h>
#include <stdlib.h>

/* Decoders see an edge only if samples follow it. */
enum { TAIL_TICKS = 100 };

struct change {
    uint64_t time_ps;
    uint64_t order;
    uint32_t wire;
    bool level;
};

struct vcd_writer {
    FILE *stream;
    bool in_scope;
    bool dumping;
    bool *levels;
    uint32_t wire_count;
    uint64_t tick; /* the last one written */
    struct change *heap;
    size_t heap_size;
    size_t heap_capacity;
    uint64_t change_count;
};

struct vcd_writer *vcd_writer_create(FILE *stream)
{
    struct vcd_writer *writer = calloc(1, sizeof *writer);
    if (writer != NULL) {
        writer->stream = stream;
        fprintf(stream, VCD_SIGNATURE " $end\n$timescale %d ns $end\n", VCD_TICK_PS / 1000);
    }
    return writer;
}

void vcd_writer_destroy(struct vcd_writer *writer)
{
    if (writer != NULL) {
        free(writer->levels);
        free(writer->heap);
        free(writer);
    }
}

/* Letters only, since some readers mistake '#' and '$' for the start of something else. */
static void put_identifier(FILE *stream, uint32_t wire)
{
    static const char LETTERS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
    do {
        putc(LETTERS[wire % (sizeof LETTERS - 1)], stream);
        wire /= (uint32_t)(sizeof LETTERS - 1);
    } while (wire > 0);
}

static void put_level(const struct vcd_writer *writer, uint32_t wire)
{
    putc(writer->levels[wire] ? '1' : '0', writer->stream);
    put_identifier(writer->stream, wire);
    putc('\n', writer->stream);
}

static void close_scope(struct vcd_writer *writer)
{
    if (writer->in_scope) {
        fputs("$upscope $end\n", writer->stream);
    }
    writer->in_scope = false;
}

void vcd_writer_scope(struct vcd_writer *writer, const char *name)
{
    close_scope(writer);
    fprintf(writer->stream, "$scope module %s $end\n", name);
    writer->in_scope = true;
}

bool vcd_writer_declare(struct vcd_writer *writer, const char *name, bool level)
{
    bool *levels = realloc(writer->levels, (writer->wire_count + 1) * sizeof *levels);
    if (levels == NULL) {
        return false;
    }
    writer->levels = levels;
    levels[writer->wire_count] = level;
    fputs("$var wire 1 ", writer->stream);
    put_identifier(writer->stream, writer->wire_count++);
    fprintf(writer->stream, " %s $end\n", name);
    return true;
}

static bool comes_before(const struct change *a, const struct change *b)
{
    return a->time_ps != b->time_ps ? a->time_ps < b->time_ps : a->order < b->order;
}

bool vcd_writer_change(struct vcd_writer *writer, uint64_t time_ps, uint32_t wire, bool level)
{
    if (writer->heap_size == writer->heap_capacity) {
        const size_t capacity = MAX(2 * writer->heap_capacity, 1024);
        struct change *heap = realloc(writer->heap, capacity * sizeof *heap);
        if (heap == NULL) {
            return false;
        }
        writer->heap = heap;
        writer->heap_capacity = capacity;
    }
    const struct change change = {time_ps, writer->change_count++, wire, level};
    size_t place = writer->heap_size++;
    for (; place > 0 && comes_before(&change, &writer->heap[(place - 1) / 2]);
         place = (place - 1) / 2) {
        writer->heap[place] = writer->heap[(place - 1) / 2];
    }
    writer->heap[place] = change;
    return true;
}

static struct change take_earliest(struct vcd_writer *writer)
{
    struct change *heap = writer->heap;
    const struct change earliest = heap[0];
    const struct change last = heap[--writer->heap_size];
    size_t place = 0;
    for (size_t child = 1; child < writer->heap_size; place = child, child = 2 * place + 1) {
        child += child + 1 < writer->heap_size && comes_before(&heap[child + 1], &heap[child]);
        if (!comes_before(&heap[child], &last)) {
            break;
        }
        heap[place] = heap[child];
    }
    heap[place] = last;
    return earliest;
}

static void begin_dump(struct vcd_writer *writer)
{
    close_scope(writer);
    fputs("$enddefinitions $end\n#0\n", writer->stream);
    for (uint32_t wire = 0; wire < writer->wire_count; wire++) {
        put_level(writer, wire);
    }
    writer->dumping = true;
}

void vcd_writer_release(struct vcd_writer *writer, uint64_t time_ps)
{
    if (!writer->dumping) {
        begin_dump(writer);
    }
    while (writer->heap_size > 0 && writer->heap[0].time_ps < time_ps) {
        const struct change change = take_earliest(writer);
        if (writer->levels[change.wire] == change.level) {
            continue;
        }
        if (change.time_ps / VCD_TICK_PS > writer->tick) {
            writer->tick = change.time_ps / VCD_TICK_PS;
            fprintf(writer->stream, "#%" PRIu64 "\n", writer->tick);
        }
        writer->levels[change.wire] = change.level;
        put_level(writer, change.wire);
    }
}

void vcd_writer_finish(struct vcd_writer *writer, uint64_t time_ps)
{
    vcd_writer_release(writer, time_ps + 1);
    fprintf(writer->stream, "#%" PRIu64 "\n", time_ps / VCD_TICK_PS + TAIL_TICKS);
}
