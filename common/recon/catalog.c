/*
 * The catalog is a skip list, so a change takes logarithmic time in whatever order the keys come. A
 * node points to its record's stored form, whose key compares as bytes. Nothing is freed before the
 * whole catalog is: a put stores a new form, and a delete only unlinks the node. That is why an
 * undo cannot fail, and why a scan can resume from a record that has been deleted.
 */
#include "recon/catalog.h"

#include "base/crc32c.h"

#include <assert.h>
#include <string.h>

enum { LEVELS = 12 };

struct catalog_node {
    const uint8_t *record; /* in its stored form; NULL in the head */
    uint8_t height;
    bool is_linked;
    struct catalog_node *next[];
};

struct catalog_change {
    struct catalog_change *next;
    struct catalog_node *node;
    const uint8_t *before; /* NULL if the record was added */
};

/* On each level, the last node before some key. */
struct search_path {
    struct catalog_node *before[LEVELS];
};

static const uint8_t *key_of(const struct catalog_node *node)
{
    return node->record + 4;
}

static bool has_key(const struct catalog_node *node, const uint8_t *key)
{
    return node != NULL && memcmp(key_of(node), key, RECON_KEY_SIZE) == 0;
}

/* The first node whose key is not lower, or NULL. */
static struct catalog_node *search(const struct catalog *catalog, const uint8_t *key,
                                   struct search_path *path)
{
    struct catalog_node *node = catalog->head;
    for (size_t level = LEVELS; level-- > 0;) {
        while (node != NULL && node->next[level] != NULL &&
               memcmp(key_of(node->next[level]), key, RECON_KEY_SIZE) < 0)
            node = node->next[level];
        path->before[level] = node;
    }
    return node != NULL ? node->next[0] : NULL;
}

static struct catalog_node *find(const struct catalog *catalog, const struct recon_key *key,
                                 struct search_path *path)
{
    uint8_t encoded[RECON_KEY_SIZE];
    recon_encode_key(key, encoded);
    struct catalog_node *node = search(catalog, encoded, path);
    return has_key(node, encoded) ? node : NULL;
}

bool recon_get(const struct catalog *catalog, struct recon_key key, struct recon_record *record)
{
    struct search_path path;
    const struct catalog_node *node = find(catalog, &key, &path);
    return node != NULL && recon_decode_record(node->record, record);
}

/*
 * A checksum of the key takes the place of a random number. Each level has about a quarter of the
 * nodes of the level below.
 */
static uint8_t choose_height(const uint8_t *record)
{
    uint8_t height = 1;
    for (uint32_t bits = crc32c(0, record + 4, RECON_KEY_SIZE) * 0x9E3779B1U;
         height < LEVELS && bits >> 30 == 0; bits <<= 2)
        height++;
    return height;
}

static struct catalog_node *make_node(struct catalog *catalog, const uint8_t *record,
                                      struct error *err)
{
    uint8_t height = record != NULL ? choose_height(record) : LEVELS;
    struct catalog_node *node =
        arena_allocate(&catalog->arena, sizeof *node + height * sizeof(struct catalog_node *), err);
    if (node != NULL) {
        node->record = record;
        node->height = height;
    }
    return node;
}

static bool make_head(struct catalog *catalog, struct error *err)
{
    if (catalog->head == NULL)
        catalog->head = make_node(catalog, NULL, err);
    return catalog->head != NULL;
}

static void link_node(struct catalog_node *node, const struct search_path *path)
{
    assert(!node->is_linked);
    for (size_t level = 0; level < node->height; level++) {
        node->next[level] = path->before[level]->next[level];
        path->before[level]->next[level] = node;
    }
    node->is_linked = true;
}

static void unlink_node(struct catalog_node *node, const struct search_path *path)
{
    assert(node->is_linked && path->before[0]->next[0] == node);
    for (size_t level = 0; level < node->height; level++)
        path->before[level]->next[level] = node->next[level];
    node->is_linked = false;
}

static bool log_change(struct catalog *catalog, struct catalog_node *node, struct error *err)
{
    struct catalog_change *change = arena_allocate(&catalog->arena, sizeof *change, err);
    if (change == NULL)
        return false;
    *change =
        (struct catalog_change){catalog->changes, node, node->is_linked ? node->record : NULL};
    catalog->changes = change;
    catalog->change_count++;
    return true;
}

bool recon_put(struct catalog *catalog, const struct recon_record *record, struct error *err)
{
    struct buffer encoded = {0};
    recon_encode_record(record, &encoded);
    const uint8_t *stored =
        buffer_check(&encoded, err)
            ? (const uint8_t *)arena_copy(&catalog->arena, encoded.bytes, encoded.length, err)
            : NULL;
    buffer_free(&encoded);
    if (stored == NULL || !make_head(catalog, err))
        return false;
    struct search_path path;
    struct catalog_node *node = find(catalog, &record->key, &path);
    if (node == NULL)
        node = make_node(catalog, stored, err);
    if (node == NULL || !log_change(catalog, node, err))
        return false;
    node->record = stored;
    if (!node->is_linked)
        link_node(node, &path);
    return true;
}

bool recon_delete(struct catalog *catalog, struct recon_key key, struct error *err)
{
    struct search_path path;
    struct catalog_node *node = find(catalog, &key, &path);
    if (node != NULL && !log_change(catalog, node, err))
        return false;
    if (node != NULL)
        unlink_node(node, &path);
    return true;
}

