#include "schema/psb_statements.h"

#include "base/capacities.h"
#include "base/text.h"

#include <string.h>

#define wrong(err, place, ...) fail_at(err, place, MSG_PSB_ERROR, __VA_ARGS__)

enum { MOST_PCBS = 2500, MOST_INDICES = 32, LARGEST_HALFWORD = 32767 };

static const struct value *get(const struct statement *statement, const char *keyword)
{
    return value_unwrap(operands_get(&statement->operands, keyword));
}

static bool get_name(const struct statement *statement, const char *keyword, char name[NAME_SIZE],
                     struct error *err)
{
    return value_name(get(statement, keyword), keyword, name, err);
}

static bool get_flag(const struct statement *statement, const char *keyword, bool *flag,
                     struct error *err)
{
    int choice = *flag ? 0 : 1;
    if (!value_choice(get(statement, keyword), keyword, "YES NO Y N", &choice, err))
        return false;
    *flag = choice % 2 == 0;
    return true;
}

/* Picks whichever of two keywords for one thing was coded. */
static bool pick_keyword(const struct statement *statement, const char **keyword, const char *other,
                         struct error *err)
{
    if (value_is_empty(get(statement, other)))
        return true;
    if (!value_is_empty(get(statement, *keyword)))
        return wrong(err, get(statement, other)->place, "%s= and %s= cannot both be coded",
                     *keyword, other);
    *keyword = other;
    return true;
}

static unsigned option_of(char letter)
{
    switch (letter) {
    case 'A':
        return PROCESS_GET | PROCESS_UPDATE;
    case 'G':
        return PROCESS_GET;
    case 'I':
        return PROCESS_INSERT;
    case 'R':
        return PROCESS_GET | PROCESS_REPLACE;
    case 'D':
        return PROCESS_GET | PROCESS_DELETE;
    case 'P':
        return PROCESS_PATH;
    case 'L':
        return PROCESS_LOAD;
    case 'K':
        return PROCESS_KEY_ONLY;
    default:
        return 0; /* O, N, T, E, S and H concern locks and buffers */
    }
}

static const char *find_conflict(const char *letters, unsigned options)
{
    unsigned access = options & ~(unsigned)PROCESS_PATH;
    if (access == 0)
        return "it allows no call";
    if ((access & PROCESS_LOAD) != 0 && access != PROCESS_LOAD)
        return "L does not go with A, G, I, R or D";
    if ((access & PROCESS_KEY_ONLY) != 0 && access != PROCESS_KEY_ONLY)
        return "K does not go with A, G, I, R or D";
    if (strchr(letters, 'O') != NULL && access != PROCESS_GET)
        return "O is for reading alone, as in GO";
    if (strpbrk(letters, "NT") != NULL && strchr(letters, 'O') == NULL)
        return "N and T need O, as in GON";
    return NULL;
}

/* Reads PROCOPT into `letters`, which holds the default on entry, and into `options`. */
static bool read_options(const struct statement *statement, const char *allowed, char letters[5],
                         unsigned *options, struct error *err)
{
    const struct value *value = get(statement, "PROCOPT");
    bool fits = value_is_empty(value) || text_copy(letters, 5, value->text);
    text_to_upper(letters);
    if (!fits || letters[strspn(letters, allowed)] != '\0')
        return wrong(err, value->place,
                     "PROCOPT cannot be '%s'" HINT "here it takes up to four of the letters %s",
                     value->text, allowed);
    *options = 0;
    for (const char *at = letters; *at != '\0'; at++)
        *options |= option_of(*at);
    const char *conflict = find_conflict(letters, *options);
    return conflict == NULL ||
           wrong(err, value->place, "PROCOPT cannot be %s: %s", letters, conflict);
}

