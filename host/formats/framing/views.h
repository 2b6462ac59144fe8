/* The two ways to frame a subject. Each expects framing->subject and sets the rest. */
#pragma once

#include "formats/framing/framing.h"

/* Leaves is_inside false unless the subject is an enclosure. */
bool view_from_inside(const Scene *scene, Framing *framing, Error *err);
/* Without `survey`, the triangles are not looked at and the view is from the usual side. */
bool view_from_outside(const Scene *scene, float fov, bool survey, Framing *framing, Error *err);