void recon_undo(struct catalog *catalog, uint64_t mark)
{
    for (; catalog->change_count > mark; catalog->change_count--) {
        const struct catalog_change *change = catalog->changes;
        struct search_path path;
        (void)search(catalog, key_of(change->node), &path);
        if (change->before == NULL)
            unlink_node(change->node, &path);
        else if (change->node->is_linked)
            change->node->record = change->before;
        else
            link_node(change->node, &path);
        catalog->changes = change->next;
    }
}

uint64_t recon_next_event(struct catalog *catalog)
{
    return ++catalog->last_event;
}

struct recon_scan recon_scan(const struct catalog *catalog, enum recon_kind kind,
                             const char *database, const char *name)
{
    return (struct recon_scan){
        .catalog = catalog, .kind = kind, .database = database, .name = name};
}

static const struct catalog_node *resume(const struct recon_scan *scan)
{
    struct search_path path;
    if (scan->last != NULL && scan->last->is_linked)
        return scan->last->next[0];
    if (scan->last != NULL) {
        const struct catalog_node *node = search(scan->catalog, key_of(scan->last), &path);
        return has_key(node, key_of(scan->last)) ? node->next[0] : node;
    }
    bool is_exact = scan->database != NULL && scan->name != NULL;
    const struct recon_key first =
        recon_key(is_exact ? scan->kind : 0, scan->database != NULL ? scan->database : "",
                  is_exact ? scan->name : "");
    uint8_t encoded[RECON_KEY_SIZE];
    recon_encode_key(&first, encoded);
    return search(scan->catalog, encoded, &path);
}

static bool has_name(const uint8_t *stored, const char *name)
{
    return name == NULL || strncmp((const char *)stored, name, NAME_LENGTH) == 0;
}

bool recon_next(struct recon_scan *scan, struct recon_record *record)
{
    bool is_exact = scan->database != NULL && scan->name != NULL;
    for (const struct catalog_node *node = resume(scan); node != NULL; node = node->next[0]) {
        const uint8_t *key = key_of(node);
        bool matches = has_name(key + NAME_LENGTH, scan->name) &&
                       (scan->kind == 0 || key[2 * NAME_LENGTH] == scan->kind);
        if (!has_name(key, scan->database) || (is_exact && !matches))
            return false;
        if (matches) {
            scan->last = node;
            return recon_decode_record(node->record, record);
        }
    }
    return false;
}

bool recon_latest(const struct catalog *catalog, enum recon_kind kind, const char *database,
                  const char *name, struct recon_record *record)
{
    struct recon_key key = recon_key(kind, database, name);
    uint8_t encoded[RECON_KEY_SIZE];
    struct search_path path;
    key.event = UINT64_MAX;
    recon_encode_key(&key, encoded);
    (void)search(catalog, encoded, &path);
    const struct catalog_node *node = path.before[0];
    return node != catalog->head && memcmp(key_of(node), encoded, RECON_KEY_SIZE - 8) == 0 &&
           recon_decode_record(node->record, record);
}

uint64_t recon_next_serial(const struct catalog *catalog, struct recon_key key)
{
    struct recon_record latest;
    return recon_latest(catalog, key.kind, key.database, key.name, &latest) ? latest.key.event + 1
                                                                            : 1;
}

bool partition_get(const struct catalog *catalog, const char *name, struct recon_record *partition)
{
    struct recon_record database;
    return recon_get(catalog, recon_key(RECON_DATABASE, name, ""), &database) &&
           (database.flags & FLAG_PARTITION) != 0 &&
           recon_get(catalog, recon_key(RECON_PARTITION, database.members, name), partition);
}

void recon_visit_changes(const struct catalog *catalog, uint64_t mark, change_visitor *visit,
                         void *context)
{
    const struct catalog_change *change = catalog->changes;
    for (uint64_t count = catalog->change_count; count > mark; count--, change = change->next) {
        struct recon_record record;
        if (change->before != NULL && recon_decode_record(change->before, &record))
            visit(context, &record);
        if (recon_decode_record(change->node->record, &record))
            visit(context, &record);
    }
}

void catalog_encode(const struct catalog *catalog, struct buffer *to)
{
    pack_number(to, 8, catalog->last_event);
    for (const struct catalog_node *node = catalog->head; node != NULL; node = node->next[0])
        if (node->record != NULL)
            buffer_add(to, node->record, get32(node->record));
}

bool catalog_decode(struct catalog *catalog, struct unpacker *from, struct error *err)
{
    struct search_path end;
    if (!make_head(catalog, err))
        return false;
    for (size_t level = 0; level < LEVELS; level++)
        end.before[level] = catalog->head;
    catalog->last_event = unpack_number(from, 8);
    for (size_t number = 1; from->left > 0; number++) {
        struct recon_record record;
        size_t size = from->left >= 4 ? get32(from->next) : 0;
        if (size < 4 + RECON_KEY_SIZE || size > from->left ||
            !recon_decode_record(from->next, &record) ||
            (number > 1 && memcmp(key_of(end.before[0]), from->next + 4, RECON_KEY_SIZE) >= 0))
            return fail(err, MSG_FILE_DAMAGED, "record %zu is malformed", number);
        struct catalog_node *node = make_node(catalog, from->next, err);
        if (node == NULL)
            return false;
        link_node(node, &end);
        for (size_t level = 0; level < node->height; level++)
            end.before[level] = node;
        from->next += size;
        from->left -= size;
    }
    return true;
}

void catalog_free(struct catalog *catalog)
{
    arena_free(&catalog->arena);
    *catalog = (struct catalog){0};
}
