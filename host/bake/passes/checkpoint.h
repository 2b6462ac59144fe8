/* A bake's state on disk, so that an interrupted bake goes on to the same bytes. */
#pragma once

#include "bake/passes/baker.h"

/* A failure only warns, and stops further checkpoints: the bake does not need them. */
void checkpoint_save(Baker *baker);

/* Ignores a checkpoint that is damaged, or from another device. */
bool checkpoint_restore(Baker *baker, bool *resumed, Error *err);
