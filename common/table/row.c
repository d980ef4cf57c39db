#include "table/row.h"

#include "table/residue.h"

#include <assert.h>

bool row_open(struct row *row, const struct table *table, struct arena *arena, struct error *err)
{
    /* The loops over a row's columns stop at _BYTES. */
    assert(table->columns[table->column_count - 1].role == COLUMN_BYTES);
    size_t text_size = residue_text_size(table);
    for (size_t i = 0; i < table->column_count; i++)
        text_size += codec_text_size(&table->columns[i].codec);
    *row = (struct row){
        .table = table,
        .cells = arena_allocate(arena, table->column_count * sizeof *row->cells, err),
        .image = arena_allocate(arena, 4 * (size_t)table->image_size, err),
        .text = arena_allocate(arena, text_size + CELL_SLACK, err),
        .inexact = arena_allocate(arena, (table->column_count + 1) * sizeof *row->inexact, err),
        .empty_columns =
            arena_allocate(arena, table->column_count * sizeof *row->empty_columns, err)};
    if (row->cells == NULL || row->image == NULL || row->text == NULL || row->inexact == NULL ||
        row->empty_columns == NULL)
        return false;
    for (size_t i = 0; i < table->column_count; i++)
        row->cells[i].text = "";
    row->original = row->image + table->image_size;
    row->scratch = row->original + table->image_size;
    row->edited = row->scratch + table->image_size;
    return true;
}

void row_reset_array_counts(struct row *row)
{
    row->array_counts.known = 0;
    row->array_counts.unused_before[0] = 0;
}

bool row_count_array(struct row *row)
{
    const struct table *table = row->table;
    struct array_counts *array_counts = &row->array_counts;
    const size_t index = array_counts->known;
    if (index == table->array_count)
        return false;
    const struct varying_array *array = &table->arrays[index];
    const struct column *counter = &table->columns[array->counter];
    if (!codec_read_count(&counter->codec, row->image + counter->offset, array->most,
                          &array_counts->counts[index]))
        return false;
    array_counts->unused_before[index + 1] =
        array_counts->unused_before[index] +
        (array->most - array_counts->counts[index]) * array->element_size;
    array_counts->known++;
    return true;
}

struct span row_section(const struct row *row, size_t index)
{
    const struct table *table = row->table;
    const struct array_counts *array_counts = &row->array_counts;
    if (index > array_counts->known)
        return (struct span){table->end, table->image_size - table->end};
    const struct varying_array *array = table->arrays + index;
    uint32_t start =
        index == 0 ? table->start : array[-1].offset + array[-1].most * array[-1].element_size;
    uint32_t end = index == table->array_count
                       ? table->end
                       : array->offset + (index < array_counts->known
                                              ? array_counts->counts[index] * array->element_size
                                              : 0);
    return (struct span){start, end - start};
}
