#include "formats/coordinates.h"

void json_write_coordinate(JsonWriter *json, const char *key, float origin, float value)
{
    if (origin == 0.0f) {
        json_write_float(json, key, value);
        return;
    }
    const double exact = (double)origin + value;
    double scale = 1.0, rounded = round(exact);
    for (int decimals = 0; decimals < 15 && (float)(rounded - origin) != value; decimals++) {
        scale *= 10.0;
        rounded = round(exact * scale) / scale;
    }
    json_write_double(json, key, rounded);
}

void json_write_position(JsonWriter *json, const char *key, Vec3 origin, Vec3 position)
{
    if (vec3_length(origin) == 0.0f) {
        json_write_vec3(json, key, position);
        return;
    }
    json_begin_array(json, key);
    for (int axis = 0; axis < 3; axis++)
        json_write_coordinate(json, NULL, vec3_axis(origin, axis), vec3_axis(position, axis));
    json_end_array(json);
}
