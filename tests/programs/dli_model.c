/* Thousands of random calls on each organization, beside a plain list of rows. */
#include "support/batch.h"
#include "support/dbrc.h"
#include "support/random_model.h"
#include <stdlib.h>
#include <string.h>

SANDBOXED(dli_model);

struct state {
    struct model *model;
    struct rows committed;
    size_t next;    /* the row that a GN would give */
    bool is_on_row; /* the row before it is current, and held */
    int level;      /* and type, that the feedback shows */
    int type;
    uint64_t anchors; /* of an HDAM database or of each PHDAM partition, or 0 */
    bool is_partitioned;
};

static uint64_t mix(uint64_t x)
{
    x = (x ^ x >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    x = (x ^ x >> 27) * UINT64_C(0x94D049BB133111EB);
    return x ^ x >> 31;
}

static const uint8_t *key_of(const struct model *model, const struct row *row)
{
    return row->data +
           (model->types[row->type].key_start > 0 ? model->types[row->type].key_start - 1 : 0);
}

/* As docs/file-formats.md gives it. */
static uint64_t anchor_of(const struct state *state, const struct row *root)
{
    size_t length = (size_t)state->model->types[0].key_length;
    uint64_t hash = length;
    for (size_t at = 0; at < length; at += 8) {
        uint8_t word[8] = {0};
        memcpy(word, key_of(state->model, root) + at, length - at < 8 ? length - at : 8);
        hash = mix(hash ^ number_at(word, 8));
    }
    return (hash >> 32) * state->anchors >> 32;
}

/* A key's last three bytes vary, and the first of them selects the partition. No key has the
 * third's. */
static const uint8_t HIGH_BYTES[] = {51, 153, 160, 255};

static size_t fixed_length(const struct model *model)
{
    return model->types[0].key_length > 3 ? (size_t)model->types[0].key_length - 3 : 0;
}

static int partition_of(const struct state *state, const struct row *root)
{
    int partition = 0;
    while (state->is_partitioned &&
           key_of(state->model, root)[fixed_length(state->model)] > HIGH_BYTES[partition])
        partition++;
    return partition;
}

static int compare_twins(const struct state *state, const struct row *a, const struct row *b)
{
    if (a->type == 0 && partition_of(state, a) != partition_of(state, b))
        return partition_of(state, a) - partition_of(state, b);
    if (a->type == 0 && anchor_of(state, a) != anchor_of(state, b))
        return anchor_of(state, a) < anchor_of(state, b) ? -1 : 1;
    return memcmp(key_of(state->model, a), key_of(state->model, b),
                  (size_t)state->model->types[a->type].key_length);
}

static int level_at(const struct model *model, size_t index)
{
    return index < model->rows.count ? model_level(model, model->rows.list[index].type) : 0;
}

static size_t end_of(const struct model *model, size_t index)
{
    size_t end = index + 1;
    while (level_at(model, end) > level_at(model, index))
        end++;
    return end;
}

static size_t ancestor_of(const struct model *model, size_t index, int level)
{
    while (level_at(model, index) > level)
        index--;
    return index;
}

static struct rows copy_rows(struct rows rows)
{
    struct rows copy = {0};
    for (size_t i = 0; i < rows.count; i++)
        add_row(&copy, rows.list[i]);
    return copy;
}

static void arrive(struct state *state, const struct batch *batch, size_t index, bool was_read)
{
    const struct model *model = state->model;
    const struct row *row = &model->rows.list[index];
    const struct feedback *feedback = dli_feedback(batch->dli, 0);
    size_t length = 0;
    state->next = index + 1;
    state->is_on_row = true;
    state->level = level_at(model, index);
    state->type = row->type;
    for (int level = 1; level <= state->level; level++) {
        const struct row *above = &model->rows.list[ancestor_of(model, index, level)];
        size_t part = (size_t)model->types[above->type].key_length;
        if (memcmp(feedback->key + length, key_of(model, above), part) != 0)
            cr_assert_fail("the key feedback is wrong at level %d", level);
        length += part;
    }
    if (feedback->key_length != length || feedback->level != state->level ||
        strcmp(feedback->segment, model->types[row->type].name) != 0 ||
        (was_read && (batch->returned != (size_t)row->length ||
                      memcmp(batch->area, row->data, batch->returned) != 0)))
        cr_assert_fail("got %s, not row %zu, a %s", feedback->segment, index,
                       model->types[row->type].name);
}

static void expect_status(const char *status, const char *expected)
{
    if (strcmp(status, expected) != 0)
        cr_assert_fail("status '%s', not '%s'", status, expected);
}

static void rewind_state(struct state *state)
{
    state->next = 0;
    state->level = 0;
    state->is_on_row = false;
}

/* With a type of -1, any. */
static void get_next(struct state *state, struct batch *batch, int type)
{
    const struct rows *rows = &state->model->rows;
    size_t index = state->next;
    while (type >= 0 && index < rows->count && rows->list[index].type != type)
        index++;
    if (type >= 0)
        add_ssa(batch, state->model->types[type].name);
    const char *status = make_call(batch, "GHN");
    if (index == rows->count) {
        expect_status(status, "GB");
        rewind_state(state);
        return;
    }
    int level = level_at(state->model, index);
    expect_status(status, type >= 0 || level > state->level       ? "  "
                          : level < state->level                  ? "GA"
                          : rows->list[index].type != state->type ? "GK"
                                                                  : "  ");
    arrive(state, batch, index, true);
}

static void get_root(struct state *state, struct batch *batch)
{
    const struct model *model = state->model;
    struct row wanted =
        model->rows.count > 0 && random_below(3) > 0
            ? model->rows.list[ancestor_of(model, random_below((uint32_t)model->rows.count), 1)]
            : random_row(model, 0);
    size_t index = 0;
    while (index < model->rows.count && compare_twins(state, &model->rows.list[index], &wanted) < 0)
        index = end_of(model, index);
    add_key_ssa(batch, model->types[0].name, key_of(model, &wanted), model->types[0].key_length);
    bool is_there =
        index < model->rows.count && compare_twins(state, &model->rows.list[index], &wanted) == 0;
    expect_status(make_call(batch, "GHU"), is_there ? "  " : "GE");
    rewind_state(state);
    state->next = index;
    if (is_there)
        arrive(state, batch, index, true);
}

static void get_dependents(struct state *state, struct batch *batch)
{
    get_next(state, batch, -1);
    if (!state->is_on_row)
        return;
    size_t parent = state->next - 1;
    for (size_t index = parent + 1; index < end_of(state->model, parent); index++) {
        cr_assert(strchr(" AK", make_call(batch, "GNP")[1]) != NULL);
        arrive(state, batch, index, true);
    }
    expect_status(make_call(batch, "GNP"), "GE");
    state->is_on_row = false;
    state->level = level_at(state->model, parent);
    state->type = state->model->rows.list[parent].type;
}

static void replace(struct state *state, struct batch *batch)
{
    struct row *row = &state->model->rows.list[state->next - 1];
    const struct model_type *type = &state->model->types[row->type];
    struct row changed = random_row(state->model, row->type);
    if (type->key_start > 0)
        memcpy(changed.data + type->key_start - 1, key_of(state->model, row),
               (size_t)type->key_length);
    memcpy(batch->area, changed.data, (size_t)changed.length);
    expect_status(make_call(batch, "REPL"), "  ");
    *row = changed;
}

static void delete_row(struct state *state, struct batch *batch)
{
    struct rows *rows = &state->model->rows;
    size_t end = end_of(state->model, --state->next);
    expect_status(make_call(batch, "DLET"), "  ");
    memmove(rows->list + state->next, rows->list + end, (rows->count - end) * sizeof *rows->list);
    rows->count -= end - state->next;
    state->is_on_row = false;
}

/* A lone SSA inserts under the level positions, so the type's parent is on the current path. */
static void insert(struct state *state, struct batch *batch, int type)
{
    struct model *model = state->model;
    int level = model_level(model, type);
    size_t parent =
        type > 0 && state->is_on_row ? ancestor_of(model, state->next - 1, level - 1) : 0;
    if (type > 0 &&
        (!state->is_on_row || model->rows.list[parent].type != model->types[type].parent))
        return;
    struct row row = random_row(model, type);
    bool is_unique = model->types[type].key_start > 0 && !model->types[type].allows_duplicates;
    size_t index = type > 0 ? parent + 1 : 0;
    bool is_taken = false;
    for (; level_at(model, index) == level && !is_taken;
         index = is_taken ? index : end_of(model, index)) {
        const struct row *twin = &model->rows.list[index];
        int order = twin->type != type ? twin->type - type : compare_twins(state, twin, &row);
        if (order > 0)
            break;
        is_taken = order == 0 && is_unique;
    }
    memcpy(batch->area, row.data, (size_t)row.length);
    add_ssa(batch, model->types[type].name);
    expect_status(make_call(batch, "ISRT"), is_taken ? "II" : "  ");
    if (!is_taken) {
        add_row(&model->rows, row);
        memmove(model->rows.list + index + 1, model->rows.list + index,
                (model->rows.count - 1 - index) * sizeof row);
        model->rows.list[index] = row;
    }
    arrive(state, batch, index, false);
}

static void end_transaction(struct state *state, struct batch *batch, bool commits)
{
    expect_status(make_call(batch, commits ? "CHKP" : "ROLB"), "  ");
    if (commits)
        state->committed = copy_rows(state->model->rows);
    else
        state->model->rows = copy_rows(state->committed);
    state->next = 0;
    state->is_on_row = false;
}

static void make_random_calls(struct batch *batch, void *context)
{
    struct state *state = context;
    rewind_state(state);
    state->committed = copy_rows(state->model->rows);
    for (int call = 0; call < 1500; call++) {
        uint32_t choice = random_below(200);
        int type = (int)random_below((uint32_t)state->model->type_count);
        if (choice < 100) {
            insert(state, batch, choice < 20 ? 0 : type);
            continue;
        }
        if (choice < 120)
            get_root(state, batch);
        else if (choice < 125)
            get_dependents(state, batch);
        else if (choice < 198)
            get_next(state, batch, choice < 150 ? type : -1);
        else
            end_transaction(state, batch, choice == 198);
        if (state->is_on_row && random_below(3) == 0)
            replace(state, batch);
        if (state->is_on_row && random_below(state->level == 1 ? 8 : 4) == 0)
            delete_row(state, batch);
    }
}

static struct rows in_stored_order(const struct model *model)
{
    expect(model->rows.count > 0 ? 0 : 4, "dfsurgu0 %s DFSURGU1=first", model->name);
    return read_unload(model, "first");
}

/* Each data set comes back byte for byte: from the logs, and from their accumulation. */
static void assert_recoverable(const char *data_sets)
{
    expect(0,
           "dfsucum0 DFSULOG=log1 DFSUCUMO=DUMMY DFSUCUMN=sum SYSIN=DUMMY && echo '%s' | while "
           "read -r dbd dd; do\n"
           "for input in 'DFSULOG=log1 DFSULOG=log2' 'DFSUCUM=sum DFSULOG=log2'; do\n"
           "echo \"S  $dbd $dd\" | dfsurdb0 DFSUDUMP=$dd.copy $dd=rebuilt $input && cmp $dd "
           "rebuilt && rm rebuilt || exit 1; done; done",
           data_sets);
}

static void try_model(struct state *state)
{
    struct model *model = state->model;
    add_random_records(model, 30, 300);
    load_model(model);
    model->rows = in_stored_order(model);
    const char *data_sets = expect(0,
                                   "for dd in %s?; do case $dd in *K) echo %sX $dd;; *) echo %s "
                                   "$dd;; esac; done | head -c -1",
                                   model->name, model->name, model->name)
                                .out;
    expect(0,
           "echo '%s' | while read -r dbd dd; do echo \"D1 $dbd $dd OUT\" | dfsudmp0 OUT=$dd.copy "
           "|| exit 1; done",
           data_sets);
    write_psb(pcb_source(model, "A"));
    run_batch("IEFRDER=log1 --memory 1M", make_random_calls, state);
    run_batch("IEFRDER=log2", make_random_calls, state);
    assert_holds(model);
    assert_recoverable(data_sets);
}

static void try_partitions(struct state *state)
{
    struct model *model = state->model;
    struct bytes commands = {0};
    struct bytes start = {0};
    append_text(&start, "X'");
    for (size_t i = 0; i < fixed_length(model); i++)
        append_text(&start, "F0%s", i % 16 == 15 ? "+\n" : "");
    append_text(&commands, "INIT.DB DBD(%s) TYPHALDB NOICREQ\n", model->name);
    for (size_t i = 0; i < COUNT(HIGH_BYTES); i++)
        append_text(&commands,
                    "INIT.PART DBD(%s) PART(%sP%zu) DSNPREFX(%s) -\n KEYSTRNG(%s%02X')\n",
                    model->name, model->name, i, model->name, (char *)start.data, HIGH_BYTES[i]);
    model->areas = "";
    state->is_partitioned = true;
    write_dbd(model);
    dbrc(0, format("%s%s", file_exists("RECON1") ? "" : "INIT.RECON\n", (char *)commands.data));
    add_random_records(model, 30, 300);
    load_model(model);
    expect(0, "dfsupnt0 %s", model->name);
    model->rows = in_stored_order(model);
    write_psb(pcb_source(model, "A"));
    run_batch(format("IEFRDER=%s.log1 --memory 1M", model->name), make_random_calls, state);
    run_batch(format("IEFRDER=%s.log2", model->name), make_random_calls, state);
    assert_holds(model);
}

static void try_organization(const char *access, uint64_t first_seed, uint64_t count)
{
    for (uint64_t seed = first_seed; seed < first_seed + count; seed++) {
        seed_random(seed);
        bool is_partitioned = access[0] == 'P';
        struct model *model = random_model(format("M%d", (int)seed), access + is_partitioned);
        model->access = access;
        struct state state = {.model = model};
        if (model->randomizer != NULL) {
            char *blocks = NULL;
            state.anchors = strtoull(strchr(model->randomizer, ',') + 1, &blocks, 10);
            state.anchors *= strtoull(blocks + 1, NULL, 10);
        }
        if (is_partitioned)
            try_partitions(&state);
        else
            try_model(&state);
    }
}

Test(dli_model, hdam)
{
    try_organization("HDAM", 10, 6);
}

/* With one stage, the areas' anchor points are in effect one run of them. */
Test(dli_model, dedb)
{
    for (uint64_t seed = 50; seed < 54; seed++) {
        seed_random(seed);
        struct model *model = random_model(format("M%d", (int)seed), "DEDB");
        struct state state = {.model = model, .anchors = 2 * 3 + 5 * 1 + 1 * 2};
        model->randomizer = "DBFHDC44";
        model->areas = format(" AREA DD1=%s1,SIZE=512,UOW=(5,2),ROOT=(302,300)\n AREA "
                              "DD1=%s2,SIZE=4096,UOW=(2,1),ROOT=(205,200)\n AREA "
                              "DD1=%s3,SIZE=1024,UOW=(8,6),ROOT=(61,60)\n",
                              model->name, model->name, model->name);
        model->types[0].allows_duplicates = false;
        try_model(&state);
    }
}

Test(dli_model, hidam)
{
    try_organization("HIDAM", 20, 6);
}

Test(dli_model, phdam)
{
    try_organization("PHDAM", 60, 2);
}

Test(dli_model, phidam)
{
    try_organization("PHIDAM", 70, 2);
}

Test(dli_model, hisam_and_shisam)
{
    try_organization("HISAM", 30, 4);
    try_organization("SHISAM", 40, 2);
}

static void churn(struct batch *batch, void *unused)
{
    (void)unused;
    for (int i = 0; i < 3000; i++)
        assert_status(text_call(batch, "ISRT", "STORE", format("%04d", i * 7919 % 3000)), "  ");
    while (strcmp(text_call(batch, "GHU", "STORE", NULL), "GE") != 0)
        assert_status(make_call(batch, "DLET"), "  ");
}

Test(dli_model, freed_space_is_used_again)
{
    struct model *model = shop_model("HIDAM", 0);
    load_model(model);
    write_psb(pcb_source(model, "A"));
    run_batch("", churn, NULL);
    size_t size = read_file("SHOP1").length + read_file("SHOPK").length;
    run_batch("", churn, NULL);
    cr_assert_eq(read_file("SHOP1").length + read_file("SHOPK").length, size);
    assert_holds(model);
}
