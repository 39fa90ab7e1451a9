#include "tools/cli/stream_input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { READ_SIZE = 2 * RECEIVER_HEAD_SIZE };

bool parse_stream_kind(const char *text, void *member, struct error *error)
{
    const struct receiver_kind **kind = member;
    *kind = receiver_kind_named(text);
    error_set(error, "'%.100s' is not a kind of stream; there are", text);
    for (size_t i = 0; receiver_kind_at(i) != NULL; i++) {
        error_set(error, "%s%s %s", error->text, i > 0 ? "," : "", receiver_kind_at(i)->extension);
    }
    return *kind != NULL;
}

/* Fewer are buffered only at the end. */
static bool buffer_at_least(struct stream_input *input, size_t least, struct error *error)
{
    while (input->buffered < least) {
        const ssize_t size =
            read(input->descriptor, input->buffer + input->buffered, READ_SIZE - input->buffered);
        if (size < 0) {
            return error_set(error, "%s: %s", input->name,
                             errno == EISDIR ? "is a folder; name the stream file in it"
                                             : strerror(errno));
        }
        if (size == 0) {
            break;
        }
        input->buffered += (size_t)size;
    }
    return true;
}

bool stream_input_open(struct stream_input *input, const char *path,
                       const struct receiver_kind *kind, const struct link_listener *listener,
                       struct error *error)
{
    const bool from_stdin = strcmp(path, "-") == 0;
    *input = (struct stream_input){.name = from_stdin ? "standard input" : path,
                                   .buffer = malloc(READ_SIZE)};
    input->descriptor = from_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    if (input->descriptor < 0 || input->buffer == NULL) {
        return error_set(error, "%s: %s", input->name, strerror(errno));
    }
    if (!buffer_at_least(input, RECEIVER_HEAD_SIZE, error)) {
        return false;
    }
    input->kind = kind != NULL ? kind : receiver_kind_for(path, input->buffer, input->buffered);
    input->receiver = input->kind->create(isa_best(), listener);
    return input->receiver != NULL || error_set(error, "out of memory");
}

bool stream_input_step(struct stream_input *input, struct error *error)
{
    if (!buffer_at_least(input, 1, error)) {
        return false;
    }
    input->ended = input->buffered == 0;
    input->bytes += input->buffered;
    if (input->hash != NULL) {
        XXH3_64bits_update(input->hash, input->buffer, input->buffered);
    }
    if (input->ended) {
        input->kind->finish(input->receiver);
    } else {
        input->kind->feed(input->receiver, input->buffer, input->buffered);
    }
    input->buffered = 0;
    return true;
}

void stream_input_close(struct stream_input *input)
{
    if (input->kind != NULL) {
        input->kind->destroy(input->receiver);
    }
    if (input->descriptor >= 0) {
        close(input->descriptor);
    }
    free(input->buffer);
}
