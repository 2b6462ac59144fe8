#pragma once

/* Puts this process, and the programs that it starts, into a German locale with a decimal comma.
 * The locale is compiled into the scratch folder, so none need be installed. */
void use_comma_locale(void);
