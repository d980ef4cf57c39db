#include "range_limits.h"

#include "base/text.h"
#include "fastpath/constant.h"

#include <inttypes.h>
#include <string.h>

enum { FIRST_TOAREA_BLOCK = 2 };

bool holds_segments(const struct layout *layout, size_t set)
{
    for (size_t code = 1; code <= layout->dbd->code_count; code++)
        if (layout->types[code].set == set)
            return !layout->is_secondary_index;
    return false;
}

static const char *first_unseen(const struct psb_pcb *pcb, const struct dbd *dbd)
{
    for (size_t code = 1; code <= dbd->code_count; code++) {
        const struct psb_segment *seen = pcb->segments;
        while (seen != NULL && !text_equal(seen->name, dbd->by_code[code]->name))
            seen = seen->next;
        if (seen == NULL)
            return dbd->by_code[code]->name;
    }
    return NULL;
}

static bool check_psb(const struct part_list *part_list, const char *name, struct error *err)
{
    const struct dbd *dbd = part_list->dbd;
    const char *database = dbd->range != NULL ? dbd->master : dbd->name;
    const struct psb *psb = library_require_psb(part_list->library, name, err);
    if (psb == NULL)
        return false;
    error_set(err, MSG_SURVEY_PSB, "PSB %s has no PCB for %s", name, database);
    for (size_t i = 0; i < psb->pcb_count; i++) {
        if (!text_equal(psb->pcbs[i].database, database))
            continue;
        const char *unseen = first_unseen(&psb->pcbs[i], dbd);
        if (unseen == NULL)
            return true;
        error_set(err, MSG_SURVEY_PSB, "the PCB of PSB %s for %s is not sensitive to %s", name,
                  database, unseen);
    }
    return false;
}

/* What to do instead, or NULL if the statement applies. */
static const char *objection(enum analysis analysis, const struct dbd *dbd)
{
    if (analysis == ANALYSIS_WHOLE)
        return NULL;
    if (dbd->access == ACCESS_DEDB || dbd->access == ACCESS_PSINDEX)
        return "leave the statement out, to survey all of it";
    if (dbd_is_master(dbd))
        return "name one partition in place of the HALDB, or leave the statement out";
    if (analysis == ANALYSIS_KEYRANGE && access_is_hashed(dbd->access))
        return "its roots are not in key order; use FROMAREA";
    if (analysis == ANALYSIS_FROMAREA && !access_is_hashed(dbd->access))
        return "it has no root addressable area; use KEYRANGE";
    return NULL;
}

bool limits_check_request(const struct request *request, const struct part_list *part_list,
                          struct error *err)
{
    const struct dbd *dbd = part_list->dbd;
    const char *access = access_name(dbd->access);
    if (text_find_word("INDEX LOGICAL MSDB HSAM SHSAM GSAM", access) >= 0)
        return fail(err, MSG_SURVEY_REFUSED,
                    "%s has ACCESS=%s, which cannot be surveyed" HINT
                    "name an HDAM, HIDAM, HISAM or SHISAM database, a HALDB, a partition or a DEDB",
                    dbd->name, access);
    const char *remedy = objection(request->analysis, dbd);
    if (remedy != NULL)
        return fail_at(err, request->ranges[0].place, MSG_SURVEY_REFUSED,
                       "%s does not apply to %s, which has ACCESS=%s" HINT "%s",
                       analysis_name(request->analysis), dbd->name, access, remedy);
    return request->psb[0] == '\0' || check_psb(part_list, request->psb, err);
}

static bool encode_key(const struct value *value, const struct database *database, struct key *key,
                       struct error *err)
{
    const struct codepage *codepage = &database->store.codepage;
    const struct dbd_segment *root = database->dbd->by_code[1];
    struct constant constant;
    if (value == NULL)
        return true;
    if (constant_kind(value) != CONSTANT_NONE) {
        if (!constant_encode(value, "KEYRANGE", codepage, &constant, err))
            return false;
    } else if (!codepage_encode(codepage, value->text, constant.bytes, sizeof constant.bytes,
                                &constant.length, err)) {
        error_at(err, value->place);
        return false;
    }
    if (constant.length > segment_key_length(root))
        return fail_at(err, value->place, MSG_SURVEY_RANGE,
                       "this key has %zu bytes, but that of %s has %" PRIu32 HINT
                       "give a whole root key, or the start of one",
                       constant.length, root->name, segment_key_length(root));
    key->length = constant.length;
    memcpy(key->bytes, constant.bytes, constant.length);
    return true;
}

