/* A whole scene at one moment, in the form that the baker's rays need. */
#pragma once

#include "bake/world/world.h"
#include "scene/pose.h"

/* Every instance and every light takes part. `roles` has one baked role per light. Free the world
 * even after a failure. */
bool posed_world_create(Device *device, const Scene *scene, const Pose *pose,
                        const LightRole *roles, BakeWorld *world, Error *err);
