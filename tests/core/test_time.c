#include "sim/core/clock.h"
#include "sim/core/timeline.h"
#include "tests/support/suite.h"

START_TEST(a_clock_does_not_drift_in_a_day)
{
    const struct clock clock = {38400000, 5};
    for (uint64_t hours = 1; hours <= 24; hours++) {
        ck_assert_uint_eq(clock_time_ps(&clock, hours * 3600 * 38400000),
                          5 + hours * 3600000000000000);
    }
    ck_assert_uint_eq(cycles_to_ps(3, 38400000), 78125);
}
END_TEST

START_TEST(cycles_and_times_agree_with_wide_arithmetic)
{
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        const struct clock clock = {1000000 + random_next(&seed) % 2000000000, random_next(&seed)};
        const uint64_t cycle = (uint64_t)random_next(&seed) << i % 11;
        const uint64_t time_ps = clock_time_ps(&clock, cycle);
        ck_assert(time_ps == clock.origin_ps + (__uint128_t)cycle * 1000000000000 / clock.hz);
        ck_assert(clock_cycle_at(&clock, time_ps) == cycle);
        ck_assert(clock_cycle_at(&clock, time_ps + 1) == cycle + 1);
    }
}
END_TEST

struct named_event {
    struct event event;
    char name;
    char **log;
};

static void log_name(void *context)
{
    struct named_event *named = context;
    *(*named->log)++ = named->name;
}

START_TEST(events_fire_by_time_then_by_scheduling)
{
    char log[8] = "";
    char *end = log;
    struct timeline timeline = {0};
    struct named_event events[5];
    const uint64_t times[] = {30, 10, 30, 20, 10};
    for (int i = 0; i < 5; i++) {
        events[i] =
            (struct named_event){{.fire = log_name, .context = &events[i]}, (char)('a' + i), &end};
        timeline_schedule(&timeline, &events[i].event, times[i]);
    }
    timeline_cancel(&timeline, &events[3].event);
    timeline_schedule(&timeline, &events[0].event, 30);
    timeline_run_until(&timeline, 29);
    ck_assert_str_eq(log, "be");
    ck_assert_uint_eq(timeline.now_ps, 29);
    timeline_run_until(&timeline, 30);
    ck_assert_str_eq(log, "beca");
    ck_assert(!timeline_step(&timeline));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_clock_does_not_drift_in_a_day);
    tcase_add_test(tests, cycles_and_times_agree_with_wide_arithmetic);
    tcase_add_test(tests, events_fire_by_time_then_by_scheduling);
}
