#include "database/relations/indexer.h"

#include "dd/steplib.h"

#include <stdlib.h>
#include <string.h>

enum { EXIT_INDEXES = 0, EXIT_SUPPRESSES = 4 };

bool byte_term_value(const struct byte_term *term, const struct codepage *codepage, uint8_t *value,
                     struct error *err)
{
    size_t length = 0;
    *value = term->value;
    return term->character == NULL ||
           codepage_encode(codepage, term->character, value, 1, &length, err);
}

bool index_is_unique(const struct secondary_index *index)
{
    const struct field_list *subsequence = &index->lchild->xdfld->subsequence;
    for (size_t i = 0; i < subsequence->count; i++)
        if (subsequence->fields[i]->role == FIELD_SUBSEQUENCE)
            return false;
    return index->entry->key->sequence == SEQUENCE_UNIQUE;
}

static bool load_exit(struct indexer *indexer, struct environment *env, struct error *err)
{
    const char *name = indexer->xdfld->sparse_exit;
    module_function *function = NULL;
    if (name[0] == '\0')
        return true;
    if (!steplib_find(env->dds, name, "ims_sparse_index", &function, err))
        return false;
    indexer->exit = (sparse_index_function *)function;
    return function != NULL ||
           fail(err, MSG_EXIT_ROUTINE, "index %s has EXTRTN=%s, but STEPLIB has no %s.so",
                indexer->index->name, name, name);
}

bool indexer_describe(struct indexer *indexer, const struct secondary_index *index,
                      const struct codepage *codepage, struct error *err)
{
    const struct dbd_xdfld *xdfld = index->lchild->xdfld;
    *indexer = (struct indexer){.index = index,
                                .xdfld = xdfld,
                                .layout = entry_layout_of(index->index_dbd),
                                .is_unique = index_is_unique(index)};
    indexer->system_length = xdfld->constant.is_given + xdfld->search.length +
                             xdfld->subsequence.length + xdfld->duplicate_data.length;

    /* IMS leaves the symbolic pointer out where /CK fields hold it already. */
    uint32_t symbolic_length = segment_concatenated_key_length(index->target);
    if (index->lchild->pointer == LCHILD_SYMBOLIC &&
        indexer->system_length + symbolic_length <= indexer->layout.segment_length)
        indexer->symbolic_length = symbolic_length;
    indexer->system_length = (uint32_t)larger(indexer->system_length + indexer->symbolic_length,
                                              indexer->layout.key_length);
    return byte_term_value(&xdfld->constant, codepage, &indexer->constant, err) &&
           byte_term_value(&xdfld->null_value, codepage, &indexer->null_value, err);
}

bool indexer_open(struct indexer *indexer, struct environment *env,
                  const struct secondary_index *index, const struct codepage *codepage,
                  struct error *err)
{
    return indexer_describe(indexer, index, codepage, err) && load_exit(indexer, env, err);
}

static uint8_t *copy_fields(const struct field_list *list, const struct index_source *source,
                            uint8_t *to)
{
    for (size_t i = 0; i < list->count; to += list->fields[i++]->length) {
        const struct dbd_field *field = list->fields[i];
        uint8_t identity[SOURCE_IDENTITY_SIZE];
        put64(identity, source->identity);
        if (field->role == FIELD_DATA)
            segment_copy_field(source->segment, field, to);
        else
            memcpy(to,
                   field->role == FIELD_CONCATENATED_KEY
                       ? source->key + field->offset
                       : identity + sizeof identity - field->length,
                   field->length);
    }
    return to;
}

static bool is_suppressed(const struct indexer *indexer, const struct segment *segment)
{
    const struct field_list *search = &indexer->xdfld->search;
    bool is_null = indexer->xdfld->null_value.is_given;
    for (size_t i = 0; i < search->count; i++) {
        const struct dbd_field *field = search->fields[i];
        if (field->offset + field->length > segment->length)
            return true;
        for (size_t at = 0; is_null && at < field->length; at++)
            is_null = segment->data[field->offset + at] == indexer->null_value;
    }
    return is_null || (segment->delete_byte & DELETED_PHYSICALLY) != 0;
}

static bool ask_exit(const struct indexer *indexer, const struct segment *source,
                     const uint8_t *proposed, bool *has_entry, struct error *err)
{
    const struct ims_index_request request = {sizeof request,
                                              indexer->index->dbd->name,
                                              indexer->index->name,
                                              source->type->name,
                                              source->data,
                                              source->length,
                                              proposed,
                                              indexer->layout.segment_length};
    int code = indexer->exit(&request);
    *has_entry = code == EXIT_INDEXES;
    return code == EXIT_INDEXES || code == EXIT_SUPPRESSES ||
           fail(err, MSG_EXIT_ROUTINE, "the sparse-index exit %s returned %d, not 0 or 4",
                indexer->xdfld->sparse_exit, code);
}

static void put_pointer(const struct entry_layout *layout, const struct index_source *source,
                        uint8_t *pointer)
{
    if (layout->pointer_size == POINTER_SIZE) {
        put48(pointer, source->target);
        return;
    }
    memset(pointer, 0, POINTER_SET_SIZE);
    if (source->pointer_set != NULL)
        memcpy(pointer, source->pointer_set, POINTER_SET_SIZE);
    memcpy(pointer + POINTER_SET_SIZE, source->key, layout->pointer_size - POINTER_SET_SIZE);
}

bool indexer_make(const struct indexer *indexer, const struct index_source *source, uint8_t *entry,
                  bool *has_entry, struct error *err)
{
    const struct dbd_xdfld *xdfld = indexer->xdfld;
    const struct entry_layout *layout = &indexer->layout;
    *has_entry = !is_suppressed(indexer, source->segment);
    if (!*has_entry)
        return true;

    uint8_t segment[MAX_ENTRY_LENGTH];
    segment[0] = indexer->constant;
    uint8_t *at = copy_fields(&xdfld->search, source, segment + xdfld->constant.is_given);
    at = copy_fields(&xdfld->duplicate_data, source, copy_fields(&xdfld->subsequence, source, at));
    memcpy(at, source->key, indexer->symbolic_length);
    at += indexer->symbolic_length;
    memset(at, 0, (size_t)(segment + layout->segment_length - at));

    entry_put_segment(layout, entry, segment);
    put64(entry + layout->key_length, source->identity);
    put_pointer(layout, source, entry + entry_pointer_offset(layout));
    return indexer->exit == NULL || ask_exit(indexer, source->segment, segment, has_entry, err);
}

bool indexer_entries_match(const struct indexer *indexer, const uint8_t *one, const uint8_t *other)
{
    size_t pointer = entry_pointer_offset(&indexer->layout);
    size_t lasting = pointer + (indexer->layout.pointer_size != POINTER_SIZE ? SET_ILK : 0);
    return memcmp(one, other, pointer) == 0 &&
           memcmp(one + lasting, other + lasting,
                  indexer->system_length + SOURCE_IDENTITY_SIZE + indexer->layout.pointer_size -
                      lasting) == 0;
}
