#include "utility.h"

#include "base/text.h"
#include "dedb_type.h"
#include "io/module.h"

#include <ctype.h>
#include <string.h>

bool parm_names_utility(const struct region_parm *parm)
{
    return text_find_word("ULU UDR IFP", parm->region) >= 0 ||
           text_find_word("DFSDDLT0 DFSBBO00 DFSPRSUR", parm->program) >= 0;
}

/* Our directory may hold other software, so only names with IBM's prefixes are run from it. */
static bool may_be_ours(const char *program)
{
    char prefix[4];
    text_copy(prefix, sizeof prefix, program);
    return text_is_name(program, strlen(program)) && text_find_word("DFS DBF DSP", prefix) >= 0 &&
           !text_equal(program, "DFSRRC00");
}

/* The other options are the utility's, and cannot be parsed here. */
static const char *find_parm(char **argv)
{
    const char *parm = NULL;
    for (char **at = argv + 1; *at != NULL && !text_equal(*at, "--"); at++) {
        if (text_starts_with(*at, "--parm="))
            parm = *at + strlen("--parm=");
        else if (text_equal(*at, "--parm") && at[1] != NULL)
            parm = *++at;
    }
    return parm;
}

void utility_take_over(char **argv)
{
    struct arena arena = {0};
    struct region_parm parm;
    struct error unused;
    const char *text = argv[0] != NULL ? find_parm(argv) : NULL;
    bool is_utility =
        text != NULL && parm_read_region(&arena, text, &parm, &unused) && parm_names_utility(&parm);
    if (is_utility && text_equal(parm.program, DEDB_UTILITY_PSB)) {
        dedb_utility_take_over(argv);
    } else if (is_utility && may_be_ours(parm.program)) {
        char name[NAME_SIZE] = "";
        for (size_t i = 0; parm.program[i] != '\0'; i++)
            name[i] = (char)tolower((unsigned char)parm.program[i]);
        module_execute_sibling(name, argv, &unused);
    }
    arena_free(&arena);
}

bool utility_refuse(const struct region_parm *parm, struct error *err)
{
    if (text_equal(parm->program, DEDB_UTILITY_PSB))
        return fail(err, MSG_PROGRAM_NOT_FOUND,
                    "SYSIN cannot be read, or has no TYPE command that names a DEDB utility" HINT
                    "start it with TYPE SCAN, DELETE, REORG, CREATE or COMPARE");
    return fail(err, MSG_PROGRAM_NOT_FOUND,
                "'%s' is not a utility that can be run from dfsrrc00's directory" HINT
                "imsutils(7) lists the utilities; a program of your own takes the region type DLI",
                parm->program);
}
