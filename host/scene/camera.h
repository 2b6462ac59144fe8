#pragma once

#include "common/enums.h"
#include "scene/animation.h"
#include "scene/keys.h"

enum { MAX_EXPOSURE_STOPS = 64 }; /* either way */

typedef struct {
    Vec3 position, target, up; /* `up` may lie along the view; the renderer then picks one */
    float fov;                 /* vertical, degrees */
    float orthographic_size;   /* half the view's height; 0 for a perspective camera */
    float near, far;           /* `far` may be INFINITY */
    float exposure;            /* stops; for display formats only, like the tone map */
    bool auto_exposure;        /* meter the picture first, then add `exposure` */
    ToneMap tone_map;
    Track track;
    Attachment attachment;
} Camera;

Camera camera_default(void);
