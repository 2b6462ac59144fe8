#include "support/comma_locale.h"

#include "support/check.h"
#include "support/program.h"
#include "support/scratch.h"

#include <locale.h>
#include <stdlib.h>

void use_comma_locale(void)
{
    /* Compiling it for UTF-8 would take seconds. */
    require_exit(run_program("localedef", "-i", "de_DE", "-f", "ISO-8859-1", scratch_path("de_DE")),
                 0);
    setenv("LOCPATH", scratch_path(""), 1);
    setenv("LC_ALL", "de_DE", 1);
    require(setlocale(LC_ALL, ""));
    assert_string_equal(localeconv()->decimal_point, ",");
}