static bool read_pcb_name(const struct psb *psb, const struct statement *statement,
                          struct psb_pcb *pcb, struct error *err)
{
    struct value label = {.text = statement->label,
                          .place = {statement->place.source, statement->place.line, 1}};
    if (!value_name(&label, "the label of a PCB", pcb->name, err) ||
        !get_name(statement, "PCBNAME", pcb->name, err) ||
        !get_flag(statement, "LIST", &pcb->is_listed, err))
        return false;
    if (label.text[0] != '\0' && text_find_word(pcb->name, label.text) < 0)
        return wrong(err, label.place,
                     "the PCB has two names, %s and %s" HINT "keep either the label or PCBNAME=",
                     label.text, pcb->name);
    if (pcb->name[0] == '\0')
        return pcb->is_listed ||
               wrong(err, pcb->place, "a PCB with LIST=NO needs a label or PCBNAME=");
    for (size_t i = 0; i < psb->pcb_count; i++)
        if (text_equal(psb->pcbs[i].name, pcb->name))
            return wrong(err, pcb->place, "there is already a PCB named %s", pcb->name);
    return true;
}

/* DBVER and ACCESS change what a program sees, so they cannot simply be ignored. */
static bool refuse_unsupported(const struct statement *statement, struct error *err)
{
    const struct value *version = get(statement, "DBVER");
    const struct value *access = get(statement, "ACCESS");
    if (!value_is_empty(version))
        return fail_at(err, version->place, MSG_UNSUPPORTED,
                       "DBVER= is not supported: the IMS DD holds one version of a DBD" HINT
                       "remove it, if the program can work with that version");
    return value_is_empty(access) || text_find_word("DB", access->text) >= 0 ||
           fail_at(err, access->place, MSG_UNSUPPORTED,
                   "ACCESS=%s is not supported" HINT
                   "to read an index as a database, name its DBD in DBDNAME=",
                   access->text);
}

static bool read_database_pcb(const struct statement *statement, struct psb_pcb *pcb,
                              struct error *err)
{
    const char *database = "DBDNAME";
    if (!pick_keyword(statement, &database, "NAME", err) ||
        !macro_require(statement, database, MSG_PSB_ERROR, err) ||
        !get_name(statement, database, pcb->database, err))
        return false;
    if (pcb->type == PCB_GSAM)
        return macro_require(statement, "PROCOPT", MSG_PSB_ERROR, err) &&
               read_options(statement, "GLS", pcb->option_letters, &pcb->options, err);

    const char *sequence = "PROCSEQ";
    int positioning = 0;
    text_copy(pcb->option_letters, sizeof pcb->option_letters, "A");
    bool ok =
        read_options(statement, "AGIRDPONTELSH", pcb->option_letters, &pcb->options, err) &&
        macro_require(statement, "KEYLEN", MSG_PSB_ERROR, err) &&
        value_number(get(statement, "KEYLEN"), "KEYLEN", 0, LARGEST_HALFWORD, &pcb->key_length,
                     err) &&
        pick_keyword(statement, &sequence, "PROCSEQD", err) &&
        get_name(statement, sequence, pcb->sequence, err) &&
        value_choice(get(statement, "POS"), "POS", "S M SINGLE MULTIPLE", &positioning, err) &&
        refuse_unsupported(statement, err);
    pcb->has_multiple_positions = positioning % 2 == 1;
    return ok;
}

bool compile_pcb(struct psb_compiler *compiler, const struct statement *statement,
                 struct error *err)
{
    struct psb *psb = compiler->psb;
    int type = PCB_DATABASE;
    if (psb->pcb_count == MOST_PCBS)
        return wrong(err, statement->place, "a PSB holds at most %d PCBs", MOST_PCBS);
    if (!macro_require(statement, "TYPE", MSG_PSB_ERROR, err) ||
        !value_choice(get(statement, "TYPE"), "TYPE", "DB GSAM TP", &type, err))
        return false;
    struct psb_pcb pcb = {
        .type = (enum pcb_type)type, .is_listed = true, .place = statement->place};
    if (!read_pcb_name(psb, statement, &pcb, err) ||
        (pcb.type != PCB_ALTERNATE && !read_database_pcb(statement, &pcb, err)))
        return false;
    struct psb_pcb *pcbs =
        arena_extend(compiler->arena, psb->pcbs, psb->pcb_count, sizeof pcb, err);
    if (pcbs == NULL)
        return false;
    psb->pcbs = pcbs;
    compiler->pcb = &pcbs[psb->pcb_count++];
    *compiler->pcb = pcb;
    return true;
}

