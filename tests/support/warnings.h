#pragma once

#include "base/observer.h"

enum { WARNINGS_SIZE = 4096 };

/* Adds the warning to the text, as a line. The observer does so with each. */
void warnings_add(void *text, const char *message);
Observer warnings_observer(char text[WARNINGS_SIZE]);
