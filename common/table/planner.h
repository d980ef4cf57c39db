/* The making of one table, in stages. Private to table/. */
#ifndef TABLE_PLANNER_H
#define TABLE_PLANNER_H

#include "table/table.h"

struct planner {
    struct table *table;
    struct charset_cache *charsets;
    enum machine machine;
    struct arena *arena;
    size_t first_own; /* the first column that is not inherited */
    uint32_t shift;   /* of the items: past a length field that the layout leaves out */
};

/* A zeroed one. Pointers to the others lapse. */
struct column *planner_add_column(struct planner *planner, struct error *err);

/* Gives a column the name, or with `qualifier` and then a number, one that no other has. */
bool planner_name_column(struct planner *planner, struct column *column, const char *qualifier,
                         const char *name, struct error *err);

bool planner_make_codec(struct planner *planner, struct value_type type, struct codec *codec,
                        struct error *err);

/* Adds a column for each elementary item, and for each element of an array. */
bool planner_flatten(struct planner *planner, const struct item *record, struct error *err);

/* Makes the whole table of a segment type, whose parent has its own. */
bool planner_run(struct planner *planner, const struct item *record, struct error *err);

#endif
