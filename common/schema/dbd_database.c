/* The statements about the database as a whole: DBD, DATASET and AREA. */
#include "base/capacities.h"
#include "base/text.h"
#include "schema/dbd_statements.h"

enum { MAX_AREAS = 9999, LARGEST_SIZE = 65536 };

static bool read_access(struct compiler *compiler, struct error *err)
{
    static const char *const methods[] = {"VSAM", "OSAM", "BSAM", "ISAM", "SHISAM"};
    const struct value *access = operand(compiler, "ACCESS");
    int organization = -1;
    int method = -1;
    int option = 0;
    if (!value_choice(value_item(access, 0), "ACCESS", ACCESS_WORDS, &organization, err) ||
        !value_choice(value_item(access, 1), "the access method", "VSAM OSAM BSAM ISAM SHISAM",
                      &method, err))
        return false;
    if (organization < 0)
        return fail_at(err, access->place, MSG_DBD_ERROR,
                       "ACCESS starts with the organization, one of " ACCESS_WORDS);
    for (size_t i = 2; i < value_count(access); i++)
        if (!value_choice(value_item(access, i), "an ACCESS option", "PROT NOPROT DOSCOMP", &option,
                          err))
            return false;
    compiler->dbd->access = (enum access)organization;
    compiler->dbd->access_method = method >= 0 ? methods[method] : NULL;
    return true;
}

static bool read_names(struct compiler *compiler, struct error *err)
{
    struct dbd *dbd = compiler->dbd;
    const struct value *names = operand(compiler, "NAME");
    if (!value_check_count(names, "NAME", dbd->access == ACCESS_INDEX ? MAX_SHARED_INDEXES : 1,
                           err))
        return false;
    for (size_t i = 1; i < value_count(names); i++)
        if (!value_is_empty(value_item(names, i)) &&
            !value_name(value_item(names, i), "NAME", dbd->aliases[dbd->alias_count++], err))
            return false;
    if (value_is_empty(value_item(names, 0)))
        return fail_at(err, names->place, MSG_DBD_ERROR, "NAME starts with the database's name");
    return value_name(value_item(names, 0), "NAME", dbd->name, err);
}

static bool read_randomizer(struct compiler *compiler, struct error *err)
{
    struct dbd_randomizer *randomizer = &compiler->dbd->randomizer;
    const struct value *rmname = operand(compiler, "RMNAME");
    randomizer->anchors_per_block = 1;
    if (!value_name(value_item(rmname, 0), "the randomizer", randomizer->name, err))
        return false;
    if (compiler->dbd->access == ACCESS_DEDB) {
        uint32_t stages = 1;
        bool is_interface = text_find_word("XCI", value_item(rmname, 1)->text) >= 0;
        bool ok = is_interface || value_number(value_item(rmname, 1), "the randomizer's stages", 1,
                                               2, &stages, err);
        randomizer->is_two_stage = stages == 2;
        return ok && value_check_count(rmname, "RMNAME", 5, err);
    }
    return value_check_count(rmname, "RMNAME", 4, err) &&
           value_number(value_item(rmname, 1), "the anchor points in a block", 1, 255,
                        &randomizer->anchors_per_block, err) &&
           value_number(value_item(rmname, 2), "the root addressable blocks", 0, 0xFFFFFF,
                        &randomizer->blocks, err) &&
           value_number(value_item(rmname, 3), "the byte limit", 0, 0xFFFFFF,
                        &randomizer->byte_limit, err);
}

bool compile_dbd(struct compiler *compiler, struct error *err)
{
    struct dbd *dbd = compiler->dbd;
    int unused = 0;
    dbd->place = compiler->statement->place;
    dbd->encoding = operand_text(compiler, "ENCODING");
    dbd->version = operand_text(compiler, "VERSION");
    dbd->remarks = operand_text(compiler, "REMARKS");
    return require(compiler, "NAME ACCESS", err) && read_access(compiler, err) &&
           read_names(compiler, err) && read_randomizer(compiler, err) &&
           operand_name(compiler, "PSNAME", dbd->partition_exit, err) &&
           operand_exits(compiler, &dbd->exits, err) &&
           operand_number(compiler, "DBVER", 0, INT32_MAX, &dbd->version_number, err) &&
           operand_choice(compiler, "PASSWD", "YES NO", &unused, err) &&
           operand_choice(compiler, "DATXEXIT", "YES NO", &unused, err) &&
           operand_choice(compiler, "FPINDEX", "YES NO", &unused, err);
}

static struct dbd_data_set *add_data_set(struct compiler *compiler, size_t most, struct error *err)
{
    struct dbd *dbd = compiler->dbd;
    const struct statement *statement = compiler->statement;
    if (dbd->data_set_count == most) {
        (void)fail_at(err, statement->place, MSG_DBD_ERROR, "ACCESS=%s allows %zu %s statement%s",
                      access_name(dbd->access), most, statement->operation, plural(most));
        return NULL;
    }
    struct dbd_data_set *grown =
        arena_extend(compiler->arena, dbd->data_sets, dbd->data_set_count, sizeof *grown, err);
    if (grown == NULL)
        return NULL;
    dbd->data_sets = grown;
    struct dbd_data_set *data_set = &grown[dbd->data_set_count++];
    data_set->place = statement->place;
    text_copy(data_set->label, sizeof data_set->label, statement->label);
    return data_set;
}

