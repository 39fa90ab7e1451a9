#include "sim/core/portable_math.h"
#include "tests/support/suite.h"

#include <math.h>

START_TEST(agrees_with_libm)
{
    uint64_t seed = 1;
    for (int i = 0; i < 5000; i++) {
        const double x = random_next(&seed) / 4294967296.0 * 40 - 20;
        const double y = random_next(&seed) / 4294967296.0 * 40 - 20;
        ck_assert_double_eq_tol(portable_exp2(x) / exp2(x), 1, 1e-13);
        ck_assert_double_eq_tol(portable_log2(exp2(x)), x, 1e-13);
        ck_assert_double_eq_tol(portable_sin(x), sin(2 * PI * x), 1e-13);
        ck_assert_double_eq_tol(portable_cos(x), cos(2 * PI * x), 1e-13);
        ck_assert_double_eq_tol(portable_atan2(y, x), atan2(y, x) / (2 * PI), 1e-13);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, agrees_with_libm);
}
