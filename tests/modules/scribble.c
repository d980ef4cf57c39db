/* A program that writes a line to the file that SCRIBBLE names, in the way that SCRIBBLE_BY does.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "ims.h"

int ims_main(int pcb_count, void *const pcbs[])
{
    const char *path = getenv("SCRIBBLE");
    const char *way = getenv("SCRIBBLE_BY");
    (void)pcb_count;
    (void)pcbs;
    if (path == NULL || way == NULL)
        return 1;
    FILE *file = strcmp(way, "fopen") == 0     ? fopen(path, "w")
                 : strcmp(way, "freopen") == 0 ? freopen(path, "w", stdout)
                 : strcmp(way, "creat") == 0
                     ? fdopen(creat(path, 0666), "w")
                     : fdopen(open(path, O_WRONLY | O_CREAT | O_TRUNC, 0666), "w");
    return file != NULL && fputs("scribbled\n", file) >= 0 && fflush(file) == 0 ? 0 : 1;
}
