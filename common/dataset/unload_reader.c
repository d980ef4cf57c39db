#include "dataset/unload_reader.h"

#include "base/ebcdic.h"
#include "dataset/unload_digest.h"
#include "dataset/unload_format.h"
#include "dataset/unload_framing.h"
#include "schema/refit.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* A segment type as the current unload knows it. */
struct unloaded_type {
    char name[NAME_SIZE];
    const struct dbd_segment *in_dbd; /* NULL if the DBD stores no such type */
    const char *former_parent;        /* its parent in the unload, if the DBD has another */
    bool is_now_virtual;              /* the DBD has it as a virtual logical child */
    uint64_t count;
};

struct unload_reader {
    const struct sink *sink;
    const struct dbd *dbd;
    bool may_lack_trailer;
    bool is_between_unloads;
    struct unload_framer framer;
    struct origin origin;
    struct coverage *coverage; /* or NULL */
    bool is_fallback;          /* a CONTROL_FALLBACK record has been read */
    uint64_t digest;           /* of the current unload, if the coverage wants it */

    struct unloaded_type types[MAX_SEGMENT_TYPES + 1];
    struct unload_counts counts[MAX_SEGMENT_TYPES + 1];
    uint8_t padded[MAX_SEGMENT_LENGTH];
};

struct unload_reader *unload_reader_open(const struct sink *sink, struct input *input,
                                         const struct dbd *dbd, bool may_lack_trailer,
                                         struct error *err)
{
    struct unload_reader *reader = allocate(sizeof *reader, err);
    if (reader == NULL)
        return NULL;
    reader->sink = sink;
    reader->dbd = dbd;
    reader->may_lack_trailer = may_lack_trailer;
    reader->is_between_unloads = true;
    reader->framer.records.input = input;
    return reader;
}

/*
 * It is not known which of two bytes in a header's entry IBM uses for the level and which for the
 * code. So the level is taken from the byte that does not hold the code. Returns 0 if neither holds
 * it.
 */
static size_t entry_level(const uint8_t *entry, size_t code)
{
    return entry[ENTRY_CODE] == code    ? entry[ENTRY_LEVEL]
           : entry[ENTRY_LEVEL] == code ? entry[ENTRY_CODE]
                                        : 0;
}

/*
 * Works out each type's parent from the levels in the header, and notes where the DBD has another.
 * If the levels do not form a tree, the header has been misunderstood, and nothing is noted.
 */
static void compare_parents(struct unload_reader *reader, const uint8_t *entries)
{
    const char *parents[MAX_SEGMENT_TYPES + 1] = {0};
    const char *path[MAX_LEVELS + 1] = {"none"};
    size_t depth = 0;
    for (size_t code = 1; code <= reader->framer.type_count; code++) {
        size_t level = entry_level(entries + (code - 1) * ENTRY_SIZE, code);
        if (level < (code == 1 ? 1 : 2) || level > depth + 1 || level > MAX_LEVELS)
            return;
        parents[code] = path[level - 1];
        path[level] = reader->types[code].name;
        depth = level;
    }
    for (size_t code = 1; code <= reader->framer.type_count; code++) {
        const struct dbd_segment *type = reader->types[code].in_dbd;
        if (type != NULL &&
            strcmp(type->parent != NULL ? type->parent->name : "none", parents[code]) != 0)
            reader->types[code].former_parent = parents[code];
    }
}

static void read_header(struct unload_reader *reader, const uint8_t *record)
{
    struct unload_framer *framer = &reader->framer;
    framer->type_count = get16(record + CONTROL_LENGTH) / ENTRY_SIZE;
    for (size_t code = 1; code <= framer->type_count; code++) {
        struct unloaded_type *type = &reader->types[code];
        *type = (struct unloaded_type){0};
        memcpy(framer->names[code], record + CONTROL_BODY + (code - 1) * ENTRY_SIZE + ENTRY_NAME,
               NAME_LENGTH);
        ebcdic_get_name(type->name, framer->names[code]);
        type->in_dbd = dbd_find_segment(reader->dbd, type->name);
        type->is_now_virtual = type->in_dbd != NULL && type->in_dbd->code == 0;
        if (type->is_now_virtual)
            type->in_dbd = NULL;
    }
    compare_parents(reader, record + CONTROL_BODY);
    reader->is_between_unloads = false;

    uint64_t position = reader->origin.position;
    const char *label = input_locate(framer->records.input, &position);
    sink_say(reader->sink, MSG_UNLOAD_FRAMING, "%s holds %s", label,
             framing_title(framer->records.framing));
}

