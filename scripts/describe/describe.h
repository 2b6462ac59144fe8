/* Each prints a file that is made from the program's own tables of commands, options and fields. */
#pragma once

void print_man_page(void);
void print_bash_completion(void);
void print_schema(void);
