#include "schema/dbd_compile.h"

#include "support/sandbox.h"

SANDBOXED(dbd_compile);

static const struct dbd *compile(const char *path)
{
    static struct diagnostics diagnostics;
    static struct arena arena;
    struct dd_table dds = {.arena = &arena};
    const struct dbd *dbd =
        dbd_compile(&dds, &(struct sink){0}, &(struct dd_value){DD_PATH, path, path}, &diagnostics);
    cr_assert_eq(diagnostics.count, 0, "%s", diagnostics.list[0].text);
    return dbd;
}

Test(dbd_compile, keeps_metadata_rules_exits_and_version)
{
    write_text("a", " DBD NAME=A,ACCESS=HISAM,DBVER=201401,EXIT=((ONE,KEY),(*,LOG))\n"
                    " DATASET DD1=A,RECORD=(678,678)\n"
                    " SEGM NAME=R,BYTES=(90,10),RULES=(PBV,HERE),EXIT=(*,(NOCASCADE))\n"
                    " FIELD NAME=(K,SEQ),START=00003,BYTES=4,TYPE=P\n"
                    " FIELD EXTERNALNAME=NET_PRICE,START=7,BYTES=6,DATATYPE=DECIMAL(10,2)\n"
                    " DFSMARSH INTERNALTYPECONVERTER=ZONEDDECIMAL,ISSIGNED=N\n"
                    " FIELD NAME=LIST,START=21,BYTES=20,DATATYPE=ARRAY,MAXOCCURS=4\n"
                    " FIELD NAME=CELL,RELSTART=2,BYTES=4,PARENT=LIST,REMARKS='it''s a, b'\n"
                    " FIELD NAME=TAIL,STARTAFTER=LIST,BYTES=4\n"
                    " DFSMAP NAME=KINDS,DEPENDINGON=K\n"
                    " DFSCASE NAME=FIRST,CASEID=0A,CASEIDTYPE=X,MAPNAME=KINDS\n"
                    " FIELD NAME=DAY,START=50,BYTES=8,DATATYPE=DATE,CASENAME=FIRST\n"
                    " DFSMARSH pattern='dd.MM yy',PROPERTIES=(a=b,c=d)\n"
                    " DBDGEN\n");
    const struct dbd *dbd = compile("a");
    const struct dbd_segment *root = dbd->by_code[1];
    cr_assert_eq(dbd->version_number, 201401);
    cr_assert_str_eq(dbd->exits->name, "ONE");
    cr_assert_str_eq(dbd->exits->next->options, "(*,LOG)");
    cr_assert_str_eq(root->exits->name, "*");
    cr_assert_str_eq(root->rules, "PBV");
    cr_assert_eq(root->position, INSERT_HERE);
    cr_assert(root->key->sequence == SEQUENCE_UNIQUE && root->key->offset == 2 &&
              root->key->precision == 7);

    const struct dbd_field *price = segment_find_field(root, "NET_PRICE");
    cr_assert(price->datatype == DATATYPE_DECIMAL && price->precision == 10 && price->scale == 2 &&
              price->marshalling.is_unsigned);
    cr_assert_str_eq(price->marshalling.internal_converter, "ZONEDDECIMAL");
    const struct dbd_field *cell = segment_find_field(root, "CELL");
    cr_assert(cell->offset == 21 && cell->parent->max_occurs == 4);
    cr_assert_str_eq(cell->remarks, "it's a, b");
    cr_assert_eq(segment_find_field(root, "TAIL")->offset, 40);
    const struct dbd_field *day = segment_find_field(root, "DAY");
    cr_assert(day->map_case->id_is_hexadecimal && day->map_case->map->control_field == root->key);
    cr_assert_str_eq(day->marshalling.pattern, "dd.MM yy");
    cr_assert_str_eq(day->marshalling.properties, "(a=b,c=d)");
}

/* The sums are IBM's published figures for its sample HDAM databases. */
Test(dbd_compile, knows_the_size_of_ims_prefixes)
{
    write_text("a", " DBD NAME=A,ACCESS=HDAM,RMNAME=(DFSHDC40,15,2)\n DATASET DD1=A\n SEGM "
                    "NAME=R,BYTES=60\n FIELD NAME=(K,SEQ),START=1,BYTES=4\n DBDGEN\n");
    const struct dbd *dbd = compile("a");
    cr_assert_eq(segment_ims_prefix_size(dbd, dbd->by_code[1]) + 60, 66);
}

Test(dbd_compile, joins_operands_that_are_split_at_column_71_in_a_real_source)
{
    const struct dbd *dbd = compile(format("%s/dbd/WMGAT.dbd", need_samples()));
    cr_assert_eq(dbd->field_count, 2509);
    cr_assert_str_eq(segment_find_field(dbd->by_code[1], "GRUPDA")->marshalling.user_converter,
                     "class://us.svll.mainframe.ims.typeconverters.PackedDateConverter");
}