/* Catches an empty unload of another database. One with segments fails at its first root. */
static bool check_root(const struct unload_reader *reader, struct error *err)
{
    const struct dbd_segment *root = reader->dbd->by_code[1];
    return reader->types[1].in_dbd == root ||
           fail(err, MSG_UNLOAD_OF_OTHER,
                "this is the unload of another database: its root is %s, and that of %s is %s",
                reader->types[1].name, reader->dbd->name, root->name);
}

/* `trailer` is NULL if there is none to compare with. */
static bool end_unload(struct unload_reader *reader, const uint8_t *trailer, struct error *err)
{
    bool agrees = true;
    for (size_t code = 1; code <= reader->framer.type_count; code++) {
        const struct unloaded_type *type = &reader->types[code];
        uint32_t count = trailer != NULL
                             ? get32(trailer + CONTROL_BODY + (code - 1) * ENTRY_SIZE + ENTRY_COUNT)
                             : (uint32_t)type->count;
        bool is_equal = count == (uint32_t)type->count; /* the trailer's counters wrap */
        struct unload_counts *counts =
            &reader->counts[type->in_dbd != NULL ? type->in_dbd->code : 0];
        counts->read += type->count;
        counts->declared += is_equal ? type->count : count;
        if (agrees && !is_equal)
            agrees = fail(err, MSG_UNLOAD_COUNTS,
                          "the trailer counts %" PRIu32 " %s segments, but the file holds %" PRIu64,
                          count, type->name, type->count);
    }
    const uint64_t digest = reader->digest;
    reader->digest = 0;
    reader->is_between_unloads = true;
    return agrees && check_root(reader, err) &&
           (digest == 0 || coverage_add_digest(reader->coverage, digest, err));
}

void unload_gather_coverage(struct unload_reader *reader, struct coverage *coverage)
{
    reader->coverage = coverage;
}

/* Reads a control record that is neither header nor trailer. Unknown kinds are passed over. */
static bool read_own_record(struct unload_reader *reader, const uint8_t *record, size_t length,
                            struct error *err)
{
    struct scope scope;
    uint8_t kind = length >= CONTROL_BODY + NAME_LENGTH ? record[CONTROL_KIND] : 0;
    reader->is_fallback = reader->is_fallback || kind == CONTROL_FALLBACK;
    if (reader->coverage == NULL)
        return true;
    reader->coverage->is_stated = reader->coverage->is_stated || kind == CONTROL_KEY_RANGE;
    if (kind == CONTROL_CONTENT && reader->coverage->count > 0)
        return scope_decode_content(record + CONTROL_BODY, length - CONTROL_BODY,
                                    &reader->coverage->scopes[reader->coverage->count - 1]) ||
               fail(err, MSG_UNLOAD_RECORD, "the record of a partition's commits is too short");
    if (kind != CONTROL_PARTITION)
        return true;
    return scope_decode(record + CONTROL_BODY, length - CONTROL_BODY, &scope)
               ? coverage_add(reader->coverage, &scope, err)
               : fail(err, MSG_UNLOAD_RECORD, "the record that describes a partition is too short");
}

static bool read_control_record(struct unload_reader *reader, const uint8_t *record, size_t length,
                                struct error *err)
{
    bool is_table = length >= CONTROL_BODY + ENTRY_SIZE && unload_is_table(record) &&
                    length == CONTROL_BODY + (size_t)get16(record + CONTROL_LENGTH);
    bool is_trailer = is_table && (record[CONTROL_KIND] & CONTROL_TRAILER_BIT) != 0;
    if (reader->is_between_unloads && !is_trailer) {
        read_header(reader, record);
        return true;
    }
    if (reader->is_between_unloads)
        return fail(err, MSG_UNLOAD_FOREIGN, "a trailer stands where a header belongs");
    if (is_trailer && length != CONTROL_BODY + reader->framer.type_count * ENTRY_SIZE)
        return fail(err, MSG_UNLOAD_RECORD,
                    "the trailer lists other segment types than the header");
    if (is_trailer)
        return end_unload(reader, record, err);
    if (!is_table || record[CONTROL_KIND] != CONTROL_HEADER)
        return read_own_record(reader, record, length, err);
    if (!reader->may_lack_trailer)
        return fail(err, MSG_UNLOAD_NO_TRAILER,
                    "a second header comes before the first unload's trailer");
    if (!end_unload(reader, NULL, err))
        return false;
    read_header(reader, record);
    return true;
}

