#include "tools/cli/summary.h"

#include "tools/cli/wording.h"

#include <inttypes.h>

enum { IDS_LISTED = 4 };

static void print_frame_rate(FILE *stream, const struct sensor_capture *output)
{
    const mirasim_frame *frame = &output->last.frame;
    const bool triggered = frame->period_ps == 0;
    const uint64_t period_ps =
        output->frames > 1 ? frame->start_ps - output->previous_start_ps : frame->period_ps;
    if (period_ps == 0) {
        fputs("  frame rate   as triggered\n", stream);
        return;
    }
    fprintf(stream, "  frame rate   %.3f fps (%s a frame)%s\n",
            (double)MIRASIM_S / (double)period_ps, wording_duration(period_ps).text,
            triggered ? ", as triggered" : "");
}

static void print_mode(FILE *stream, const struct sensor_capture *output)
{
    const mirasim_frame *frame = &output->last.frame;
    if (frame->height == 0) {
        fputs("  mode         no image lines\n", stream);
    } else {
        fprintf(stream, "  mode         %" PRIu32 "x%" PRIu32 ", %" PRIu32 " bits, %s\n",
                frame->width, frame->height, frame->bits,
                frame->color_filter[0] != '\0' ? frame->color_filter : "monochrome");
    }
    print_frame_rate(stream, output);
    fprintf(stream, "  exposure     %s, analog gain %.4g\n",
            wording_duration(frame->exposure_ps).text, frame->analog_gain);
    fprintf(stream, "  link         %s, %s at %.9g Mbit/s\n", wording_link_type(frame->link->type),
            wording_count(frame->link->lanes, "lane").text, (double)frame->link->lane_bps / 1e6);
}

/* The ids of one severity, each once. */
struct tally {
    uint64_t total;
    size_t rule_count;
    const mirasim_rule *rules[IDS_LISTED];
    bool has_more;
};

static void tally_add(struct tally *tally, const mirasim_rule *rule)
{
    tally->total++;
    for (size_t i = 0; i < tally->rule_count; i++) {
        if (tally->rules[i] == rule) {
            return;
        }
    }
    if (tally->rule_count < IDS_LISTED) {
        tally->rules[tally->rule_count++] = rule;
    } else {
        tally->has_more = true;
    }
}

static void print_diagnostics(FILE *stream, const struct findings *findings,
                              const mirasim_sensor *sensor)
{
    struct tally tallies[MIRASIM_SEVERITY_ERROR + 1] = {0};
    struct findings_cursor cursor = {0};
    for (const mirasim_diagnostic *next; (next = findings_next(findings, &cursor)) != NULL;) {
        if (next->sensor == NULL || next->sensor == sensor) {
            tally_add(&tallies[next->rule->severity], next->rule);
        }
    }
    const char *label = "diagnostics";
    for (int severity = MIRASIM_SEVERITY_ERROR; severity >= MIRASIM_SEVERITY_NOTE; severity--) {
        const struct tally *tally = &tallies[severity];
        if (tally->total == 0) {
            continue;
        }
        fprintf(stream, "  %-11s  %s:", label,
                wording_count(tally->total, wording_severity((mirasim_severity)severity)).text);
        for (size_t i = 0; i < tally->rule_count; i++) {
            fprintf(stream, "%s %s", i > 0 ? "," : "", tally->rules[i]->id);
        }
        fputs(tally->has_more ? ", ...\n" : "\n", stream);
        label = "";
    }
    if (label[0] != '\0') {
        fputs("  diagnostics  none\n", stream);
    }
}

