#include "dli/ssa.h"

#include "base/text.h"

#include <string.h>

/* Reads the characters of one SSA. Past the SSA's end, if that is known, it gives blanks. */
struct ssa_scanner {
    const uint8_t *bytes;
    size_t length;
    size_t at;
    const uint32_t *ebcdic; /* NULL for ASCII */
};

enum { NOT_SIGN = 0xAC };

static uint32_t peek(const struct ssa_scanner *scanner)
{
    uint8_t byte = scanner->at < scanner->length ? scanner->bytes[scanner->at] : 0;
    if (byte == 0)
        return ' ';
    return scanner->ebcdic != NULL ? scanner->ebcdic[byte] : byte;
}

/*
 * A C program may pass a short string as an SSA. So a zero byte in place of a character ends the
 * SSA, and nothing beyond it is read.
 */
static uint32_t take(struct ssa_scanner *scanner)
{
    uint32_t character = peek(scanner);
    if (scanner->at < scanner->length && scanner->bytes[scanner->at] == 0)
        scanner->length = scanner->at;
    scanner->at++;
    return character;
}

static void take_name(struct ssa_scanner *scanner, char name[NAME_SIZE])
{
    size_t length = 0;
    for (size_t i = 0; i < NAME_LENGTH; i++) {
        uint32_t character = take(scanner);
        name[i] = (char)(character < 0x7F && character > 0 ? character : '?');
        length = character != ' ' ? i + 1 : length;
    }
    name[length] = '\0';
}

/* Returns NULL unless the SSA has room for the value and for one more character. */
static const uint8_t *take_value(struct ssa_scanner *scanner, size_t length)
{
    if (scanner->at > scanner->length || length >= scanner->length - scanner->at)
        return NULL;
    scanner->at += length;
    return scanner->bytes + scanner->at - length;
}

/* Returns the operator's ORDER_ bits, or 0 if it is not valid. */
static unsigned take_operator(struct ssa_scanner *scanner)
{
    static const struct {
        char text[3];
        unsigned orders;
    } words[] = {{"EQ", ORDER_EQUAL},
                 {"GT", ORDER_HIGHER},
                 {"LT", ORDER_LOWER},
                 {"GE", ORDER_HIGHER | ORDER_EQUAL},
                 {"LE", ORDER_LOWER | ORDER_EQUAL},
                 {"NE", ORDER_LOWER | ORDER_HIGHER}};
    uint32_t pair[2];
    unsigned orders = 0;
    bool is_negated = false;
    for (size_t i = 0; i < 2; i++)
        pair[i] = take(scanner);
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (pair[0] == (uint32_t)words[i].text[0] && pair[1] == (uint32_t)words[i].text[1])
            return words[i].orders;
    for (size_t i = 0; i < 2; i++) {
        unsigned order = pair[i] == '='   ? ORDER_EQUAL
                         : pair[i] == '>' ? ORDER_HIGHER
                         : pair[i] == '<' ? ORDER_LOWER
                                          : 0;
        bool negates = pair[i] == NOT_SIGN || pair[i] == '^' || pair[i] == '!';
        if ((order == 0 && !negates && pair[i] != ' ') || (orders & order) != 0)
            return 0;
        orders |= order;
        is_negated = is_negated || negates;
    }
    if (is_negated)
        return orders == ORDER_EQUAL ? ORDER_LOWER | ORDER_HIGHER : 0;
    return orders != (ORDER_LOWER | ORDER_HIGHER) ? orders : 0;
}

static bool find_index_field(const struct pcb *pcb, const struct view_segment *type,
                             const char *name, struct ssa_condition *condition)
{
    const struct relations *relations = &pcb->view.relations;
    for (const struct secondary_index *index = relations->indexes;
         index < relations->indexes + relations->index_count; index++) {
        const struct dbd_xdfld *xdfld = index->lchild->xdfld;
        bool is_sequence = type->edge == EDGE_INDEX && index->lchild == pcb->view.sequence->lchild;
        if (index->target != type->shown || !text_equal(xdfld->name, name) ||
            (!is_sequence && text_find_word(type->sensitivity->indices, index->name) < 0))
            continue;
        *condition = (struct ssa_condition){.source = is_sequence ? FIELD_IN_KEY : FIELD_IN_INDEX,
                                            .length = xdfld->search.length,
                                            .index = index};
        return true;
    }
    return false;
}

