/* Usage: describe man|bash|schema. A tool of the build, which is not installed. */
#include "describe.h"

#include <stdio.h>
#include <string.h>

int main(int argc, char **argv)
{
    if (argc == 2 && strcmp(argv[1], "man") == 0) {
        print_man_page();
    } else if (argc == 2 && strcmp(argv[1], "bash") == 0) {
        print_bash_completion();
    } else if (argc == 2 && strcmp(argv[1], "schema") == 0) {
        print_schema();
    } else {
        fputs("Usage: describe man|bash|schema\n", stderr);
        return 2;
    }
    return fflush(stdout) != 0 || ferror(stdout);
}
