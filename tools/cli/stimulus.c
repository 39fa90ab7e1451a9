#include "tools/cli/stimulus.h"

#include "sim/core/util.h"
#include "sim/io/output_file.h"
#include "sim/io/quantity.h"
#include "sim/io/words.h"
#include "sim/link/csi2.h"
#include "sim/pixel/noise.h"
#include "tools/cli/emit.h"
#include "tools/cli/out_folder.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { USUAL_SKEW_UI = 4, LAST_LINE = 65535 };
static const uint64_t USUAL_MAX_IDLE_PS = 20 * MIRASIM_US;
/* No state of a D-PHY burst is then cut short, even at the lowest rates. */
static const uint64_t LEAST_MAX_IDLE_PS = MIRASIM_US;

struct stimulus {
    const struct stimulus_settings *settings;
    struct fault_injector *faults; /* NULL without faults */
    struct output_file files[LANE_FORM_COUNT];
    struct lane_writer *writers[LANE_FORM_COUNT];
    int32_t last_line;
};

static bool parse_amount(struct fault *fault, const char *text, struct error *error)
{
    char *end = NULL;
    fault->amount = text != NULL                ? strtod(text, &end)
                    : fault->kind == FAULT_SKEW ? USUAL_SKEW_UI
                                                : 0;
    const bool number = end == NULL || (end != text && *end == '\0');
    if (fault->kind == FAULT_BER) {
        return (number && fault->amount >= 1e-12 && fault->amount <= 0.5) ||
               error_set(error, "ber needs a rate from 1e-12 to 0.5, as in ber=1e-6");
    }
    if (fault->kind == FAULT_SKEW) {
        return (number && fault->amount >= 1 && fault->amount <= MAX_SKEW_UI &&
                fault->amount == (uint32_t)fault->amount) ||
               error_set(error, "skew takes 1 to %d bit times, as in skew=4", MAX_SKEW_UI);
    }
    return text == NULL || error_set(error, "%s takes no value", FAULT_NAMES[fault->kind]);
}

/* Cuts the text at the character, and returns what follows it, or NULL. */
static char *split_at(char *text, char character)
{
    char *found = text != NULL ? strchr(text, character) : NULL;
    if (found != NULL) {
        *found++ = '\0';
    }
    return found;
}

static bool parse_place(const char *text, const char *what, int64_t *place, struct error *error)
{
    uint64_t value = 0;
    const bool valid = text == NULL || parse_integer_in(text, 0, INT32_MAX, what, &value, error);
    *place = text != NULL ? (int64_t)value : FAULT_ANYWHERE;
    return valid;
}

static bool parse_fault(char *name, struct fault *fault, struct error *error)
{
    char *frame = split_at(name, '@');
    const char *line = split_at(frame, ':');
    const char *amount = split_at(name, '=');
    error_set(error, "'%s' is not a fault; there are", name);
    for (fault->kind = 0; !word_is(name, FAULT_NAMES[fault->kind]);) {
        error_set(error, "%s%s %s", error->text, fault->kind > 0 ? "," : "",
                  FAULT_NAMES[fault->kind]);
        if (++fault->kind == FAULT_KIND_COUNT) {
            return false;
        }
    }
    if (line != NULL && (fault->kind == FAULT_LOSE_FS || fault->kind == FAULT_LOSE_FE ||
                         fault->kind == FAULT_BER)) {
        return error_set(error, "%s takes a frame, but no line", name);
    }
    return parse_amount(fault, amount, error) &&
           parse_place(frame, "a frame", &fault->frame, error) &&
           parse_place(line, "a line", &fault->line, error);
}

bool parse_faults(const char *text, void *member, struct error *error)
{
    struct fault_list *list = member;
    struct slice rest = {text, strlen(text)};
    struct word word;
    next_word(&rest, ",", &word);
    do {
        if (list->count == MAX_FAULTS) {
            return error_set(error, "a run takes up to %d faults", MAX_FAULTS);
        }
        if (!parse_fault(word.text, &list->faults[list->count++], error)) {
            return false;
        }
    } while (next_word(&rest, ",", &word));
    return true;
}

bool parse_line_range(const char *text, void *member, struct error *error)
{
    struct line_range *range = member;
    struct word first;
    snprintf(first.text, sizeof first.text, "%s", text);
    const char *last = split_at(first.text, '-');
    range->given = true;
    return parse_integer_in(first.text, 0, LAST_LINE, "a first line", &range->first, error) &&
           parse_integer_in(last != NULL ? last : first.text, range->first, LAST_LINE,
                            "a last line", &range->last, error);
}

bool parse_max_idle(const char *text, void *member, struct error *error)
{
    uint64_t *duration_ps = member;
    return parse_quantity(text, QUANTITY_DURATION, duration_ps, error) &&
           (*duration_ps >= LEAST_MAX_IDLE_PS ||
            error_set(error, "'%.40s' is less than 1us", text));
}

bool stimulus_check(const struct stimulus_settings *settings, uint32_t emit, struct error *error)
{
    bool needs_lanes = settings->lines.given || settings->max_idle_ps != 0;
    for (size_t i = 0; i < settings->faults.count; i++) {
        needs_lanes |= settings->faults.faults[i].kind == FAULT_SYNC ||
                       settings->faults.faults[i].kind == FAULT_SKEW;
    }
    return !needs_lanes || (emit & EMIT_LANES) ||
           error_set(error, "--lines, --max-idle and the faults sync and skew show only in the "
                            "lane files; add lanes to --emit");
}

