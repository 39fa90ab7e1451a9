/*
 * Functions that give the same bits on every machine, which libm's do not. They use only IEEE
 * arithmetic and exact scaling, and are good to about 1e-13. Angles are in turns.
 */
#ifndef SIM_CORE_PORTABLE_MATH_H
#define SIM_CORE_PORTABLE_MATH_H

#define PI 3.14159265358979323846

double portable_exp2(double x);
/* x must be positive. */
double portable_log2(double x);
double portable_sin(double turns);
double portable_cos(double turns);
/* From -0.5 to 0.5; 0 at the origin. */
double portable_atan2(double y, double x);

#endif
