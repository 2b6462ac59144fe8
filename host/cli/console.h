/* Messages and progress on stderr, and the signals that cancel a task. */
#pragma once

#include "base/observer.h"

#include <stdio.h>

/* Quiet drops notes and progress. Warnings and errors stay. */
void console_set_quiet(bool quiet);

/* Prints warnings and progress. */
const Observer *console_observer(void);

/* For a child process, whose parent shows the progress. */
void console_forward_progress(const Observer *observer);

/* From here on, Ctrl-C and SIGTERM cancel at the next report of progress. A second signal, a second
 * or more later, ends the process at once. Call it once the device is open: drivers set handlers.
 */
void console_catch_interrupts(void);
/* Ends the process by the signal that was caught, if any, so that a calling shell stops too. */
void console_end_if_interrupted(void);

void console_note(const char *format, ...) PRINTF_LIKE(1);
void console_error(const Error *err);

/* For DeviceOptions. Says once why the run is slow, and fails after an interruption. */
bool console_before_compiling(Error *err);

/* Call it before printing to stdout, which may be the same terminal. */
void console_clear_progress(void);
