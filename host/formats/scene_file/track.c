#include "formats/scene_file/sections.h"

static bool read_key(const Json *entry, unsigned allowed, Key *key, Error *err)
{
    Vec3 *values = key->values;
    const JsonField all[KEY_FIELD_COUNT] = {
        [KEY_POSITION] = FIELD_POINT("position", &values[KEY_POSITION]),
        [KEY_ROTATION] = FIELD_POINT("rotation", &values[KEY_ROTATION]),
        [KEY_SCALE] = FIELD_SCALE("scale", &values[KEY_SCALE]),
        [KEY_TARGET] = FIELD_POINT("target", &values[KEY_TARGET]),
        [KEY_UP] = FIELD_POINT("up", &values[KEY_UP]),
        [KEY_FOV] = FIELD_FOV("fov", &values[KEY_FOV].x),
        [KEY_DIRECTION] = FIELD_VEC3("direction", &values[KEY_DIRECTION], -FLT_MAX, FLT_MAX),
        [KEY_COLOR] = FIELD_RADIANCE("color", &values[KEY_COLOR]),
        [KEY_INTENSITY] = FIELD_BRIGHTNESS("intensity", &values[KEY_INTENSITY].x),
        [KEY_RANGE] = FIELD_POSITIVE("range", &values[KEY_RANGE].x),
        [KEY_AMBIENT] = FIELD_RADIANCE("ambient", &values[KEY_AMBIENT]),
        [KEY_SKY_INTENSITY] = FIELD_BRIGHTNESS("sky_intensity", &values[KEY_SKY_INTENSITY].x),
        [KEY_EMISSION] = FIELD_RADIANCE("emission", &values[KEY_EMISSION]),
    };
    JsonField fields[KEY_FIELD_COUNT + 1] = {
        FIELD_FLOAT("time", &key->time, -MAX_COORDINATE, MAX_COORDINATE)};
    size_t count = 1;
    for (unsigned field = 0; field < KEY_FIELD_COUNT; field++)
        if (allowed & 1u << field) {
            fields[count++] = all[field];
            key->fields |= json_get(entry, all[field].key) ? 1u << field : 0;
        }
    if (!json_fields(entry, fields, count, err) || !json_require(entry, "time", err) ||
        !check_direction(json_get(entry, "up"), values[KEY_UP], err) ||
        !check_direction(json_get(entry, "direction"), values[KEY_DIRECTION], err))
        return false;
    values[KEY_DIRECTION] = vec3_normalize(values[KEY_DIRECTION]);
    return true;
}

bool read_track(const Json *keys, unsigned allowed, Track *track, Error *err)
{
    if (!json_expect(keys, JSON_ARRAY, err))
        return false;
    if (json_count(keys) == 0)
        return true;
    if (!ALLOCATE(track->keys, keys->count, err))
        return json_context(keys, err);
    track->count = keys->count;
    for (size_t i = 0; i < track->count; i++) {
        if (!read_key(keys->items[i], allowed, &track->keys[i], err))
            return false;
        if (i > 0 && track->keys[i].time < track->keys[i - 1].time)
            return json_error(json_get(keys->items[i], "time"), err,
                              "this key is earlier than the one before; list keys by rising time");
    }
    return true;
}