struct stimulus *stimulus_open(const struct stimulus_settings *settings, const char *folder,
                               size_t sensor_index, uint64_t frames, struct error *error)
{
    static const char *const NAMES[LANE_FORM_COUNT] = {LANE_BITS_NAME, LANE_BYTES_NAME};
    struct stimulus *stimulus = calloc(1, sizeof *stimulus);
    error_set(error, "out of memory");
    if (stimulus == NULL) {
        return NULL;
    }
    stimulus->settings = settings;
    const bool faulty = settings->faults.count > 0;
    stimulus->faults =
        faulty ? faults_create(&settings->faults, noise_key(settings->seed, sensor_index), frames)
               : NULL;
    bool opened = !faulty || stimulus->faults != NULL;
    for (enum lane_form form = LANE_BITS; opened && folder != NULL && form < LANE_FORM_COUNT;
         form++) {
        opened =
            output_file_open(&stimulus->files[form], path_join(folder, NAMES[form]).text, error);
        stimulus->writers[form] = lane_writer_create(
            stimulus->files[form].stream, form,
            settings->max_idle_ps != 0 ? settings->max_idle_ps : USUAL_MAX_IDLE_PS);
        opened = opened && stimulus->writers[form] != NULL;
    }
    if (!opened) {
        stimulus_destroy(stimulus);
        return NULL;
    }
    return stimulus;
}

/* Line Start and Line End go with their line. */
static bool is_kept(struct stimulus *stimulus, const mirasim_packet *packet)
{
    const struct line_range *range = &stimulus->settings->lines;
    const int type = packet->link->type == MIRASIM_LINK_CSI2 ? packet->bytes[0] & 0x3F : -1;
    int64_t line = packet->line;
    if (type == CSI2_LINE_START || type == CSI2_LINE_END) {
        line = stimulus->last_line + (type == CSI2_LINE_START);
    } else {
        stimulus->last_line = packet->line;
    }
    return !range->given || line < 0 || line >= packet->frame_lines ||
           ((uint64_t)line >= range->first && (uint64_t)line <= range->last);
}

bool stimulus_packet(struct stimulus *stimulus, mirasim_packet *packet, uint64_t frame,
                     uint64_t offset, struct error *error)
{
    const mirasim_packet clean = *packet;
    struct lane_packet sent = stimulus->faults != NULL
                                  ? faults_apply(stimulus->faults, &clean, frame, offset)
                                  : (struct lane_packet){.clean = &clean, .bytes = clean.bytes};
    packet->bytes = sent.bytes;
    sent.bytes = is_kept(stimulus, &clean) ? sent.bytes : NULL;
    for (size_t form = 0; form < LANE_FORM_COUNT && stimulus->writers[form] != NULL; form++) {
        lane_writer_packet(stimulus->writers[form], &sent);
        if (!output_file_check(&stimulus->files[form], error)) {
            return false;
        }
    }
    return true;
}

void stimulus_lane_event(struct stimulus *stimulus, const mirasim_lane_event *event)
{
    for (size_t form = 0; form < LANE_FORM_COUNT && stimulus->writers[form] != NULL; form++) {
        lane_writer_event(stimulus->writers[form], event);
    }
}

bool stimulus_commit(struct stimulus *stimulus, struct error *error)
{
    for (size_t form = 0; form < LANE_FORM_COUNT && stimulus->writers[form] != NULL; form++) {
        lane_writer_finish(stimulus->writers[form]);
        if (!output_file_commit(&stimulus->files[form], error)) {
            return false;
        }
    }
    return true;
}

static void put_if_known(FILE *stream, const char *key, int64_t value)
{
    if (value >= 0) {
        fprintf(stream, ", \"%s\": %" PRId64, key, value);
    }
}

void stimulus_report(const struct stimulus *stimulus, FILE *stream)
{
    if (stimulus->faults == NULL) {
        return;
    }
    fprintf(stream, ",\n \"fault_count\": %" PRIu64 ", \"faults\": [",
            faults_hit_count(stimulus->faults));
    const struct fault_hit *hit = NULL;
    for (size_t i = 0; (hit = faults_hit_at(stimulus->faults, i)) != NULL; i++) {
        fprintf(stream, "%s\n  {\"kind\": \"%s\", \"frame\": %" PRIu64, i > 0 ? "," : "",
                FAULT_NAMES[hit->kind], hit->frame);
        put_if_known(stream, "line", hit->line);
        put_if_known(stream, "offset", (int64_t)hit->offset);
        put_if_known(stream, "bit", hit->bit);
        put_if_known(stream, "lane", hit->lane);
        put_if_known(stream, "time_ns", (int64_t)(hit->time_ps / MIRASIM_NS));
        putc('}', stream);
    }
    putc(']', stream);
}

void stimulus_summarise(const struct stimulus *stimulus, FILE *stream)
{
    if (stimulus->faults != NULL) {
        fprintf(stream, "  faults       %" PRIu64 " injected\n",
                faults_hit_count(stimulus->faults));
    }
}

bool stimulus_all_placed(const struct stimulus *stimulus, struct error *why_not)
{
    const struct fault *fault = stimulus->faults != NULL ? faults_unplaced(stimulus->faults) : NULL;
    return fault == NULL || error_set(why_not,
                                      "Failed: the fault %s found no place in frame %" PRId64
                                      ". That frame or line did not come, another fault took it "
                                      "away, or this link cannot have the fault.",
                                      FAULT_NAMES[fault->kind], MAX(fault->frame, 0));
}

void stimulus_destroy(struct stimulus *stimulus)
{
    if (stimulus == NULL) {
        return;
    }
    for (size_t form = 0; form < LANE_FORM_COUNT; form++) {
        lane_writer_destroy(stimulus->writers[form]);
        output_file_discard(&stimulus->files[form]);
    }
    faults_destroy(stimulus->faults);
    free(stimulus);
}
