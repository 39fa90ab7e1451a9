#include "tools/cli/emit_samples.h"

#include "sim/io/output_file.h"
#include "sim/io/quantity.h"
#include "sim/pixel/noise.h"
#include "tools/cli/out_folder.h"
#include "tools/cli/wording.h"

#include <stdlib.h>

/* NanEye datasheet 9.1. */
enum { USUAL_SAMPLE_HZ = 300000000 };

struct samples_output {
    struct path path;
    struct output_file file;
    bool other_link;
    struct manchester_sampler sampler;
};

bool parse_sample_rate(const char *text, void *member, struct error *error)
{
    return parse_quantity(text, QUANTITY_CLOCK, member, error);
}

/* A bare 0.2 could mean 20% or 0.2%, so the sign is required. */
bool parse_jitter(const char *text, void *member, struct error *error)
{
    char *end = NULL;
    const double percent = strtod(text, &end);
    *(double *)member = percent / 100;
    return (end != text && end == text + strspn(text, "0123456789.") && percent <= 100 &&
            (strcmp(end, "%") == 0 || (*end == '\0' && percent == 0))) ||
           error_set(error, "'%.40s' is not a jitter from 0%% to 100%%, such as 20%%", text);
}

static bool write_samples(void *user, const uint8_t *bytes, size_t size)
{
    const struct samples_output *output = user;
    return fwrite(bytes, 1, size, output->file.stream) == size && !console_interrupted();
}

struct samples_output *samples_open(const char *folder, const struct sampler_settings *settings,
                                    size_t sensor_index, struct error *error)
{
    struct samples_output *output = calloc(1, sizeof *output);
    if (output == NULL) {
        error_set(error, "out of memory");
        return NULL;
    }
    const struct sampler_settings own = {settings->sample_hz != 0 ? settings->sample_hz
                                                                  : USUAL_SAMPLE_HZ,
                                         settings->jitter, noise_key(settings->seed, sensor_index)};
    output->path = path_join(folder, SAMPLES_NAME);
    manchester_sampler_init(&output->sampler, &own, write_samples, output);
    return output;
}

bool samples_packet(struct samples_output *output, const mirasim_packet *packet,
                    struct error *error)
{
    if (output == NULL) {
        return true;
    }
    if (packet->link->type != MIRASIM_LINK_MANCHESTER) {
        if (!output->other_link) {
            console_warn("only a Manchester line is sampled, so there is no %s", output->path.text);
        }
        output->other_link = true;
        return true;
    }
    if (!output->sampler.begun && !output_file_open(&output->file, output->path.text, error)) {
        return false;
    }
    manchester_sampler_feed(&output->sampler, packet);
    return output_file_check(&output->file, error);
}

bool samples_commit(struct samples_output *output, struct error *error)
{
    if (output == NULL || !output->sampler.begun) {
        return true;
    }
    manchester_sampler_finish(&output->sampler);
    return output_file_commit(&output->file, error);
}

void samples_describe(const struct samples_output *output, FILE *stream)
{
    if (output != NULL && output->sampler.begun) {
        fprintf(stream, ", " SAMPLES_NAME " (%s at %.9g MHz)",
                wording_size((output->sampler.samples + 7) / 8).text,
                (double)output->sampler.settings.sample_hz / 1e6);
    }
}

void samples_destroy(struct samples_output *output)
{
    if (output != NULL) {
        output_file_discard(&output->file);
        free(output);
    }
}