bool ssa_find_field(const struct pcb *pcb, const struct view_segment *type, const char *name,
                    struct ssa_condition *condition)
{
    const struct dbd_segment *const types[] = {[FIELD_IN_SHOWN] = type->shown,
                                               [FIELD_IN_STORED] = type->stored,
                                               [FIELD_IN_DESTINATION] = type->destination};
    for (size_t source = 0; source < COUNT_OF(types) && types[source] != NULL && name[0] != '\0';
         source++) {
        const struct dbd_field *field = types[source]->fields;
        while (field != NULL && !(field->role == FIELD_DATA && text_equal(field->name, name)))
            field = field->next;
        if (field == NULL)
            continue;
        const struct dbd_field *key = type->shown->key;
        bool is_key = source == FIELD_IN_SHOWN && type->edge != EDGE_INDEX && key != NULL &&
                      field->offset == key->offset && field->length == key->length &&
                      key->length == type->key_length;
        *condition =
            (struct ssa_condition){.source = is_key ? FIELD_IN_KEY : (enum field_source)source,
                                   .offset = is_key ? 0 : field->offset,
                                   .length = field->length};
        return true;
    }
    return find_index_field(pcb, type, name, condition);
}

/* The parse_ functions return a status code, or NULL if all is well. */
static const char *parse_conditions(const struct pcb *pcb, struct ssa_scanner *scanner,
                                    struct ssa *ssa, struct level_search *level)
{
    level->conditions = &ssa->conditions[ssa->condition_count];
    for (uint32_t connector = '+'; connector != ')'; connector = take(scanner)) {
        char name[NAME_SIZE];
        if (connector > 0x7F || strchr("*&+|#!", (int)connector) == NULL || connector == 0 ||
            ssa->condition_count == MOST_CONDITIONS)
            return "AJ";
        struct ssa_condition *condition = &ssa->conditions[ssa->condition_count++];
        take_name(scanner, name);
        if (!ssa_find_field(pcb, level->type, name, condition))
            return "AK";
        condition->orders = take_operator(scanner);
        condition->value = condition->orders != 0 ? take_value(scanner, condition->length) : NULL;
        condition->starts_group = connector == '+' || connector == '|' || connector == '!';
        if (condition->value == NULL)
            return "AJ";
        /* After the independent AND, any entry that points to the segment may satisfy it. */
        if (connector == '#' && condition->index != NULL)
            condition->source = FIELD_IN_INDEX;
        level->condition_count++;
    }
    return NULL;
}

static const char *parse_subset(uint32_t letter, uint32_t digit, struct ssa *ssa,
                                struct level_search *level)
{
    struct subset_commands *subsets = &level->subsets;
    const struct psb_segment *sensitivity = level->type->sensitivity;
    uint32_t index = digit - '1';
    if (index >= MAX_SUBSET_POINTERS || index >= level->type->stored->subset_pointers ||
        level->type->parent == NULL || (sensitivity->subset_reads >> index & 1) == 0)
        return "AJ";
    if (letter == 'R') {
        bool is_second = subsets->start != 0;
        subsets->start = (uint8_t)(index + 1);
        return is_second ? "AJ" : NULL;
    }
    uint8_t bit = (uint8_t)(1U << index);
    if ((sensitivity->subset_updates & bit) == 0)
        return "AM";
    if (((subsets->moved | subsets->set | subsets->set_if_zero | subsets->zeroed) & bit) != 0)
        return "AJ";
    *(letter == 'M'   ? &subsets->moved
      : letter == 'S' ? &subsets->set
      : letter == 'W' ? &subsets->set_if_zero
                      : &subsets->zeroed) |= bit;
    ssa->changes_subsets = true;
    return NULL;
}

static const char *parse_commands(struct ssa_scanner *scanner, struct ssa *ssa,
                                  struct level_search *level)
{
    static const char letters[] = "DFLNPUAVC"; /* in the order of enum command_code */
    for (scanner->at++; peek(scanner) != ' ' && peek(scanner) != '(';) {
        uint32_t letter = take(scanner);
        const char *known = letter > 0 && letter < 0x7F ? strchr(letters, (int)letter) : NULL;
        const char *status = NULL;
        if (known != NULL)
            level->commands |= 1U << (known - letters);
        else if (letter == 'R' || letter == 'M' || letter == 'S' || letter == 'W' || letter == 'Z')
            status = parse_subset(letter, take(scanner), ssa, level);
        else if (letter == 'Q' ? take(scanner) - 'A' > 'J' - 'A' : letter != '-')
            status = "AJ";
        if (status != NULL)
            return status;
    }
    return NULL;
}

static const char *parse_concatenated_key(struct ssa_scanner *scanner, struct ssa *ssa,
                                          const struct view_segment *type)
{
    const uint8_t *key =
        take(scanner) == '(' ? take_value(scanner, type->key_offset + type->key_length) : NULL;
    if (key == NULL || take(scanner) != ')')
        return "AJ";
    for (; type != NULL; type = type->parent)
        ssa->levels[type->level].key = key + type->key_offset;
    return NULL;
}

