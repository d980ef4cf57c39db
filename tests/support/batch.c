#include "support/batch.h"
#include <string.h>

#include "step/step.h"

static batch_program *running;
static void *running_context;

static bool run_program(struct step *step, struct error *err)
{
    struct batch *batch = must_allocate(sizeof *batch);
    batch->dli = dli_open(&step->env, "RUN", err);
    if (batch->dli == NULL)
        return false;
    running(batch, running_context);
    bool ok = dli_finish(batch->dli, err);
    dli_close(batch->dli);
    return ok;
}

void run_batch(const char *arguments, batch_program *program, void *context)
{
    static const struct dd_spec no_dds[] = {{0}};
    static const struct program definition = {
        .name = "batch", .dds = no_dds, .failure_code = RC_SEVERE, .run = run_program};
    char *words[32];
    int count = 0;
    for (char *word = strtok(format("batch --quiet %s", arguments), " "); word != NULL;
         word = strtok(NULL, " "))
        words[count++] = word;
    words[count] = NULL;
    running = program;
    running_context = context;
    cr_assert_eq(step_main(&definition, count, words), 0);
}

const char *pcb_source(const struct model *model, const char *options)
{
    struct bytes source = {0};
    append_text(&source, " PCB TYPE=DB,DBDNAME=%s,KEYLEN=3825,PROCOPT=%s\n", model->name, options);
    for (int i = 0; i < model->type_count; i++)
        append_text(&source, " SENSEG NAME=%s,PARENT=%s\n", model->types[i].name,
                    i == 0 ? "0" : model->types[model->types[i].parent].name);
    return (const char *)source.data;
}

void write_psb(const char *pcbs)
{
    write_text("IMS/RUN.psb", format("%s PSBGEN PSBNAME=RUN,LANG=C\n END\n", pcbs));
}

void add_ssa(struct batch *batch, const char *text)
{
    batch->ssas[batch->ssa_count++] =
        (struct argument){(uint8_t *)format("%s", text), strlen(text)};
}

static void add_qualified(struct batch *batch, const char *start, const uint8_t *value,
                          size_t length)
{
    struct bytes ssa = {0};
    append_text(&ssa, "%s", start);
    append(&ssa, value, length);
    append_text(&ssa, ")");
    batch->ssas[batch->ssa_count++] = (struct argument){ssa.data, ssa.length};
}

void add_key_ssa(struct batch *batch, const char *name, const uint8_t *key, int length)
{
    add_qualified(batch, format("%-8s(KEY      =", name), key, (size_t)length);
}

const char *make_call(struct batch *batch, const char *function)
{
    struct call call = {.pcb = batch->pcb,
                        .area = {batch->area, sizeof batch->area},
                        .arguments = batch->ssas,
                        .argument_count = batch->ssa_count};
    struct error err;
    memcpy(call.function, function, strlen(function));
    if (!dli_call(batch->dli, &call, &err))
        cr_assert_fail("%s failed: %s", function, err.text);
    batch->ssa_count = 0;
    batch->returned = call.returned;
    return dli_feedback(batch->dli, batch->pcb)->status;
}

/* NAME, NAME=key or NAME.FIELD=value. */
static void add_text_ssa(struct batch *batch, char *text)
{
    char *field = strsep(&text, "=");
    const char *name = strsep(&field, ".");
    uint8_t value[64];
    if (text == NULL) {
        add_ssa(batch, name);
        return;
    }
    to_ebcdic(value, text, strlen(text));
    add_qualified(batch, format("%-8s(%-8s= ", name, field != NULL ? field : "KEY"), value,
                  strlen(text));
}

const char *text_call(struct batch *batch, const char *function, const char *ssas, const char *data)
{
    for (char *rest = ssas[0] != '\0' ? format("%s", ssas) : NULL; rest != NULL;)
        add_text_ssa(batch, strsep(&rest, ","));
    if (data != NULL)
        to_ebcdic(batch->area, data, 200);
    return make_call(batch, function);
}

void assert_area(const struct batch *batch, const char *text)
{
    uint8_t expected[200];
    to_ebcdic(expected, text, strlen(text));
    cr_assert_arr_eq(batch->area, expected, strlen(text), "the I/O area is not %s", text);
}