static void print_files(FILE *stream, const struct sensor_capture *output)
{
    const struct capture *capture = output->capture;
    const uint32_t emit = capture->settings.emit;
    if (capture->to_stdout) {
        uint64_t bytes = 0;
        for (size_t type = 0; type < LINK_TYPE_COUNT; type++) {
            bytes += output->streams[type].bytes;
        }
        fprintf(stream, "  stream       %s to standard output\n", wording_size(bytes).text);
        return;
    }
    fprintf(stream, "  files        in %s: " REPORT_NAME, output->folder.text);
    exports_describe(output->exports, stream);
    if (emit & EMIT_LANES) {
        fputs(", " LANE_BITS_NAME ", " LANE_BYTES_NAME, stream);
    }
    samples_describe(output->samples, stream);
    for (size_t type = 0; type < LINK_TYPE_COUNT; type++) {
        if (output->streams[type].used) {
            fprintf(stream, ", %s (%s)", STREAM_NAMES[type],
                    wording_size(output->streams[type].bytes).text);
        }
    }
    if (capture->sensor_count > 1 && (emit & (EMIT_TRACE | EMIT_VCD)) != 0) {
        fprintf(stream, "; in %s", path_join(capture->settings.folder, "").text);
    }
    const char *separator = capture->sensor_count > 1 ? ": " : ", ";
    if ((emit & EMIT_TRACE) != 0) {
        fprintf(stream, "%s" TRACE_NAME, separator);
        separator = ", ";
    }
    if ((emit & EMIT_VCD) != 0) {
        fprintf(stream, "%s" VCD_NAME, separator);
    }
    putc('\n', stream);
}

static void print_sensor(FILE *stream, const struct sensor_capture *output,
                         const struct findings *findings)
{
    fprintf(stream, "%s: %s", mirasim_sensor_name(output->sensor),
            wording_count(output->frames, "frame").text);
    if (output->incomplete_frames > 0) {
        fprintf(stream, " (%" PRIu64 " incomplete)", output->incomplete_frames);
    }
    fprintf(stream, " in %s of virtual time\n",
            wording_duration(mirasim_board_time_ps(output->capture->board)).text);
    if (output->frames > 0) {
        print_mode(stream, output);
    }
    print_diagnostics(stream, findings, output->sensor);
    stimulus_summarise(output->stimulus, stream);
    if (!output->capture->settings.no_files) {
        print_files(stream, output);
    }
}

/* Whoever keeps only one of the two streams still learns the outcome. */
static void print_verdict(FILE *stream, const char *text)
{
    fprintf(stream, "%s\n", text);
    if (!console_shares_stderr(stream)) {
        console_warn("%s", text);
    }
}

static void print_shortfall(FILE *stream, const struct sensor_capture *output)
{
    const char *name = mirasim_sensor_name(output->sensor);
    struct error line;
    if (output->frames == 0) {
        error_set(&line, "No frames from %s: %s", name, output->shortfall.text);
    } else {
        error_set(&line, "Only %" PRIu64 " of %" PRIu64 " frames from %s: %s", output->frames,
                  output->frame_limit, name, output->shortfall.text);
    }
    print_verdict(stream, line.text);
}

enum exit_status summary_print(FILE *stream, const struct capture *capture,
                               const struct findings *findings, uint64_t failed_checks)
{
    console_clear_progress();
    for (size_t i = 0; i < capture->sensor_count; i++) {
        print_sensor(stream, &capture->sensors[i], findings);
    }
    const uint64_t warnings = findings->totals[MIRASIM_SEVERITY_WARNING];
    const uint64_t errors = findings->totals[MIRASIM_SEVERITY_ERROR];
    bool failed = failed_checks > 0;
    struct error line;
    if (failed) {
        error_set(&line, "Failed: %s in the scripts.", wording_count(failed_checks, "check").text);
        print_verdict(stream, line.text);
    }
    if (capture->settings.strict && warnings + errors > 0) {
        error_set(&line, "Failed: %s and %s under --strict.", wording_count(errors, "error").text,
                  wording_count(warnings, "warning").text);
        print_verdict(stream, line.text);
        failed = true;
    }
    for (size_t i = 0; i < capture->sensor_count; i++) {
        if (!stimulus_all_placed(capture->sensors[i].stimulus, &line)) {
            print_verdict(stream, line.text);
            failed = true;
        }
    }
    for (size_t i = 0; i < capture->sensor_count; i++) {
        if (capture->sensors[i].shortfall.text[0] != '\0') {
            print_shortfall(stream, &capture->sensors[i]);
            failed |= capture->settings.frames != 0;
        }
    }
    return failed ? EXIT_CHECK_FAILED : EXIT_DONE;
}
