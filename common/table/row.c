#include "table/row.h"

#include "table/residue.h"

bool row_open(struct row *row, const struct table *table, struct arena *arena, struct error *err)
{
    size_t text_size = residue_text_size(table);
    for (size_t i = 0; i < table->column_count; i++)
        text_size += codec_text_size(&table->columns[i].codec);
    *row = (struct row){
        .table = table,
        .cells = arena_allocate(arena, table->column_count * sizeof *row->cells, err),
        .image = arena_allocate(arena, 4 * (size_t)table->image_size, err),
        .text = arena_allocate(arena, text_size + CELL_SLACK, err),
        .odd = arena_allocate(arena, (table->column_count + 1) * sizeof *row->odd, err)};
    if (row->cells == NULL || row->image == NULL || row->text == NULL || row->odd == NULL)
        return false;
    for (size_t i = 0; i < table->column_count; i++)
        row->cells[i].text = "";
    row->base = row->image + table->image_size;
    row->field = row->base + table->image_size;
    row->marks = row->field + table->image_size;
    return true;
}

void row_begin_extent(struct row *row)
{
    row->extent.known = 0;
    row->extent.shortfall[0] = 0;
}

bool row_count_array(struct row *row)
{
    const struct table *table = row->table;
    struct extent *extent = &row->extent;
    const size_t index = extent->known;
    if (index == table->array_count)
        return false;
    const struct array *array = &table->arrays[index];
    const struct column *counter = &table->columns[array->counter];
    if (!codec_read_count(&counter->codec, row->image + counter->offset, array->most,
                          &extent->counts[index]))
        return false;
    extent->shortfall[index + 1] =
        extent->shortfall[index] + (array->most - extent->counts[index]) * array->element_size;
    extent->known++;
    return true;
}

struct span row_stretch(const struct row *row, size_t index)
{
    const struct table *table = row->table;
    const struct extent *extent = &row->extent;
    if (index > extent->known)
        return (struct span){table->end, table->image_size - table->end};
    const struct array *array = table->arrays + index;
    uint32_t start =
        index == 0 ? table->start : array[-1].offset + array[-1].most * array[-1].element_size;
    uint32_t end =
        index == table->array_count
            ? table->end
            : array->offset +
                  (index < extent->known ? extent->counts[index] * array->element_size : 0);
    return (struct span){start, end - start};
}