static void read_item(const uint8_t *item, uint64_t addresses[UNLOAD_ADDRESS_COUNT],
                      struct segment *segment)
{
    const uint8_t *value = item + 2;
    if (item[0] == UNLOAD_TAG_HIGH_ADDRESSES && item[1] == 2 * UNLOAD_ADDRESS_COUNT)
        for (size_t i = 0; i < UNLOAD_ADDRESS_COUNT; i++)
            addresses[i] |= (uint64_t)get16(value + 2 * i) << 32;
    if (item[0] == UNLOAD_TAG_STAMP && item[1] == 8)
        segment->stamp = get64(value);
    if (item[0] == UNLOAD_TAG_SUBSETS && item[1] == 2)
        segment->subset_marks = value[1];
    if (item[0] == UNLOAD_TAG_AREA && item[1] == 2)
        segment->area = (uint16_t)get16(value);
    if (item[0] == UNLOAD_TAG_ILK && item[1] == ILK_SIZE)
        segment->ilk = get64(value);
    if (item[0] == UNLOAD_TAG_POINTER_SET && item[1] == POINTER_SET_SIZE)
        segment->pointer_set = value;
    if (item[0] == UNLOAD_TAG_ANNEX) {
        segment->annex = value;
        segment->annex_size = item[1];
    }
}

static void read_extension(const uint8_t *record, size_t prefix_length,
                           uint64_t addresses[UNLOAD_ADDRESS_COUNT], struct segment *segment)
{
    if (prefix_length < UNLOAD_PREFIX_SIZE + 2 ||
        get16(record + UNLOAD_PREFIX_SIZE) != UNLOAD_EXTENSION_MARK)
        return;
    for (size_t at = UNLOAD_PREFIX_SIZE + 2;
         at + 2 <= prefix_length && at + 2 + record[at + 1] <= prefix_length;
         at += 2U + record[at + 1])
        read_item(record + at, addresses, segment);
}

static void read_prefix(const uint8_t *record, size_t prefix_length, struct segment *segment)
{
    uint64_t addresses[UNLOAD_ADDRESS_COUNT];
    for (size_t i = 0; i < UNLOAD_ADDRESS_COUNT; i++)
        addresses[i] = get32(record + UNLOAD_ADDRESSES + 4 * i);
    segment->ilk = segment->stamp = segment->area = segment->subset_marks = segment->annex_size = 0;
    segment->pointer_set = NULL;
    read_extension(record, prefix_length, addresses, segment);
    segment->delete_byte = record[UNLOAD_DELETE_BYTE];
    segment->addresses = (struct addresses){.logical_twin_forward = addresses[0],
                                            .logical_twin_backward = addresses[1],
                                            .logical_parent = addresses[2],
                                            .own = addresses[3],
                                            .counter = get32(record + UNLOAD_COUNTER)};
}

/* IMS stores a compressed segment of fixed length with a length field (LL) at its start. */
static bool is_compressed(const struct segment *segment)
{
    return segment->type->compression_exit[0] != '\0' && !segment->type->is_variable &&
           segment->length >= 2 && get16(segment->data) == segment->length;
}

static inline bool fit_length(struct unload_reader *reader, struct segment *segment,
                              struct error *err)
{
    enum refit refit = REFIT_NONE;
    if (segment->length == segment->type->max_length && !segment->type->is_variable)
        return true;
    if (is_compressed(segment))
        return fail(err, MSG_UNLOAD_COMPRESSED,
                    "this %s is still compressed by %s: it starts with its own length, %" PRIu32
                    ", where the DBD has a fixed length of %" PRIu32,
                    segment->type->name, segment->type->compression_exit, segment->length,
                    segment->type->max_length);
    bool ok = segment_refit(segment, reader->padded, &refit, err);
    struct unload_counts *counts = &reader->counts[segment->type->code];
    counts->padded += refit == REFIT_PADDED;
    counts->cut += refit >= REFIT_CUT;
    counts->cut_with_content += refit == REFIT_CUT_WITH_CONTENT;
    return ok;
}

static bool explain_unknown_type(const struct unload_reader *reader, const uint8_t *record,
                                 struct error *err)
{
    char name[NAME_SIZE];
    ebcdic_get_name(name, record + UNLOAD_NAME);
    if (dbd_find_segment(reader->dbd, name) == NULL ||
        dbd_find_segment(reader->dbd, name)->code == 0)
        return fail(err, MSG_SEGMENT_UNKNOWN, "segment %s is unknown: DBD %s stores no such type",
                    name, reader->dbd->name);
    return fail(err, MSG_UNLOAD_RECORD,
                "segment %s has code %d, which is not its code in the unload's header", name,
                record[UNLOAD_CODE]);
}

static bool read_segment_record(struct unload_reader *reader, const uint8_t *record, size_t length,
                                struct segment *segment, struct error *err)
{
    size_t prefix_length = length >= UNLOAD_PREFIX_SIZE ? get16(record + UNLOAD_PREFIX_LENGTH) : 0;
    size_t data_length = length >= UNLOAD_PREFIX_SIZE ? get16(record + UNLOAD_DATA_LENGTH) : 0;
    if (prefix_length < UNLOAD_PREFIX_SIZE || length < prefix_length + data_length ||
        length > prefix_length + data_length + 1)
        return fail(
            err, MSG_UNLOAD_RECORD,
            "the record has %zu bytes, but its prefix announces %zu of prefix and %zu of data",
            length, prefix_length, data_length);

