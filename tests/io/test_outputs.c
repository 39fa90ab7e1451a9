/* The writers of whole files, PNG frames and value change dumps. */
#include "sim/io/output_file.h"
#include "sim/io/png_write.h"
#include "sim/io/text_file.h"
#include "sim/io/vcd_writer.h"
#include "tests/support/suite.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void assert_file_holds(const char *path, const char *expected)
{
    struct error error;
    char *text = text_file_read(path, &error);
    ck_assert_pstr_eq(text, expected);
    free(text);
}

START_TEST(an_older_file_stays_until_the_new_one_is_whole)
{
    const char *path = scratch_file("whole.txt", "old");
    struct output_file file;
    struct error error;
    for (int commits = 0; commits < 2; commits++) {
        ck_assert(output_file_open(&file, path, &error));
        fputs("new", file.stream);
        fflush(file.stream);
        assert_file_holds(path, "old");
        ck_assert(!commits || output_file_commit(&file, &error));
        output_file_discard(&file);
        assert_file_holds(path, commits ? "new" : "old");
        ck_assert_int_ne(access(scratch_path("whole.txt.partial"), F_OK), 0);
    }
}
END_TEST

START_TEST(a_link_is_written_through)
{
    const char *target = scratch_file("target.txt", "old");
    const char *link = scratch_path("link.txt");
    ck_assert_int_eq(symlink(target, link), 0);
    struct output_file file;
    struct error error;
    ck_assert(output_file_open(&file, link, &error));
    fputs("new", file.stream);
    ck_assert(output_file_commit(&file, &error));
    assert_file_holds(target, "new");
}
END_TEST

START_TEST(libpng_finds_the_codes_in_the_top_bits)
{
    static const uint16_t CODES[] = {0x000, 0x3FF, 0x155, 0x2AA, 0x001, 0x200};
    const char *path = scratch_path("frame.png");
    struct error error;
    ck_assert(png_write_codes(path, CODES, 3, 2, 10, &error));
    FILE *file = fopen(path, "rb");
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_read_png(png, info, PNG_TRANSFORM_IDENTITY, NULL);
    ck_assert_uint_eq(png_get_image_width(png, info), 3);
    ck_assert_uint_eq(png_get_image_height(png, info), 2);
    ck_assert_uint_eq(png_get_bit_depth(png, info), 16);
    ck_assert_uint_eq(png_get_color_type(png, info), PNG_COLOR_TYPE_GRAY);
    png_color_8p depth = NULL;
    ck_assert(png_get_sBIT(png, info, &depth));
    ck_assert_uint_eq(depth->gray, 10);
    ck_assert_mem_eq(png_get_rows(png, info)[0], "\x00\x00\xFF\xC0\x55\x40", 6);
    ck_assert_mem_eq(png_get_rows(png, info)[1], "\xAA\x80\x00\x40\x80\x00", 6);
    png_destroy_read_struct(&png, &info, NULL);
    fclose(file);
}
END_TEST

START_TEST(a_dump_is_in_order_of_time_and_has_no_repeats)
{
    char text[512] = "";
    FILE *stream = fmemopen(text, sizeof text, "w");
    struct vcd_writer *writer = vcd_writer_create(stream);
    vcd_writer_scope(writer, "top");
    ck_assert(vcd_writer_declare(writer, "a", true) && vcd_writer_declare(writer, "b", false));
    ck_assert(vcd_writer_change(writer, 50000, 0, false));
    vcd_writer_release(writer, 10000);
    ck_assert(vcd_writer_change(writer, 20000, 1, true));
    ck_assert(vcd_writer_change(writer, 30000, 1, true));
    ck_assert(vcd_writer_change(writer, 51000, 1, false));
    vcd_writer_finish(writer, 60000);
    vcd_writer_destroy(writer);
    fclose(stream);
    ck_assert_str_eq(text, "$version mirasim $end\n$timescale 10 ns $end\n"
                           "$scope module top $end\n$var wire 1 A a $end\n$var wire 1 B b $end\n"
                           "$upscope $end\n$enddefinitions $end\n"
                           "#0\n1A\n0B\n#2\n1B\n#5\n0A\n0B\n#106\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_older_file_stays_until_the_new_one_is_whole);
    tcase_add_test(tests, a_link_is_written_through);
    tcase_add_test(tests, libpng_finds_the_codes_in_the_top_bits);
    tcase_add_test(tests, a_dump_is_in_order_of_time_and_has_no_repeats);
}
