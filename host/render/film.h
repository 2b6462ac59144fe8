/* The film: the colour target that lighting draws into, and its resolve into pictures. */
#pragma once

#include "render/shading.h"

typedef struct {
    Device *device;
    uint32_t supersampling;
    GpuExtent extent, sampled; /* of the picture, and of its samples */
    Buffer colors;             /* one per sample */
    float pre_exposure;        /* the factor that they hold; at first 1 */
    Buffer averages, meter, rows;
    Kernel *average_samples, *meter_cells, *output_display, *output_linear;
} Film;

/* How linear light becomes bytes. */
typedef struct {
    float gain;
    bool is_metered; /* automatic exposure comes before the gain */
    ToneMap tone_map;
    bool is_srgb;
} Display;

Display display_of_camera(const Camera *camera);

bool film_create(Device *device, uint32_t width, uint32_t height, uint32_t supersampling,
                 Film *film, Error *err);

/* What the display multiplies the picture by, once it has been read. */
bool film_gain(Film *film, Display display, float *gain, Error *err);

/* The camera's exposure for the picture now drawn, metered if it asks for that. */
bool film_exposure(Film *film, const Camera *camera, float *stops, Error *err);

/* As renderer_read_display and renderer_read_linear. */
bool film_read_display(Film *film, Display display, Image *image, Error *err);
bool film_read_linear(Film *film, FloatImage *image, Error *err);

void film_free(Film *film);
