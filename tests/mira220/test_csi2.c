/* Packets and lane rates: sections 8.3.1 and 8.3.4. */
#include "tests/mira220/small_mode.h"

static const uint16_t RATE_REGISTERS[] = {0x5086, 0x5087, 0x5088, 0x5090, 0x5091, 0x5092,
                                          0x5093, 0x5094, 0x5095, 0x5096, 0x5097, 0x5098};
static const struct {
    uint32_t mbps;
    uint8_t values[COUNT(RATE_REGISTERS)];
} TABLE_26[] = {{1500, {0x02, 0x4E, 0x00, 0x00, 0x08, 0x14, 0x0F, 0x06, 0x32, 0x0E, 0x00, 0x11}},
                {1400, {0x02, 0x48, 0x00, 0x00, 0x07, 0x14, 0x0E, 0x06, 0x2F, 0x0E, 0x00, 0x10}},
                {1300, {0x02, 0x43, 0x00, 0x00, 0x07, 0x12, 0x0D, 0x05, 0x2C, 0x0D, 0x00, 0x0F}},
                {1200, {0x02, 0x3E, 0x00, 0x00, 0x06, 0x11, 0x0D, 0x05, 0x28, 0x0C, 0x00, 0x0F}},
                {1100, {0x02, 0x39, 0x00, 0x00, 0x06, 0x0F, 0x0C, 0x04, 0x25, 0x0B, 0x00, 0x0E}},
                {1000, {0x02, 0x34, 0x00, 0x00, 0x05, 0x0E, 0x0B, 0x04, 0x22, 0x0B, 0x00, 0x0D}},
                {900, {0x02, 0x2E, 0x00, 0x00, 0x05, 0x0D, 0x0A, 0x03, 0x1F, 0x0A, 0x00, 0x0C}},
                {800, {0x02, 0x53, 0x00, 0x02, 0x09, 0x17, 0x10, 0x07, 0x35, 0x0F, 0x01, 0x18}},
                {700, {0x02, 0x48, 0x00, 0x02, 0x08, 0x14, 0x0F, 0x06, 0x2F, 0x0E, 0x01, 0x16}},
                {600, {0x02, 0x7D, 0x00, 0x04, 0x0E, 0x23, 0x17, 0x0A, 0x50, 0x15, 0x03, 0x2B}},
                {500, {0x02, 0x68, 0x00, 0x04, 0x0C, 0x1D, 0x14, 0x09, 0x42, 0x12, 0x03, 0x28}},
                {400, {0x02, 0x53, 0x00, 0x04, 0x0A, 0x18, 0x11, 0x07, 0x35, 0x0F, 0x03, 0x25}},
                {300, {0x02, 0x7D, 0x00, 0x06, 0x11, 0x25, 0x19, 0x0A, 0x50, 0x15, 0x07, 0x45}},
                {200, {0x02, 0x53, 0x00, 0x06, 0x0C, 0x1B, 0x13, 0x07, 0x35, 0x0F, 0x07, 0x3F}},
                {100, {0x02, 0x53, 0x00, 0x08, 0x10, 0x21, 0x17, 0x07, 0x35, 0x0F, 0x0F, 0x73}},
                {80, {0x02, 0x42, 0x00, 0x08, 0x0E, 0x1D, 0x15, 0x05, 0x2B, 0x0D, 0x0F, 0x71}}};

static struct rig *packet_rig(void)
{
    struct rig *rig = ideal_rig();
    rig_record_packets(rig);
    return rig;
}

static uint32_t field_of(const mirasim_packet *packet)
{
    return packet->bytes[1] | packet->bytes[2] << 8;
}

static void assert_packets_in_order(const struct rig *rig)
{
    for (size_t i = 1; i < rig->packets.count; i++) {
        ck_assert_uint_ge(rig_packet(rig, i)->start_ps, rig_packet(rig, i - 1)->end_ps);
    }
}

START_TEST(table_26_gives_its_rates_and_carries_full_lines)
{
    const uint32_t mbps = TABLE_26[_i / 2].mbps;
    const uint32_t lanes = 1 + _i % 2;
    struct rig *rig = packet_rig();
    rig_set(rig, "TX_CTRL_EN", 0);
    rig_write(rig, 0x5004, 1);
    for (int i = 0; i < COUNT(RATE_REGISTERS); i++) {
        rig_write(rig, RATE_REGISTERS[i], TABLE_26[_i / 2].values[i]);
    }
    rig_write(rig, 0x5004, 0);
    rig_set(rig, "LANE", lanes - 1);
    rig_set(rig, "TX_CTRL_EN", 1);
    /* The rule below the table, and that of section 8.2.2 for one lane. */
    rig_set(rig, "ROW_LENGTH", (300 * 1500 + mbps - 1) / mbps * 2 / lanes);
    set_central_window(rig, 1600, 4);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(frame->complete && frame->link->lanes == lanes);
    assert_near(frame->link->lane_bps, mbps * 1e6, 0.02 * mbps * 1e6);
    /* D-PHY's least times add 355 ns and 22 bits to a packet. */
    const mirasim_packet *line = rig_packet(rig, 1);
    assert_near(line->end_ps - line->start_ps,
                355000 + (2406.0 * 8 / lanes + 22) * 1e12 / frame->link->lane_bps, 10);
    assert_packets_in_order(rig);
    assert_no_diagnostic(rig_diagnostic_from(rig, MIRASIM_SEVERITY_NOTE));
    rig_destroy(rig);
}
END_TEST

