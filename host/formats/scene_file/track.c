#include "formats/scene_file/sections.h"

JsonField key_field(KeyField field, Vec3 *value)
{
    const JsonField all[KEY_FIELD_COUNT] = {
        [KEY_POSITION] = FIELD_POINT("position", value),
        [KEY_ROTATION] = FIELD_POINT("rotation", value),
        [KEY_SCALE] = FIELD_SCALE("scale", value),
        [KEY_TARGET] = FIELD_POINT("target", value),
        [KEY_UP] = FIELD_POINT("up", value),
        [KEY_FOV] = FIELD_FOV("fov", &value->x),
        [KEY_DIRECTION] = FIELD_VEC3("direction", value, -FLT_MAX, FLT_MAX),
        [KEY_COLOR] = FIELD_RADIANCE("color", value),
        [KEY_INTENSITY] = FIELD_BRIGHTNESS("intensity", &value->x),
        [KEY_RANGE] = FIELD_POSITIVE("range", &value->x),
        [KEY_AMBIENT] = FIELD_RADIANCE("ambient", value),
        [KEY_SKY_INTENSITY] = FIELD_BRIGHTNESS("sky_intensity", &value->x),
        [KEY_EMISSION] = FIELD_RADIANCE("emission", value),
    };
    return all[field];
}

static bool read_key(const Json *entry, unsigned allowed, Key *key, Error *err)
{
    Vec3 *values = key->values;
    JsonField fields[KEY_FIELD_COUNT + 1] = {
        FIELD_FLOAT("time", &key->time, -MAX_COORDINATE, MAX_COORDINATE)};
    size_t count = 1;
    for (unsigned field = 0; field < KEY_FIELD_COUNT; field++)
        if (allowed & 1u << field) {
            fields[count] = key_field(field, &values[field]);
            key->fields |= json_get(entry, fields[count++].key) ? 1u << field : 0;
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