/* Adds the levels from the previous SSA's down to `type`. False unless `type` lies below that. */
static bool extend_path(struct ssa *ssa, const struct view_segment *type)
{
    const struct view_segment *above = type;
    while (above != NULL && above->level > ssa->depth)
        above = above->parent;
    if (above == type || (above != NULL && above != ssa->levels[ssa->depth].type))
        return false;
    for (const struct view_segment *level = type; level != above; level = level->parent)
        ssa->levels[level->level] = (struct level_search){.type = level};
    ssa->depth = type->level;
    return true;
}

static const char *parse_one(struct pcb *pcb, struct ssa_scanner *scanner, struct ssa *ssa,
                             const struct view_segment **accepted)
{
    char name[NAME_SIZE];
    take_name(scanner, name);
    const struct view_segment *type = view_find(&pcb->view, name);
    if (type == NULL)
        return "AC";
    if (!extend_path(ssa, type))
        return pcb->load != NULL ? "LE" : "AC";
    *accepted = type;
    struct level_search *level = &ssa->levels[type->level];
    level->is_given = true;
    const char *status = peek(scanner) == '*' ? parse_commands(scanner, ssa, level) : NULL;
    if (status != NULL || (level->commands & COMMAND_CONCATENATED_KEY) != 0)
        return status != NULL ? status : parse_concatenated_key(scanner, ssa, type);
    uint32_t next = take(scanner);
    return next == '(' ? parse_conditions(pcb, scanner, ssa, level) : next == ' ' ? NULL : "AJ";
}

static bool lies_beyond(const uint8_t *key, const uint8_t *other, size_t length, unsigned beyond)
{
    int order = memcmp(key, other, length);
    return beyond == ORDER_HIGHER ? order > 0 : order < 0;
}

/*
 * The highest key that can qualify if `beyond` is ORDER_HIGHER, or the lowest if it is ORDER_LOWER;
 * NULL if there is no limit. It is the tightest limit within each group of ANDs, and then the
 * loosest among the groups.
 */
static const uint8_t *find_limit(const struct level_search *level, unsigned beyond)
{
    size_t length = level->type->key_length;
    const uint8_t *overall = NULL;
    for (size_t i = 0; i < level->condition_count;) {
        const uint8_t *limit = NULL;
        do {
            const struct ssa_condition *condition = &level->conditions[i];
            if (condition->source == FIELD_IN_KEY && (condition->orders & beyond) == 0 &&
                (limit == NULL || lies_beyond(limit, condition->value, length, beyond)))
                limit = condition->value;
        } while (++i < level->condition_count && !level->conditions[i].starts_group);
        if (limit == NULL)
            return NULL;
        if (overall == NULL || lies_beyond(limit, overall, length, beyond))
            overall = limit;
    }
    return overall;
}

static void complete_levels(struct ssa *ssa)
{
    bool stays = false;
    for (struct level_search *level = &ssa->levels[ssa->depth]; level > ssa->levels; level--) {
        bool has_key = level->key != NULL && level->type->key_length > 0;
        stays = stays || (level->commands & COMMAND_STAY_ABOVE) != 0;
        level->commands |= stays ? COMMAND_STAY : 0;
        level->lowest = has_key ? level->key : find_limit(level, ORDER_LOWER);
        level->highest = has_key ? level->key : find_limit(level, ORDER_HIGHER);
    }
}

/*
 * The first byte tells the code. A name starts with a letter, $, # or @, and no byte is one of
 * those in both ASCII and EBCDIC.
 */
const uint32_t *ssa_characters(const struct pcb *pcb, const struct argument *argument)
{
    uint8_t first = argument->length > 0 ? argument->bytes[0] : 0;
    if (first < 0x80 && first != 0x5B && first != 0x7B && first != 0x7C)
        return NULL;
    const struct codepage *own = pcb->codepage;
    return (own->characters[0xC1] == 'A' ? own : &pcb->dli->default_codepage)->characters;
}

bool ssa_parse(struct pcb *pcb, const struct call *call, struct ssa *ssa)
{
    const struct view_segment *accepted = NULL;
    const char *status = NULL;
    ssa->depth = ssa->condition_count = 0;
    ssa->changes_subsets = false;
    for (const struct argument *argument = call->arguments;
         status == NULL && argument < call->arguments + call->argument_count; argument++)
        status = parse_one(pcb,
                           &(struct ssa_scanner){argument->bytes, argument->length, 0,
                                                 ssa_characters(pcb, argument)},
                           ssa, &accepted);
    if (status == NULL) {
        complete_levels(ssa);
        return true;
    }
    if (accepted != NULL)
        show_type(pcb, accepted);
    set_status(&pcb->feedback, status);
    return false;
}
