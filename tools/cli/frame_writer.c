#include "tools/cli/frame_writer.h"

#include "sim/core/util.h"
#include "sim/core/workers.h"
#include "sim/io/png_write.h"
#include "tools/cli/frame_copy.h"
#include "tools/cli/out_folder.h"
#include "tools/cli/picture.h"

#include <stdio.h>
#include <stdlib.h>

/* Each holds a copy of a frame, and this many keep up with the simulation. */
enum { MOST_JOBS = 4 };

struct job {
    pthread_t thread;
    bool running;
    struct path path;
    enum frame_look look;
    struct frame_copy copy;
    bool written;
    struct error failure;
};

struct frame_writer {
    uint32_t job_count;
    uint32_t oldest;
    struct job jobs[MOST_JOBS];
};

static bool write_preview(const char *path, const mirasim_frame *frame, struct error *error)
{
    const uint32_t channels = picture_channels(frame);
    uint8_t *bytes = malloc((size_t)frame->width * frame->height * channels);
    if (bytes == NULL) {
        return error_set(error, "out of memory");
    }
    picture_develop(frame, bytes);
    const bool written =
        png_write_picture(path, bytes, frame->width, frame->height, channels, error);
    free(bytes);
    return written;
}

static bool write_frame(const char *path, const mirasim_frame *frame, enum frame_look look,
                        struct error *error)
{
    return look == FRAME_AS_PREVIEW ? write_preview(path, frame, error)
                                    : png_write_codes(path, frame->pixels, frame->width,
                                                      frame->height, frame->bits, error);
}

static void *do_job(void *argument)
{
    struct job *job = argument;
    job->written = write_frame(job->path.text, &job->copy.frame, job->look, &job->failure);
    return NULL;
}

static bool await_job(struct job *job, struct error *error)
{
    if (!job->running) {
        return true;
    }
    pthread_join(job->thread, NULL);
    job->running = false;
    return job->written || error_set(error, "%s", job->failure.text);
}

struct frame_writer *frame_writer_create(uint32_t threads)
{
    struct frame_writer *writer = calloc(1, sizeof *writer);
    if (writer != NULL && threads > 1) {
        writer->job_count = MIN(threads, (uint32_t)MOST_JOBS);
    }
    return writer;
}

bool frame_writer_add(struct frame_writer *writer, const char *path, const mirasim_frame *frame,
                      enum frame_look look, struct error *error)
{
    if (writer->job_count == 0) {
        return write_frame(path, frame, look, error);
    }
    struct job *job = &writer->jobs[writer->oldest];
    writer->oldest = (writer->oldest + 1) % writer->job_count;
    if (!await_job(job, error)) {
        return false;
    }
    snprintf(job->path.text, sizeof job->path.text, "%s", path);
    job->look = look;
    job->running = frame_copy_with_pixels(&job->copy, frame) &&
                   workers_start_thread(&job->thread, do_job, job);
    /* Short of memory or threads, it is only slower. */
    return job->running ||
           (frame_writer_finish(writer, error) && write_frame(path, frame, look, error));
}

bool frame_writer_finish(struct frame_writer *writer, struct error *error)
{
    bool written = true;
    for (uint32_t i = 0; i < writer->job_count; i++) {
        struct error later;
        struct job *job = &writer->jobs[(writer->oldest + i) % writer->job_count];
        written = await_job(job, written ? error : &later) && written;
    }
    return written;
}

void frame_writer_destroy(struct frame_writer *writer)
{
    if (writer == NULL) {
        return;
    }
    struct error unheard;
    frame_writer_finish(writer, &unheard);
    for (uint32_t i = 0; i < writer->job_count; i++) {
        frame_copy_free(&writer->jobs[i].copy);
    }
    free(writer);
}