    uint8_t code = record[UNLOAD_CODE];
    struct unloaded_type *type = &reader->types[code];
    if (code > reader->framer.type_count || type->in_dbd == NULL ||
        memcmp(record + UNLOAD_NAME, reader->framer.names[code], NAME_LENGTH) != 0)
        return explain_unknown_type(reader, record, err);
    if (type->former_parent != NULL)
        return fail(err, MSG_HIERARCHY_CHANGED,
                    "the parent of %s was %s when it was unloaded, but is %s in DBD %s", type->name,
                    type->former_parent,
                    type->in_dbd->parent != NULL ? type->in_dbd->parent->name : "none",
                    reader->dbd->name);
    if (reader->coverage != NULL)
        reader->coverage->has_segments = true;
    if (reader->coverage != NULL && reader->coverage->wants_digests)
        reader->digest = unload_digest_add(reader->digest, record, prefix_length + data_length);
    type->count++;
    segment->type = type->in_dbd;
    segment->data = record + prefix_length;
    segment->length = (uint32_t)data_length;
    read_prefix(record, prefix_length, segment);
    return fit_length(reader, segment, err);
}

static bool read_end(struct unload_reader *reader, enum record_outcome outcome, struct error *err)
{
    if (outcome == RECORD_CUT_SHORT)
        return fail(err, MSG_UNLOAD_TRUNCATED, "the file is truncated: it ends within this record");
    if (outcome == RECORD_MALFORMED)
        return fail(err, MSG_UNLOAD_RECORD,
                    "no record starts here, so bytes before this were added or lost");
    if (!reader->may_lack_trailer)
        return fail(err, MSG_UNLOAD_NO_TRAILER,
                    "the file ends without a trailer, so it is probably truncated");
    sink_say(reader->sink, MSG_UNLOAD_UNCOUNTED,
             "the unload has no trailer, so nothing shows that it is whole");
    return end_unload(reader, NULL, err);
}

/* Sets `is_over` if the input ends after a whole unload. */
static bool begin_unload(struct unload_reader *reader, bool *is_over, struct error *err)
{
    struct input *input = reader->framer.records.input;
    bool is_first = reader->origin.record == 1;
    if (!input_peek(input, 1, err))
        return false;
    *is_over = input->available == 0 && !is_first;
    if (*is_over || unload_detect_framing(&reader->framer, reader->dbd->by_code[1]->name, err))
        return true;
    if (!is_first && (err->id == MSG_UNLOAD_FOREIGN || err->id == MSG_UNLOAD_TRUNCATED))
        error_set(err, MSG_UNLOAD_RECORD,
                  "bytes follow the trailer, and they do not start another unload");
    return false;
}

static bool read_next(struct unload_reader *reader, struct segment *segment, struct error *err)
{
    for (segment->type = NULL;;) {
        reader->origin =
            (struct origin){reader->origin.record + 1, reader->framer.records.input->position};
        bool is_over = false;
        if (reader->is_between_unloads && (!begin_unload(reader, &is_over, err) || is_over))
            return is_over;

        const uint8_t *record = NULL;
        size_t length = 0;
        enum record_outcome outcome = unload_next_record(&reader->framer, &record, &length, err);
        if (outcome != RECORD_READ)
            return outcome != RECORD_FAILED && read_end(reader, outcome, err);
        struct unloaded_type *type = &reader->types[record[UNLOAD_CODE]];
        if (reader->is_fallback && type->is_now_virtual)
            type->count++; /* and it is dropped, since its real pair has the same data */
        else if (record[UNLOAD_CODE] != 0)
            return read_segment_record(reader, record, length, segment, err);
        else if (!read_control_record(reader, record, length, err))
            return false;
    }
}

bool unload_read(struct unload_reader *reader, struct segment *segment, struct error *err)
{
    if (read_next(reader, segment, err))
        return true;
    if (err->id != MSG_IO && err->id != MSG_INTERRUPTED)
        unload_locate(reader, reader->origin, err);
    return false;
}

struct origin unload_origin(const struct unload_reader *reader)
{
    return reader->origin;
}

void unload_locate(const struct unload_reader *reader, struct origin origin, struct error *err)
{
    const char *label = input_locate(reader->framer.records.input, &origin.position);
    error_locate(err, "%s, record %" PRIu64 " at byte %" PRIu64, label, origin.record,
                 origin.position);
}

const struct unload_counts *unload_counts(const struct unload_reader *reader)
{
    return reader->counts;
}

void unload_reader_close(struct unload_reader *reader)
{
    free(reader);
}