/* CRC-16/MCRF4XX, bit by bit. A payload followed by its CRC gives 0. */
static uint16_t crc_of(const uint8_t *bytes, size_t size)
{
    uint16_t crc = 0xFFFF;
    for (size_t i = 0; i < 8 * size; i++) {
        crc = crc >> 1 ^ ((crc ^ bytes[i / 8] >> i % 8) & 1 ? 0x8408 : 0);
    }
    return crc;
}

static uint32_t unpack(const uint8_t *payload, uint32_t bits, uint32_t x)
{
    if (bits == 8) {
        return payload[x];
    }
    const uint32_t group = 8 / (bits - 8);
    const uint8_t *bytes = payload + x / group * (group + 1);
    const uint32_t low = bytes[group] >> x % group * (bits - 8) & ((1U << (bits - 8)) - 1);
    return bytes[x % group] << (bits - 8) | low;
}

START_TEST(a_frame_is_its_start_a_packet_a_row_and_its_end)
{
    const uint32_t bits = 8 + 2 * _i;
    const uint32_t width = bits == 8 ? 640 : 1600;
    const char *const headers[] = {"\x2A\x80\x02\x0E", "\x2B\xD0\x07\x00", "\x2C\x60\x09\x1C"};
    ck_assert_uint_eq(crc_of((const uint8_t *)"123456789", 9), 0x6F91);
    struct rig *rig = packet_rig();
    rig_noise(rig, true);
    set_central_window(rig, width, 6);
    set_depth(rig, bits);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert_uint_eq(rig->packets.count, 8);
    ck_assert_mem_eq(rig_packet(rig, 0)->bytes, "\x00\x01\x00\x1A", 4);
    ck_assert_mem_eq(rig_packet(rig, 7)->bytes, "\x01\x01\x00\x1D", 4);
    for (uint32_t y = 0; y < 6; y++) {
        const mirasim_packet *line = rig_packet(rig, 1 + y);
        ck_assert_mem_eq(line->bytes, headers[_i], 4);
        ck_assert_uint_eq(line->size, 6 + width * bits / 8);
        ck_assert_uint_eq(crc_of(line->bytes + 4, line->size - 4), 0);
        ck_assert_uint_eq(line->start_ps, rig_packet(rig, 1)->start_ps + y * ROW_PS);
        uint32_t wrong = 0;
        for (uint32_t x = 0; x < width; x++) {
            wrong += unpack(line->bytes + 4, bits, x) != pixel_at(frame, x, y);
        }
        ck_assert_uint_eq(wrong, 0);
    }
    rig_destroy(rig);
}
END_TEST

START_TEST(frame_numbers_wrap_to_one_or_stay_zero)
{
    const uint32_t last = (const uint32_t[]){60, 0, 1, 258}[_i];
    struct rig *rig = packet_rig();
    set_central_window(rig, 4, 1);
    if (_i > 0) {
        rig_set(rig, "FRAME_COUNTER", last);
    }
    rig_start(rig);
    rig_wait_frames(rig, last + 3);
    for (uint32_t i = 0; i < last + 3; i++) {
        const uint32_t expected = last > 0 ? 1 + i % last : 0;
        ck_assert(field_of(rig_packet(rig, 3 * i)) == expected &&
                  field_of(rig_packet(rig, 3 * i + 2)) == expected);
    }
    rig_destroy(rig);
}
END_TEST

/* Table 25. */
static const struct {
    uint32_t channel, bits, frame_mode, count_raw, count_embedded;
    bool numbered;
} FORMATS[] = {{0, 12, 3, 0x04, 1, true},  {1, 12, 3, 0x03, 0, false}, {2, 10, 1, 0x02, 1, true},
               {3, 10, 1, 0x05, 1, false}, {0, 8, 1, 0x01, 1, true},   {1, 8, 2, 0x0F, 1, true}};

static void expect_packet(const struct rig *rig, size_t *at, uint32_t identifier, uint32_t field)
{
    const mirasim_packet *packet = rig_packet(rig, (*at)++);
    ck_assert_uint_eq(packet->bytes[0], identifier);
    ck_assert_uint_eq(field_of(packet), field);
}

