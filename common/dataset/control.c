#include "dataset/control.h"

#include "base/packet.h"
#include "base/text.h"

#include <string.h>

const struct format CONTROL_FORMAT = {"IMSURCDS", "a control data set from dfsurpr0", 1, 0};

/* An update has 12 bits for the number of its database: see UPDATE_DATA_SET in dataset/work.h. */
enum { MOST_OF_EACH = 4095 };

size_t control_find_database(const struct control *control, const char *name)
{
    size_t number = 0;
    while (number < control->database_count && !text_equal(control->databases[number].name, name))
        number++;
    return number;
}

/* Returns the array, which may have moved, with the element added; or NULL. */
static void *append(struct arena *arena, void *array, size_t *count, const void *element,
                    size_t size, struct error *err)
{
    if (*count == MOST_OF_EACH) {
        error_set(err, MSG_UNSUPPORTED,
                  "one run takes at most %d databases, relationships or indexes" HINT
                  "divide them among several runs",
                  MOST_OF_EACH);
        return NULL;
    }
    char *extended = arena_extend(arena, array, *count, size, err);
    if (extended != NULL)
        memcpy(extended + (*count)++ * size, element, size);
    return extended;
}

bool control_add_database(struct control *control, const struct planned_database *added,
                          struct arena *arena, struct error *err)
{
    control->databases =
        append(arena, control->databases, &control->database_count, added, sizeof *added, err);
    return control->databases != NULL;
}

bool control_add_relationship(struct control *control, const struct planned_relationship *added,
                              struct arena *arena, struct error *err)
{
    control->relationships = append(arena, control->relationships, &control->relationship_count,
                                    added, sizeof *added, err);
    return control->relationships != NULL;
}

bool control_add_index(struct control *control, const struct planned_index *added,
                       struct arena *arena, struct error *err)
{
    control->indexes =
        append(arena, control->indexes, &control->index_count, added, sizeof *added, err);
    return control->indexes != NULL;
}

static bool ends_equal(const struct planned_end *one, const struct planned_end *other)
{
    return one->database == other->database && one->set == other->set &&
           one->key_length == other->key_length && text_equal(one->segment, other->segment);
}

bool planned_relationships_equal(const struct planned_relationship *one,
                                 const struct planned_relationship *other)
{
    return ends_equal(&one->ends[SIDE_PARENT], &other->ends[SIDE_PARENT]) &&
           ends_equal(&one->ends[SIDE_CHILD], &other->ends[SIDE_CHILD]) &&
           one->twin_key_length == other->twin_key_length && one->flags == other->flags;
}

static void pack_run(struct buffer *to, const struct control *control)
{
    pack_number(to, 1, WORK_RUN);
    buffer_add(to, control->run.bytes, IDENTITY_SIZE);
    pack_number(to, 8, control->made_at);
    pack_number(to, 1, control->wants_statistics);
    pack_number(to, 1, control->wants_summary);
    pack_number(to, 4,
                control->database_count + control->relationship_count + control->index_count);
}

static void pack_database(struct buffer *to, const struct planned_database *database)
{
    pack_number(to, 1, WORK_DATABASE);
    pack_name(to, NAME_LENGTH, database->name);
    pack_name(to, NAME_LENGTH, database->first_dd);
    pack_number(to, 1, database->role);
}

static void pack_relationship(struct buffer *to, const struct planned_relationship *relationship)
{
    pack_number(to, 1, WORK_RELATIONSHIP);
    for (const struct planned_end *end = relationship->ends; end < relationship->ends + SIDES;
         end++) {
        pack_number(to, 2, end->database);
        pack_number(to, 1, end->set);
        pack_name(to, NAME_LENGTH, end->segment);
        pack_number(to, 2, end->key_length);
    }
    pack_number(to, 2, relationship->twin_key_length);
    pack_number(to, 1, relationship->flags);
}

static void pack_index(struct buffer *to, const struct planned_index *index)
{
    pack_number(to, 1, WORK_INDEX);
    pack_name(to, NAME_LENGTH, index->name);
    pack_number(to, 2, index->database);
    pack_number(to, 2, index->entry_length);
}

