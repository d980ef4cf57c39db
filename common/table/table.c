#include "table/table.h"

#include <assert.h>
#include <ctype.h>
#include <string.h>

static unsigned fold(char character)
{
    return character == '-' || character == ' ' ? '_' : (unsigned)toupper((unsigned char)character);
}

uint32_t column_name_hash(const char *name, size_t length)
{
    uint32_t hash = 0;
    for (size_t i = 0; i < length; i++)
        hash = hash * 131 + fold(name[i]);
    return hash;
}

static bool has_name(const struct column *column, const char *name, size_t length)
{
    size_t same = 0;
    while (same < length && column->name[same] != '\0' &&
           fold(column->name[same]) == fold(name[same]))
        same++;
    return same == length && column->name[same] == '\0';
}

const struct column *table_find_column(const struct table *table, const char *name, size_t length)
{
    uint32_t hash = column_name_hash(name, length);
    for (const struct column *column = table->columns;
         column < table->columns + table->column_count; column++)
        if (column->name_hash == hash && column->name != NULL && has_name(column, name, length))
            return column;
    return NULL;
}

uint32_t table_key_offset(const struct table *table, size_t level)
{
    assert(level >= 1 && level <= table->type->level);
    const struct table *owner = table;
    while (owner->type->level > level)
        owner = owner->parent;
    return owner->start +
           (owner == table && table->type->key != NULL ? table->type->key->offset : 0);
}
