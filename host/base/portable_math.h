/* Functions made of IEEE arithmetic alone, for what enters a bake's key: libm's last bits differ
 * between machines. They are good to 1e-12. Angles are in degrees. */
#pragma once

double portable_sin(double degrees);
static inline double portable_cos(double degrees) { return portable_sin(degrees + 90); }
/* From -180 to 180; 0 at the origin. */
double portable_atan2(double y, double x);
/* exp(-depth), for a depth of 0 or more. */
double portable_decay(double depth);
/* For a base from 0 to 1 and an exponent of 0 or more. */
double portable_power(double base, double exponent);