bool control_write(const struct control *control, struct frame_writer *writer, struct error *err)
{
    struct buffer packet = {0};
    pack_run(&packet, control);
    bool ok = frame_add_packet(writer, &packet, err);
    for (size_t i = 0; ok && i < control->database_count; i++) {
        pack_database(&packet, &control->databases[i]);
        ok = frame_add_packet(writer, &packet, err);
    }
    for (size_t i = 0; ok && i < control->relationship_count; i++) {
        pack_relationship(&packet, &control->relationships[i]);
        ok = frame_add_packet(writer, &packet, err);
    }
    for (size_t i = 0; ok && i < control->index_count; i++) {
        pack_index(&packet, &control->indexes[i]);
        ok = frame_add_packet(writer, &packet, err);
    }
    return ok;
}

static bool unpack_database(struct unpacker *from, struct planned_database *database)
{
    unpack_name(from, NAME_LENGTH, database->name);
    unpack_name(from, NAME_LENGTH, database->first_dd);
    uint64_t role = unpack_number(from, 1);
    database->role = (enum database_role)role;
    return role <= ROLE_MIGRATED && text_is_name(database->name, strlen(database->name)) &&
           text_is_name(database->first_dd, strlen(database->first_dd));
}

static bool unpack_relationship(struct unpacker *from, const struct control *control,
                                struct planned_relationship *relationship)
{
    bool is_sound = true;
    for (struct planned_end *end = relationship->ends; end < relationship->ends + SIDES; end++) {
        end->database = (uint16_t)unpack_number(from, 2);
        end->set = (uint8_t)unpack_number(from, 1);
        unpack_name(from, NAME_LENGTH, end->segment);
        end->key_length = (uint16_t)unpack_number(from, 2);
        is_sound = is_sound && end->database < control->database_count &&
                   end->key_length <= MAX_CONCATENATED_KEY_LENGTH;
    }
    relationship->twin_key_length = (uint16_t)unpack_number(from, 2);
    relationship->flags = (uint8_t)unpack_number(from, 1);
    return is_sound && relationship->twin_key_length <= MAX_CONCATENATED_KEY_LENGTH;
}

static bool unpack_index(struct unpacker *from, const struct control *control,
                         struct planned_index *index)
{
    unpack_name(from, NAME_LENGTH, index->name);
    index->database = (uint16_t)unpack_number(from, 2);
    index->entry_length = (uint16_t)unpack_number(from, 2);
    return index->database < control->database_count;
}

/* Reads one database, relationship or index. */
static bool read_item(struct control *control, struct frame_reader *reader, struct arena *arena,
                      struct error *err)
{
    struct unpacker fields = {0};
    if (!frame_read(reader, &fields.next, &fields.left, err))
        return false;
    struct planned_database database;
    struct planned_relationship relationship;
    struct planned_index index;
    uint64_t kind = unpack_number(&fields, 1);
    if (kind == WORK_DATABASE && unpack_database(&fields, &database))
        return control_add_database(control, &database, arena, err);
    if (kind == WORK_RELATIONSHIP && unpack_relationship(&fields, control, &relationship))
        return control_add_relationship(control, &relationship, arena, err);
    if (kind == WORK_INDEX && unpack_index(&fields, control, &index))
        return control_add_index(control, &index, arena, err);
    return frame_reject(reader, err);
}

bool control_read(struct control *control, struct frame_reader *reader, struct arena *arena,
                  struct error *err)
{
    struct unpacker fields = {0};
    *control = (struct control){0};
    if (!frame_read(reader, &fields.next, &fields.left, err))
        return false;
    if (unpack_number(&fields, 1) != WORK_RUN)
        return frame_reject(reader, err);
    unpack_bytes(&fields, control->run.bytes, IDENTITY_SIZE);
    control->made_at = unpack_number(&fields, 8);
    control->wants_statistics = unpack_number(&fields, 1) != 0;
    control->wants_summary = unpack_number(&fields, 1) != 0;
    for (uint64_t items = unpack_number(&fields, 4); items > 0; items--)
        if (!read_item(control, reader, arena, err))
            return false;
    return true;
}

bool control_load(struct dd_table *dds, struct control *control, struct error *err)
{
    struct input input = {0};
    struct frame_reader reader;
    bool ok = frame_reader_open_dd(&reader, dds, "DFSURCDS", &input, &CONTROL_FORMAT, err) &&
              control_read(control, &reader, dds->arena, err);
    input_close(&input);
    return ok;
}