static const struct psb_segment *find_segment(const struct psb_pcb *pcb, const char *name)
{
    const struct psb_segment *segment = pcb->segments;
    while (segment != NULL && !text_equal(segment->name, name))
        segment = segment->next;
    return segment;
}

/* In hierarchic order, a segment's parent is the previous SENSEG or one of its ancestors. */
static bool check_place(const struct psb_pcb *pcb, const struct psb_segment *segment,
                        struct error *err)
{
    if (find_segment(pcb, segment->name) != NULL)
        return wrong(err, segment->place, "the PCB already has a SENSEG for %s", segment->name);
    if (pcb->segment_count == MAX_SEGMENT_TYPES)
        return wrong(err, segment->place, "a PCB holds at most %d SENSEGs", MAX_SEGMENT_TYPES);
    if (segment->parent[0] == '\0')
        return pcb->segments == NULL ||
               wrong(err, segment->place, "%s needs PARENT=, since only the first SENSEG is a root",
                     segment->name);
    if (find_segment(pcb, segment->parent) == NULL)
        return wrong(err, segment->place, "the parent of %s, %s, has no SENSEG before it",
                     segment->name, segment->parent);
    const struct psb_segment *above = pcb->segments;
    while (above->next != NULL)
        above = above->next;
    while (above != NULL && !text_equal(above->name, segment->parent))
        above = find_segment(pcb, above->parent);
    return above != NULL || wrong(err, segment->place,
                                  "%s is out of hierarchic order" HINT
                                  "move it up, among the other dependents of %s",
                                  segment->name, segment->parent);
}

static bool read_subset_pointers(const struct value *all, struct psb_segment *segment,
                                 struct error *err)
{
    bool is_several = value_item(all, 0)->is_list;
    size_t count = is_several ? value_count(all) : !value_is_empty(all);
    for (size_t i = 0; i < count; i++) {
        const struct value *entry = is_several ? value_item(all, i) : all;
        uint32_t number = 0;
        int updates = 0;
        if (!value_check_count(entry, "an entry of SSPTR", 2, err) ||
            !value_number(value_item(entry, 0), "a subset pointer", 1, MAX_SUBSET_POINTERS, &number,
                          err) ||
            !value_choice(value_item(entry, 1), "a subset pointer's sensitivity", "R U", &updates,
                          err))
            return false;
        if (number == 0)
            return wrong(err, all->place,
                         "each entry of SSPTR needs a number, as in SSPTR=((1,R),(2,U))");
        segment->subset_reads |= (uint8_t)(1U << (number - 1));
        segment->subset_updates |= (uint8_t)((unsigned)updates << (number - 1));
    }
    return true;
}

static bool read_indices(const struct value *all, struct arena *arena, struct psb_segment *segment,
                         struct error *err)
{
    char names[MOST_INDICES * NAME_SIZE] = "";
    if (!value_check_count(all, "INDICES", MOST_INDICES, err))
        return false;
    for (size_t i = 0; i < value_count(all); i++) {
        char name[NAME_SIZE] = "";
        if (!value_name(value_item(all, i), "each of INDICES", name, err))
            return false;
        if (name[0] != '\0')
            text_append(names, sizeof names, "%s%s", names[0] != '\0' ? " " : "", name);
    }
    segment->indices = arena_print(arena, err, "%s", names);
    return segment->indices != NULL;
}