static bool check_new_dd(const struct compiler *compiler, const struct dbd_data_set *added,
                         struct error *err)
{
    const struct dbd *dbd = compiler->dbd;
    bool is_sequential =
        dbd->access == ACCESS_GSAM || dbd->access == ACCESS_HSAM || dbd->access == ACCESS_SHSAM;
    bool repeats =
        !is_sequential && added->dd[0] != '\0' && text_equal(added->dd, added->second_dd);
    for (const struct dbd_data_set *other = dbd->data_sets; other < added; other++)
        repeats = repeats || text_equal(other->dd, added->dd);
    if (repeats)
        return fail_at(err, operand(compiler, "DD1")->place, MSG_DBD_ERROR,
                       "the DD name %s is used twice", added->dd);
    return true;
}

static bool read_free_space(const struct compiler *compiler, struct dbd_data_set *data_set,
                            struct error *err)
{
    const struct value *frspc = operand(compiler, "FRSPC");
    if (!value_check_count(frspc, "FRSPC", 2, err) ||
        !value_number(value_item(frspc, 0), "the free block interval", 0, 100,
                      &data_set->free_block_interval, err) ||
        !value_number(value_item(frspc, 1), "the free percentage", 0, 99, &data_set->free_percent,
                      err))
        return false;
    if (data_set->free_block_interval == 1)
        return fail_at(err, value_item(frspc, 0)->place, MSG_DBD_ERROR,
                       "a free block interval of 1 would leave every block empty" HINT
                       "code 0, or 2 to 100");
    return true;
}

/* A DATASET statement with an earlier one's label and no DD1 returns to that data set group. */
static bool resume_group(struct compiler *compiler)
{
    const struct statement *statement = compiler->statement;
    for (size_t i = 0; statement->label[0] != '\0' && operand_text(compiler, "DD1") == NULL &&
                       i < compiler->dbd->data_set_count;
         i++) {
        if (text_equal(compiler->dbd->data_sets[i].label, statement->label)) {
            compiler->group = (uint8_t)i;
            return true;
        }
    }
    return false;
}

bool compile_dataset(struct compiler *compiler, struct error *err)
{
    struct dbd *dbd = compiler->dbd;
    if (access_is_partitioned(dbd->access) || dbd->access == ACCESS_DEDB ||
        dbd->access == ACCESS_LOGICAL)
        return fail_at(err, compiler->statement->place, MSG_DBD_ERROR,
                       "ACCESS=%s takes no such DATASET statement" HINT
                       "a HALDB has none, a DEDB has AREA, and a logical DBD has DATASET LOGICAL",
                       access_name(dbd->access));
    if (resume_group(compiler))
        return true;
    struct dbd_data_set *data_set =
        add_data_set(compiler, access_is_direct(dbd->access) ? MAX_DATA_SET_GROUPS : 1, err);
    if (data_set == NULL)
        return false;
    dbd->group_count = dbd->data_set_count;
    compiler->group = (uint8_t)(dbd->group_count - 1);

    uint32_t unused = 0;
    return (dbd->access == ACCESS_MSDB || require(compiler, "DD1", err)) &&
           operand_name(compiler, "DD1", data_set->dd, err) &&
           operand_name(compiler, "DD2", data_set->second_dd, err) &&
           operand_name(compiler, "OVFLW", data_set->second_dd, err) &&
           check_new_dd(compiler, data_set, err) &&
           operand_pair(compiler, "SIZE", LARGEST_SIZE, data_set->sizes, err) &&
           operand_pair(compiler, "BLOCK", LARGEST_SIZE, data_set->blocks, err) &&
           operand_pair(compiler, "RECORD", LARGEST_SIZE, data_set->records, err) &&
           operand_name(compiler, "RECFM", data_set->record_format, err) &&
           read_free_space(compiler, data_set, err) &&
           operand_number(compiler, "SCAN", 0, 255, &unused, err) &&
           operand_number(compiler, "SEARCHA", 0, 2, &unused, err);
}

static bool check_area_part(const struct compiler *compiler, const char *keyword,
                            const uint32_t numbers[2], struct error *err)
{
    if (numbers[1] < 1 || numbers[1] >= numbers[0])
        return fail_at(
            err, operand(compiler, keyword)->place, MSG_DBD_ERROR,
            "%s=(total,overflow) needs an overflow part of at least 1, and less than the total",
            keyword);
    return true;
}

bool compile_area(struct compiler *compiler, struct error *err)
{
    if (compiler->dbd->access != ACCESS_DEDB)
        return fail_at(err, compiler->statement->place, MSG_DBD_ERROR,
                       "AREA needs ACCESS=DEDB" HINT "other databases have DATASET");
    struct dbd_data_set *area = add_data_set(compiler, MAX_AREAS, err);
    if (area == NULL || !require(compiler, "DD1 SIZE UOW ROOT", err) ||
        !operand_name(compiler, "DD1", area->dd, err) || !check_new_dd(compiler, area, err) ||
        !operand_number(compiler, "SIZE", 512, 28672, &area->sizes[0], err) ||
        !operand_pair(compiler, "UOW", INT16_MAX, area->unit_of_work, err) ||
        !operand_pair(compiler, "ROOT", INT16_MAX, area->root, err))
        return false;
    uint32_t size = area->sizes[0];
    if (size != 512 && size != 1024 && size != 2048 && size % 4096 != 0)
        return fail_at(err, operand(compiler, "SIZE")->place, MSG_DBD_ERROR,
                       "an area's SIZE is 512, 1024, 2048 or a multiple of 4096");
    return check_area_part(compiler, "UOW", area->unit_of_work, err) &&
           check_area_part(compiler, "ROOT", area->root, err);
}
