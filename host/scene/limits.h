/* The bounds of a scene's values. docs/scene-file.md lists them. */
#pragma once

/* Low enough that three coordinates multiplied, or a colour times an intensity, fit a float. */
#define MAX_COORDINATE 1e9 /* also bounds scales, angles and times */
#define MAX_BRIGHTNESS 1e12
#define MAX_IOR 1000
#define MAX_SPECULAR_COLOR 1000

enum { MAX_LIGHTS = 65536, MAX_PROBE_POSITIONS = 1000000, MAX_IMAGE_SIDE = 16384 };
enum { MAX_REFLECTION_PROBES = 256, MIN_TEMPERATURE = 1000, MAX_TEMPERATURE = 20000 };
