#include "calls.h"

#include "base/ebcdic.h"
#include "base/text.h"

#include <inttypes.h>
#include <string.h>

enum { MOST_ARGUMENTS = 32, FUNCTION_LENGTH = 4, MOST_SAVED_AREAS = 7 };

/* The arguments of a call, without any count. `items` are those after the function code. */
struct argument_list {
    const uint8_t *function;
    uint8_t *items[MOST_ARGUMENTS];
    size_t count;
    int first_number; /* of items[0] among a COBOL CALL's arguments; 0 for C */
};

/*
 * The first argument may be a count of the others: a small fullword in either byte order, which no
 * function code looks like. Returns 0 if it is not.
 */
static uint32_t read_count(const uint8_t *first, bool *is_native)
{
    *is_native = false;
    if (first[0] > MOST_ARGUMENTS || (first[0] != 0 && first[1] != 0))
        return 0;
    uint32_t native = 0;
    memcpy(&native, first, sizeof native);
    *is_native = native <= MOST_ARGUMENTS;
    return *is_native ? native : get32(first);
}

static bool read_list(const struct cobol *cobol, enum language language, const uint8_t *first,
                      va_list rest, struct argument_list *list, struct error *err)
{
    bool is_native = false;
    bool has_runtime = cobol->argument_count != NULL;
    if (first == NULL ||
        (has_runtime && language == LANGUAGE_COBOL && cobol->argument_count() == 0))
        return fail(err, MSG_PROGRAM_CALL, "it has no function code");
    size_t count = read_count(first, &is_native);
    int counted = count > 0;
    bool is_cobol = has_runtime && (language == LANGUAGE_COBOL || !is_native);
    if (!counted && !is_cobol)
        return fail(err, MSG_PROGRAM_CALL,
                    "the number of its arguments is unknown" HINT
                    "use the ctdli macro of ims.h, or pass the address of a count first");
    size_t passed = is_cobol ? (size_t)(cobol->argument_count() - counted) : count;
    count = counted ? count : passed;
    if (count > passed)
        return fail(err, MSG_PROGRAM_CALL, "its count is %zu, but %zu arguments follow", count,
                    passed);
    if (count == 0 || count > MOST_ARGUMENTS)
        return fail(err, MSG_PROGRAM_CALL, "it has %zu arguments", count);

    list->function = counted ? va_arg(rest, const uint8_t *) : first;
    list->count = count - 1;
    list->first_number = is_cobol ? 2 + counted : 0;
    bool is_complete = list->function != NULL;
    for (size_t i = 0; i < list->count; i++) {
        list->items[i] = va_arg(rest, uint8_t *);
        is_complete = is_complete && list->items[i] != NULL;
    }
    return is_complete || fail(err, MSG_PROGRAM_CALL, "one of its arguments has a null address");
}

/* The function code also tells whether the program works in EBCDIC, and the masks follow suit. */
static void read_function(struct masks *masks, const uint8_t *code,
                          char function[FUNCTION_LENGTH + 1])
{
    bool is_ebcdic = code[0] >= 0x80;
    for (size_t i = 0; i < FUNCTION_LENGTH && code[i] != 0; i++) {
        uint8_t character = is_ebcdic ? ebcdic_to_latin1(code[i]) : code[i];
        if (character == ' ')
            break;
        function[i] = (char)(character > ' ' && character <= '~' ? character : '?');
    }
    if (is_ebcdic != masks->is_ebcdic && function[0] >= 'A' && function[0] <= 'Z') {
        masks->is_ebcdic = is_ebcdic;
        masks_update_all(masks);
    }
}

/* After the PCB come pairs of a length and an area. The first is the checkpoint's id. */
static bool read_saved_areas(const struct batch_region *region, const struct argument_list *list,
                             struct call *call, struct argument *areas, struct error *err)
{
    if (list->count % 2 == 0 || list->count < 3 || list->count > 3 + 2 * MOST_SAVED_AREAS)
        return fail(
            err, MSG_PROGRAM_CALL,
            "%s takes a PCB, a length, the I/O area, and up to %d pairs of a length and an area",
            call->function, MOST_SAVED_AREAS);
    call->area.bytes = list->items[2];
    for (size_t i = 3; i < list->count; i += 2) {
        int32_t native = 0;
        if (list->first_number == 0)
            memcpy(&native, list->items[i], sizeof native);
        int64_t length =
            list->first_number == 0
                ? native
                : cobol_fullword(&region->cobol, list->first_number + (int)i, list->items[i]);
        if (length < 0)
            return fail(err, MSG_PROGRAM_CALL, "area %zu of %s has the length %" PRId64,
                        call->argument_count + 1, call->function, length);
        areas[call->argument_count++] = (struct argument){list->items[i + 1], (size_t)length};
    }
    return true;
}

/* A GSAM ISRT also gets the record length that the program may have put in its PCB, for RECFM=U. */
static void read_plain(const struct argument_list *list, const struct mask *mask, struct call *call,
                       struct argument *arguments)
{
    call->area.bytes = list->count > 1 ? list->items[1] : NULL;
    for (size_t i = 2; i < list->count; i++)
        arguments[call->argument_count++] = (struct argument){list->items[i], UNKNOWN_LENGTH};
    if (mask_is_gsam(mask) && text_equal(call->function, "ISRT")) {
        if (call->argument_count == 0)
            arguments[0] = (struct argument){0};
        arguments[1] = (struct argument){mask->shown->key + RSA_SIZE, GSAM_KEY_SIZE - RSA_SIZE};
        call->argument_count = 2;
    }
}

static bool serve(struct batch_region *region, const struct argument_list *list, int *status,
                  struct error *err)
{
    struct argument arguments[MOST_ARGUMENTS];
    struct call call = {.area.length = UNKNOWN_LENGTH, .arguments = arguments};
    read_function(&region->masks, list->function, call.function);
    bool is_retrieval = call.function[0] == 'G';
    if (!is_retrieval && text_equal(call.function, "ROLL")) {
        call.pcb = IO_PCB; /* ROLL is the only call without a PCB */
        return dli_call(region->dli, &call, err);
    }
    const struct mask *mask = list->count > 0 ? masks_find(&region->masks, list->items[0]) : NULL;
    if (mask == NULL)
        return fail(err, MSG_PROGRAM_CALL,
                    "the argument after %s is not one of the PCBs" HINT
                    "check that the entry's list matches the PSB, which passes an I/O PCB first "
                    "only under CMPAT=YES",
                    call.function);
    call.pcb = mask->number;

    bool is_restart = !is_retrieval && text_equal(call.function, "XRST");
    if (is_restart || (!is_retrieval && list->count > 2 && text_equal(call.function, "CHKP"))) {
        if (!read_saved_areas(region, list, &call, arguments, err))
            return false;
    } else
        read_plain(list, mask, &call, arguments);
    if (!dli_call(region->dli, &call, err))
        return false;
    region->has_called_restart = region->has_called_restart || is_restart;

    if (is_restart)
        masks_update_all(&region->masks);
    else
        masks_update(&region->masks, mask, is_retrieval);
    const char *code = dli_feedback(region->dli, call.pcb)->status;
    *status = code[0] == ' ' ? IMS_OK : IMS_STATUS(code[0], code[1]);
    return true;
}

bool region_call(struct batch_region *region, enum language language, const void *first,
                 va_list rest, int *status, struct error *err)
{
    struct argument_list list;
    region->calls++;
    if (read_list(&region->cobol, language, first, rest, &list, err) &&
        serve(region, &list, status, err))
        return true;
    error_locate(err, "%s, call %" PRIu64, region->program, region->calls);
    return false;
}