static bool resolve_keys(const struct range_statement *range, const struct database *database,
                         struct range_limits *limits, struct error *err)
{
    const struct key *low = &limits->low_key;
    const struct key *high = &limits->high_key;
    return encode_key(range->low, database, &limits->low_key, err) &&
           encode_key(range->high, database, &limits->high_key, err) &&
           (memcmp(low->bytes, high->bytes, smaller(low->length, high->length)) <= 0 ||
            fail_at(err, range->place, MSG_SURVEY_RANGE,
                    "the low key is above the high key in code page %s" HINT
                    "give the lower key first",
                    database->store.codepage.name));
}

/* The blocks of `what` go from `first` to `last`. */
static bool resolve_blocks(const struct sink *sink, const struct range_statement *range,
                           const char *what, uint64_t first, uint64_t last,
                           struct range_limits *limits, struct error *err)
{
    const uint32_t least = first == FIRST_TOAREA_BLOCK ? 0 : 1;
    uint32_t low = 0;
    uint32_t high = UINT32_MAX;
    if ((range->low != NULL &&
         !value_number(range->low, "the low block", least, UINT32_MAX, &low, err)) ||
        (range->high != NULL &&
         !value_number(range->high, "the high block", 1, UINT32_MAX, &high, err)))
        return false;
    limits->low_block = larger(low, first);
    limits->high_block = range->high != NULL ? smaller(high, last) : last;
    if (limits->low_block > high)
        return fail_at(err, range->place, MSG_SURVEY_RANGE,
                       "the range starts at block %" PRIu64 ", after its end at %" PRIu32 HINT
                       "give the lower block first",
                       limits->low_block, high);
    if (low > larger(first, last))
        return fail_at(err, range->place, MSG_SURVEY_RANGE,
                       "the range starts at block %" PRIu32 ", but %s ends at block %" PRIu64 HINT
                       "give a lower block, or ALL",
                       low, what, last);
    if (range->high != NULL && high > last) {
        sink_say(sink, MSG_SURVEY_RANGE_CUT,
                 "%s ends at block %" PRIu64 ", so the range ends there and not at %" PRIu32, what,
                 last, high);
        sink_degrade(sink, SEVERITY_WARNING);
    }
    return true;
}

static bool resolve_group(const struct range_statement *range, const struct database *database,
                          struct range_limits *limits, struct error *err)
{
    const struct layout *layout = &database->store.layout;
    char names[MAX_DATA_SETS * NAME_SIZE + 1] = "";
    for (size_t set = 0; set < layout->set_count; set++) {
        if (!holds_segments(layout, set))
            continue;
        limits->set = set;
        if (text_equal(layout->sets[set].dd, range->dd))
            return resolve_blocks(database->env->sink, range, range->dd, FIRST_TOAREA_BLOCK,
                                  store_set_header(&database->store, set)->block_count - 1, limits,
                                  err);
        text_append(names, sizeof names, " %s", layout->sets[set].dd);
    }
    return fail_at(err, range->place, MSG_SURVEY_RANGE,
                   "%s is not a data set group of %s" HINT "name one of%s", range->dd,
                   database->dbd->name, names);
}

bool limits_resolve(const struct request *request, const struct database *database,
                    struct range_limits *limits, struct error *err)
{
    bool ok = true;
    for (size_t i = 0; ok && i < request->range_count; i++) {
        const struct range_statement *range = &request->ranges[i];
        limits[i] = (struct range_limits){.partition_size = range->partition_size};
        if (request->analysis == ANALYSIS_KEYRANGE)
            ok = resolve_keys(range, database, &limits[i], err);
        else if (request->analysis == ANALYSIS_TOAREA)
            ok = resolve_group(range, database, &limits[i], err);
        else
            ok = resolve_blocks(database->env->sink, range, "the root addressable area", 1,
                                store_header(&database->store)->anchored_blocks, &limits[i], err);
    }
    return ok;
}