START_TEST(accurate_mode_numbers_the_lines_on_any_channel)
{
    struct rig *rig = packet_rig();
    set_depth(rig, FORMATS[_i].bits);
    rig_set(rig, "VC_ID", FORMATS[_i].channel);
    rig_set(rig, "FRAME_MODE", FORMATS[_i].frame_mode);
    rig_set(rig, "LINE_COUNT_RAW", FORMATS[_i].count_raw);
    rig_set(rig, "LINE_COUNT_EMB", FORMATS[_i].count_embedded);
    rig_set(rig, "HIST_EN", 1);
    rig_write(rig, 0x2063, 0x04);
    rig_start(rig);
    rig_wait_frames(rig, 2);
    const uint32_t channel = FORMATS[_i].channel << 6;
    size_t at = 0;
    for (uint32_t frame = 1; frame <= 2; frame++) {
        expect_packet(rig, &at, channel | 0x00, frame);
        for (uint32_t line = 1; line <= HEIGHT + 1; line++) {
            const bool image = line <= HEIGHT;
            const bool marked = FORMATS[_i].frame_mode & (image ? 1 : 2);
            const uint32_t number =
                image ? line * FORMATS[_i].numbered : FORMATS[_i].count_embedded;
            if (marked) {
                expect_packet(rig, &at, channel | 0x02, number);
            }
            expect_packet(rig, &at, channel | (image ? 0x26 + FORMATS[_i].bits / 2 : 0x12),
                          image ? WIDTH * FORMATS[_i].bits / 8 : 144);
            if (marked) {
                expect_packet(rig, &at, channel | 0x03, number);
            }
        }
        expect_packet(rig, &at, channel | 0x01, frame);
    }
    assert_packets_in_order(rig);
    assert_clean(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(a_row_too_short_for_the_link_loses_lines_until_the_remedy_is_taken)
{
    struct rig *rig = packet_rig();
    set_central_window(rig, 1600, 10);
    rig_set(rig, "LANE", 0);
    const mirasim_frame *frame = rig_snap(rig);
    ck_assert(!frame->complete && frame->height == 5);
    /* 2406 bytes at 1497.6 Mbit/s and 370 ns are 507.7 cycles. */
    assert_contains(rig_diagnostic(rig, "link-overrun")->message, "at least 508");
    rig_set(rig, "ROW_LENGTH", 507);
    ck_assert(!rig_snap(rig)->complete);
    rig_set(rig, "ROW_LENGTH", 508);
    ck_assert(rig_snap(rig)->complete);
    assert_packets_in_order(rig);
    rig_destroy(rig);
}
END_TEST

START_TEST(mipi_hsize_sets_the_length_of_a_line)
{
    struct rig *rig = ideal_rig();
    rig_set(rig, "MIPI_HSIZE", WIDTH - 8);
    ck_assert_uint_eq(rig_snap(rig)->width, WIDTH - 8);
    rig_set(rig, "MIPI_HSIZE", WIDTH + 8);
    const mirasim_frame *padded = rig_snap(rig);
    ck_assert(pixel_at(padded, WIDTH - 1, 0) > 0 && pixel_at(padded, WIDTH + 7, 0) == 0);
    rig_destroy(rig);
}
END_TEST

/* Each of these keeps every frame from leaving. */
static const struct {
    uint16_t address;
    uint8_t bad, good;
    const char *reason;
} BLOCKS[] = {{0x6006, 0x00, 0x01, "TX_CTRL_EN"},   {0x5004, 0x01, 0x00, "MIPI_SOFT_RESET"},
              {0x5006, 0x11, 0x10, "MIPI_PWR_DWN"}, {0x5011, 0x31, 0x30, "MIPI_RST_CFG"},
              {0x5099, 0x1C, 0x00, "MIPI_VCTRL"},   {0x6014, 0x01, 0x02, "ULPS"},
              {0x5086, 0x00, 0x02, "PREDIV"},       {0x5087, 0x00, 0x4E, "MULT"},
              {0x5090, 0xFF, 0x00, "POSTDIV"}};

START_TEST(a_link_that_is_down_says_why_and_recovers)
{
    struct rig *rig = packet_rig();
    rig_write(rig, BLOCKS[_i].address, BLOCKS[_i].bad);
    rig_start(rig);
    assert_contains(rig_no_frame(rig), BLOCKS[_i].reason);
    ck_assert_uint_eq(rig->packets.count, 0);
    assert_raised(rig, "tx-disabled");
    rig_write(rig, BLOCKS[_i].address, BLOCKS[_i].good);
    ck_assert(rig_wait_frames(rig, 1)->complete);
    rig_destroy(rig);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, table_26_gives_its_rates_and_carries_full_lines, 0,
                        2 * COUNT(TABLE_26));
    tcase_add_loop_test(tests, a_frame_is_its_start_a_packet_a_row_and_its_end, 0, 3);
    tcase_add_loop_test(tests, frame_numbers_wrap_to_one_or_stay_zero, 0, 4);
    tcase_add_loop_test(tests, accurate_mode_numbers_the_lines_on_any_channel, 0, COUNT(FORMATS));
    tcase_add_test(tests, a_row_too_short_for_the_link_loses_lines_until_the_remedy_is_taken);
    tcase_add_test(tests, mipi_hsize_sets_the_length_of_a_line);
    tcase_add_loop_test(tests, a_link_that_is_down_says_why_and_recovers, 0, COUNT(BLOCKS));
}
