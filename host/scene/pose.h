/* The parts of a scene that keys change, at one moment. */
#pragma once

#include "scene/scene.h"

typedef struct {
    Camera camera;
    Light *lights;         /* one per scene light; names and tracks stay the scene's */
    Transform *transforms; /* one per instance */
} Pose;

/* Each field moves linearly between the keys that set it, and holds before and after them.
 * Pass a zeroed pose at first; later calls reuse its memory. */
bool pose_at(const Scene *scene, double seconds, Pose *pose, Error *err);
void pose_free(Pose *pose);