static bool read_segment_options(const struct psb_pcb *pcb, const struct statement *statement,
                                 struct psb_segment *segment, struct error *err)
{
    char letters[sizeof pcb->option_letters] = "";
    segment->options = pcb->options;
    if (!value_is_empty(get(statement, "PROCOPT")) &&
        !read_options(statement, "AGIRDPONTELSHK", letters, &segment->options, err))
        return false;
    if ((segment->options & ~pcb->options & PROCESS_LOAD) != 0)
        return wrong(err, get(statement, "PROCOPT")->place,
                     "a SENSEG cannot have PROCOPT=L unless its PCB has");
    segment->options |= pcb->options & (PROCESS_PATH | PROCESS_LOAD);
    return true;
}

bool compile_senseg(struct psb_compiler *compiler, const struct statement *statement,
                    struct error *err)
{
    struct psb_pcb *pcb = compiler->pcb;
    if (pcb == NULL || pcb->type != PCB_DATABASE)
        return (pcb == NULL && compiler->has_errors) ||
               wrong(err, statement->place, "SENSEG must follow a PCB with TYPE=DB");
    struct psb_segment *segment = arena_allocate(compiler->arena, sizeof *segment, err);
    if (segment == NULL)
        return false;
    segment->place = statement->place;
    /* check_place is skipped after an error, which may have lost the parent's SENSEG. */
    if (!macro_require(statement, "NAME", MSG_PSB_ERROR, err) ||
        !get_name(statement, "NAME", segment->name, err) ||
        (!text_equal(get(statement, "PARENT")->text, "0") &&
         !get_name(statement, "PARENT", segment->parent, err)) ||
        (!compiler->has_errors && !check_place(pcb, segment, err)) ||
        !read_segment_options(pcb, statement, segment, err) ||
        !read_subset_pointers(operands_get(&statement->operands, "SSPTR"), segment, err) ||
        !read_indices(get(statement, "INDICES"), compiler->arena, segment, err))
        return false;
    struct psb_segment **end = &pcb->segments;
    while (*end != NULL)
        end = &(*end)->next;
    *end = compiler->segment = segment;
    pcb->segment_count++;
    return true;
}

bool compile_senfld(struct psb_compiler *compiler, const struct statement *statement,
                    struct error *err)
{
    if (compiler->segment == NULL)
        return compiler->has_errors ||
               wrong(err, statement->place, "SENFLD must follow the SENSEG that it belongs to");
    struct psb_field *field = arena_allocate(compiler->arena, sizeof *field, err);
    if (field == NULL)
        return false;
    *field = (struct psb_field){.may_be_replaced = true, .place = statement->place};
    const char *replace = "REPLACE";
    uint32_t start = 1;
    if (!macro_require(statement, "NAME START", MSG_PSB_ERROR, err) ||
        !get_name(statement, "NAME", field->name, err) ||
        !value_number(get(statement, "START"), "START", 1, LARGEST_HALFWORD, &start, err) ||
        !pick_keyword(statement, &replace, "REPL", err) ||
        !get_flag(statement, replace, &field->may_be_replaced, err))
        return false;
    field->offset = start - 1;
    struct psb_field **end = &compiler->segment->fields;
    for (; *end != NULL; end = &(*end)->next)
        if (text_equal((*end)->name, field->name))
            return wrong(err, field->place, "%s already has a SENFLD for %s",
                         compiler->segment->name, field->name);
    *end = field;
    return true;
}

bool compile_psbgen(struct psb_compiler *compiler, const struct statement *statement,
                    struct error *err)
{
    struct psb *psb = compiler->psb;
    int choice = 0;
    char *language = arena_print(compiler->arena, err, "%s", get(statement, "LANG")->text);
    if (language == NULL)
        return false;
    text_to_upper(language);
    psb->language = language;
    psb->place = statement->place;
    return macro_require(statement, "PSBNAME", MSG_PSB_ERROR, err) &&
           get_name(statement, "PSBNAME", psb->name, err) &&
           value_choice(get(statement, "LANG"), "LANG", "COBOL ASSEM PL/I PLI PL1 PASCAL JAVA C",
                        &choice, err) &&
           get_flag(statement, "CMPAT", &psb->is_compatible, err);
}
