#include "settings.h"

#include "base/text.h"
#include "report.h"
#include "text/operands.h"

#include <inttypes.h>
#include <string.h>

enum { DEFAULT_UNEQUAL_LIMIT = 5, CHOICE_COLUMN = 15 };

/* As column 15 of the S card numbers them. */
enum choice { BY_CONTENT, BY_PCB_NAME, BY_DBD_NAME, BY_DATABASE_NUMBER, BY_NUMBER, LIST_ALL };

static bool find_pcb(const struct psb *psb, enum choice choice, const char *wanted, size_t *found)
{
    uint64_t number = 0;
    bool is_number = text_to_number(wanted, &number);
    if (choice == BY_CONTENT)
        return find_pcb(psb, BY_DBD_NAME, wanted, found) ||
               find_pcb(psb, BY_PCB_NAME, wanted, found) ||
               find_pcb(psb, BY_DATABASE_NUMBER, wanted, found);
    uint64_t databases = 0;
    for (size_t i = 0; i < psb->pcb_count; i++) {
        const struct psb_pcb *pcb = &psb->pcbs[i];
        bool is_database = pcb->type != PCB_ALTERNATE;
        databases += is_database;
        if (choice == BY_PCB_NAME ? text_equal(pcb->name, wanted)
            : choice == BY_DBD_NAME
                ? text_equal(pcb->database, wanted)
                : is_number && (choice == BY_NUMBER ? number == i + 2
                                                    : is_database && number == databases)) {
            *found = i;
            return true;
        }
    }
    *found = IO_PCB;
    return choice == BY_NUMBER ? is_number && number == 1
                               : choice == BY_PCB_NAME && text_equal(wanted, "IOPCB");
}

void settings_start(struct session *session)
{
    session->settings = (struct settings){.comments = PRINT_ALWAYS,
                                          .call = PRINT_ALWAYS,
                                          .compare = PRINT_ALWAYS,
                                          .pcb = PRINT_ALWAYS,
                                          .segment = PRINT_ALWAYS,
                                          .has_selection = true,
                                          .unequal_limit = DEFAULT_UNEQUAL_LIMIT};
    find_pcb(dli_psb(session->dli), BY_DATABASE_NUMBER, "1", &session->settings.selected);
}

static bool read_rule(const struct columns *columns, uint32_t column, enum print_rule *rule,
                      struct error *err)
{
    if (!columns_check_choice(columns, column, "12", err))
        return false;
    *rule = columns->at[column] == '1'   ? PRINT_ALWAYS
            : columns->at[column] == '2' ? PRINT_IF_UNEQUAL
                                         : PRINT_NEVER;
    return true;
}

bool settings_read_status(struct session *session, const struct columns *columns, struct error *err)
{
    const struct psb *psb = dli_psb(session->dli);
    struct settings settings = session->settings;
    printer_line(&session->printer, "STATUS INPUT: %s",
                 columns_text(columns, 1, CARD_COLUMNS).text);
    if (columns->at[2] == 'A')
        return true;

    session->settings.has_selection = false;
    if (!read_rule(columns, 3, &settings.comments, err) ||
        !read_rule(columns, 5, &settings.call, err) ||
        !read_rule(columns, 7, &settings.compare, err) ||
        !read_rule(columns, 9, &settings.pcb, err) ||
        !read_rule(columns, 11, &settings.segment, err) ||
        !read_rule(columns, 12, &settings.timing, err) ||
        !columns_check_choice(columns, CHOICE_COLUMN, "12345", err))
        return false;
    enum choice choice = columns->at[CHOICE_COLUMN] == ' '
                             ? BY_CONTENT
                             : (enum choice)(columns->at[CHOICE_COLUMN] - '0');
    struct column_text coded = columns_text(columns, TEXT_COLUMN, TEXT_COLUMN + NAME_LENGTH - 1);
    const char *wanted = coded.text + strspn(coded.text, " ");
    if (choice == LIST_ALL || text_equal(wanted, "$LISTALL")) {
        report_all_pcbs(session);
    } else if (wanted[0] != '\0') {
        settings.has_selection = find_pcb(psb, choice, wanted, &settings.selected);
        if (!settings.has_selection)
            return faulty(err, columns, TEXT_COLUMN,
                          "PSB %s has no PCB that '%s' stands for" HINT
                          "psbgen lists its PCBs; so does $LISTALL in this place",
                          psb->name, wanted);
    }
    session->settings = settings;
    if (settings.has_selection)
        report_selection(session);
    return true;
}

static bool apply_option(struct session *session, const struct operand *option, struct error *err)
{
    int shows_lower_case = session->printer.shows_lower_case;
    if (text_equal(option->keyword, "ABORT"))
        return value_number(&option->value, "ABORT", 0, UINT32_MAX,
                            &session->settings.unequal_limit, err);
    if (text_equal(option->keyword, "LINECNT"))
        return value_number(&option->value, "LINECNT", 1, UINT32_MAX, &session->printer.page_length,
                            err);
    if (text_equal(option->keyword, "LCASE")) {
        bool ok = value_choice(&option->value, "LCASE", "H C", &shows_lower_case, err);
        session->printer.shows_lower_case = shows_lower_case == 1;
        return ok;
    }
    const char *word = operand_word(option);
    return text_find_word("SNAP DUMP NODUMP", word) >= 0 ||
           fail_at(err, option->place, MSG_SYNTAX,
                   "there is no option %s" HINT
                   "the options are ABORT=, LINECNT=, LCASE=, SNAP=, DUMP and NODUMP",
                   word);
}

bool settings_read_options(struct session *session, const struct columns *columns,
                           struct error *err)
{
    struct field field = {0};
    for (uint32_t column = 2; column < CONTINUATION_COLUMN; column++) {
        struct column_text character = columns_text(columns, column, column);
        const char *text = character.text[0] != '\0' ? character.text : ",";
        field_add(&field, text, strlen(text), columns_place(columns, column));
    }
    struct arena arena = {0};
    struct operands options;
    bool ok = operands_parse(&field, &arena, &options, err);
    for (size_t i = 0; ok && i < options.count; i++)
        ok = apply_option(session, &options.list[i], err);
    if (!ok && err->id == MSG_SYNTAX)
        err->id = MSG_CARD_FAULTY;
    arena_free(&arena);
    field_free(&field);
    return ok;
}
