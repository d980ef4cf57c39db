#include "support/tolls.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void insert_gates(struct batch *batch, void *context)
{
    (void)context;
    for (int gate = 0; gate < TOLL_GATES; gate++) {
        to_ebcdic(batch->area, format("G%03d", gate), 8);
        add_ssa(batch, "GATE     ");
        assert_status(make_call(batch, "ISRT"), "  ");
    }
}

void tolls_create(int areas)
{
    write_text("IMS/TOLLDB.dbd",
               format(" DBD NAME=TOLLDB,ACCESS=DEDB,RMNAME=DBFHDC40\n"
                      " AREA DD1=NORTH,SIZE=1024,UOW=(2,1),ROOT=(5,2)\n%s"
                      " SEGM NAME=GATE,PARENT=0,BYTES=8\n FIELD NAME=(KEY,SEQ,U),START=1,BYTES=4\n"
                      " SEGM NAME=PASSAGE,PARENT=GATE,BYTES=(120,12),TYPE=SEQ\n"
                      " FIELD NAME=NUMBER,START=3,BYTES=8\n FIELD "
                      "NAME=SHIFT,START=11,BYTES=2,TYPE=P\n DBDGEN\n",
                      areas > 1 ? " AREA DD1=SOUTH,SIZE=1024,UOW=(2,1),ROOT=(5,2)\n" : ""));
    write_psb(" PCB TYPE=DB,DBDNAME=TOLLDB,PROCOPT=A,KEYLEN=4\n SENSEG NAME=GATE,PARENT=0\n SENSEG "
              "NAME=PASSAGE,PARENT=GATE,PROCOPT=GI\n");
    expect(0, "echo ALL | dbfumin0 TOLLDB --size %d",
           (TOLL_FIRST_SDEP_CI + TOLL_SDEP_CIS) * TOLL_CI);
    run_batch("", insert_gates, NULL);
}

struct bytes toll_segment(int number)
{
    struct bytes segment = {0};
    uint8_t digits[8];
    size_t length = 12 + (size_t)number * 37 % 109;
    to_ebcdic(digits, format("%08d", number), sizeof digits);
    append_number(&segment, 2, length);
    append(&segment, digits, sizeof digits);
    append_number(&segment, 2, (uint64_t)(number % 3 * 16 + 0xC));
    while (segment.length < length)
        append_number(&segment, 1, ((size_t)number + segment.length) % 256);
    return segment;
}

struct span {
    int next;
    int last;
};

static void insert_span(struct batch *batch, void *context)
{
    for (struct span *span = context; span->next <= span->last; span->next++) {
        struct bytes segment = toll_segment(span->next);
        memcpy(batch->area, segment.data, segment.length);
        const char *status =
            text_call(batch, "ISRT", format("GATE=G%03d,PASSAGE", span->next % TOLL_GATES), NULL);
        if (strcmp(status, "FS") == 0)
            return;
        cr_assert_str_eq(status, "  ");
    }
}

int tolls_insert(int first, int last)
{
    struct span span = {first, last};
    run_batch("", insert_span, &span);
    return span.next;
}

size_t tolls_read(const char *path, int **numbers)
{
    struct bytes file = read_file(path);
    size_t count = 0;
    *numbers = must_allocate(file.length + 1);
    for (size_t at = 0; at < file.length; count++) {
        cr_assert_leq(at + 16, file.length);
        int number = 0;
        for (size_t i = 0; i < 8; i++)
            number = 10 * number + (file.data[at + 6 + i] & 15);
        struct bytes segment = toll_segment(number);
        cr_assert_eq(number_at(file.data + at, 4), (segment.length + 4) << 16, "the RDW of %d",
                     number);
        cr_assert_leq(at + 4 + segment.length, file.length);
        cr_assert_arr_eq(file.data + at + 4, segment.data, segment.length);
        (*numbers)[count] = number;
        at += 4 + segment.length;
    }
    return count;
}

void assert_copy(const char *path, int first, int last)
{
    int *numbers = NULL;
    int count = (int)tolls_read(path, &numbers);
    cr_assert_eq(count, last - first + 1, "%d segments from %d, not %d to %d", count,
                 count > 0 ? numbers[0] : 0, first, last);
    for (int i = 0; i < count; i++)
        cr_assert_eq(numbers[i], first + i);
}

__attribute__((format(printf, 2, 0))) static void
write_request(const char *type, const char *pattern, va_list arguments)
{
    char commands[1024];
    vsnprintf(commands, sizeof commands, pattern, arguments);
    write_text("commands", format("TYPE %s\nAREA NORTH\n%s\n", type, commands));
}

const char *scan_north(int code, const char *commands, ...)
{
    va_list arguments;
    va_start(arguments, commands);
    write_request("SCAN", commands, arguments);
    va_end(arguments);
    return expect(code, "dbfumsc0 TOLLDB SYSIN=commands SCANCOPY=copy --force").out;
}

const char *delete_north(int code, const char *commands, ...)
{
    va_list arguments;
    va_start(arguments, commands);
    write_request("DELETE", commands, arguments);
    va_end(arguments);
    return expect(code, "dbfumdl0 TOLLDB SYSIN=commands").out;
}

void assert_live(int first, int last)
{
    expect(0, "printf 'TYPE SCAN\\nAREA NORTH\\n' | dbfumsc0 TOLLDB SCANCOPY=- | cat >live");
    assert_copy("live", first, last);
}

uint64_t toll_position(int number)
{
    write_text("look", format("TYPE SCAN\nAREA NORTH\nSTARTROOT C'G%03d'\nSTARTSEQ "
                              "FIELD=NUMBER,OP='=',VALUE=C'%08d'\n",
                              number % TOLL_GATES, number));
    const char *line =
        strstr(expect(0, "dbfumsc0 TOLLDB SYSIN=look SCANCOPY=DUMMY").out, "FIRST  X'");
    cr_assert_not_null(line);
    return strtoull(line + strlen("FIRST  X'"), NULL, 16);
}
