/* Writes a scene's positions in the user's coordinates. `origin` is Scene.origin. */
#pragma once

#include "base/json_writer.h"

/* With no more digits than it takes to read the same position back. */
void json_write_coordinate(JsonWriter *json, const char *key, float origin, float value);
void json_write_position(JsonWriter *json, const char *key, Vec3 origin, Vec3 position);
