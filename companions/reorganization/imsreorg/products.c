#include "products.h"

#include "base/text.h"
#include "database/check/check.h"
#include "database/haldb/load_rules.h"
#include "recon/history.h"
#include "redistribution.h"
#include "step/output/json.h"
#include "step/output/listing.h"
#include "step/program.h"
#include "step/step.h"

#include <inttypes.h>

enum { MOST_FINDINGS = 20 };

bool products_check(struct job *job, struct database *database, struct database *const *neighbours,
                    size_t count, struct error *err)
{
    struct check check = {.database = database,
                          .library = job->library,
                          .most_listed = MOST_FINDINGS,
                          .neighbours = neighbours,
                          .neighbour_count = count};
    return check_database(&check, err) &&
           (check.findings == 0 ||
            fail(err, MSG_RESULT_UNSOUND,
                 "the new files of %s have %" PRIu64 " fault%s, so the old ones stay",
                 database->dbd->name, check.findings, plural(check.findings)));
}

/* The copy is part of the one publication, so the new database is never without it. */
static bool take_copy(struct job *job, const struct data_set *set, struct product *product,
                      struct error *err)
{
    struct step *step = job->step;
    const struct header *header = &set->header;
    const char *name = arena_print(&step->arena, err, "%s/%s.%s(+1)", job->copy_directory,
                                   header->database, header->dd);
    struct copies copies = step_copies(step, SEVERITY_NOTE, SEVERITY_NOTE);
    copies.count = 1;
    struct dd_value value;
    struct image image;
    if (name == NULL || !dd_resolve_value(&step->dds, "ICOUT", name, &value, err) ||
        claim_value(&step->dds, &value, CLAIM_OUTPUT, err) == NULL)
        return false;
    copies.list[0].file =
        dd_create_claimed(&step->dds, &value, SHADOW_SEQUENTIAL, &job->publication, err);
    bool ok = copies.list[0].file != NULL && image_begin(&image, header, err) &&
              copies_start(&copies, NULL, err) &&
              image_write(&image, &set->file, NULL, &copies, err) &&
              output_flush(&copies.list[0].writer.output, err);
    copies_close(&copies);
    product->copy_path = value.path;
    if (ok)
        product->copy.record = image_copy_record(&image, header->database, header->dd);
    return ok;
}

static bool note_area_copies(struct job *job, struct product *product, struct error *err)
{
    struct area_copies copies;
    if (!dbrc_list_copies(&job->step->dbrc, product->header.database, product->header.dd, &copies,
                          err))
        return false;
    for (size_t i = 0; i < copies.count; i++)
        product->area_copies |= (unsigned)copies.list[i].is_available << i;
    return true;
}

bool products_add(struct job *job, const struct database *database, const char *action,
                  struct error *err)
{
    for (size_t set = 0; set < database->store.layout.set_count; set++) {
        const struct data_set *data_set = store_const_data_set(&database->store, set);
        struct product *product = arena_allocate(&job->step->arena, sizeof *product, err);
        if (product == NULL)
            return false;
        *product = (struct product){
            .header = data_set->header,
            .action = action,
            .partition = set == 0 && database->dbd->range != NULL ? database->dbd : NULL};
        *(job->products != NULL ? &job->last_product->next : &job->products) = product;
        job->last_product = product;
        if ((is_area(&product->header) && !note_area_copies(job, product, err)) ||
            (job->copy_directory != NULL && !take_copy(job, data_set, product, err)))
            return false;
    }
    return true;
}

/* Parked files keep their locks without descriptors, of which 1,001 partitions would need too many.
 */
bool products_accept_part(struct job *job, struct database *fresh, const char *action, bool parks,
                          struct error *err)
{
    bool ok = fresh != NULL && products_check(job, fresh, NULL, 0, err) &&
              products_add(job, fresh, action, err);
    database_close(fresh);
    return ok && (!parks || publication_park(&job->publication, NULL, err));
}

static bool is_registered(const struct job *job, const struct product *product)
{
    return dbrc_registry(&job->step->dbrc, product->header.database, product->header.dd) != NULL;
}

static bool record_product(struct recon *recon, struct product *product, struct error *err)
{
    const struct header *header = &product->header;
    struct recon_record *copy = &product->copy.record;
    if ((product->partition != NULL &&
         !partition_record_load(recon, product->partition, header, err)) ||
        !history_add_load(recon, header, err) ||
        (is_area(header) && !recon_mark_copies(recon, header->database, header->dd,
                                               product->area_copies, ~product->area_copies, err)))
        return false;
    if (product->copy_path == NULL)
        return true;
    copy->time = copy->end_time = clock_now(); /* after the reorganization, of which it is a copy */
    product->copy.header = header;
    copy->path = recon_dsn(recon, product->copy_path, err);
    return copy->path != NULL && image_copy_register(recon, &product->copy, err);
}

static bool record_all(struct recon *recon, void *context, struct error *err)
{
    struct job *job = context;
    for (struct product *product = job->products; product != NULL; product = product->next)
        if (is_registered(job, product) && !record_product(recon, product, err))
            return false;
    return formers_record(recon, job->formers, err) &&
           (job->redistribution == NULL || redistribution_record(recon, job->redistribution, err));
}

static void report(const struct job *job)
{
    struct step *step = job->step;
    json_begin_array(&step->statistics, "data_sets");
    listing_print(&step->listing, "\n%-8s %-8s %-12s %15s  %s\n", "DATABASE", "DD", "WAS", "BYTES",
                  job->copy_directory != NULL ? "IMAGE COPY" : "");
    for (const struct product *product = job->products; product != NULL; product = product->next) {
        const struct header *header = &product->header;
        listing_print(&step->listing, "%-8s %-8s %-12s %15" PRIu64 "  %s\n", header->database,
                      header->dd, product->action, header->block_count * header->block_size,
                      product->copy_path != NULL ? product->copy_path : "");
        json_begin_object(&step->statistics, NULL);
        json_text(&step->statistics, "database", header->database);
        json_text(&step->statistics, "dd", header->dd);
        json_text(&step->statistics, "action", product->action);
        json_number(&step->statistics, "bytes", header->block_count * header->block_size);
        if (product->copy_path != NULL)
            json_text(&step->statistics, "copy", product->copy_path);
        json_end(&step->statistics);
    }
    json_end(&step->statistics);
    listing_print(&step->listing, "\n");
}

bool products_publish(struct job *job, struct error *err)
{
    struct step *step = job->step;
    bool has_registered = false;
    for (const struct product *product = job->products; product != NULL; product = product->next)
        has_registered = has_registered || is_registered(job, product);
    if (!(has_registered ? recon_update(step->dbrc.recon, &job->publication, record_all, job, err)
                         : publication_commit(&job->publication, err)))
        return false;
    report(job);
    if (has_registered)
        step_say(step, MSG_RECON_NOTE, "RECON has recorded the reorganization%s",
                 job->copy_directory != NULL ? " and the image copies"
                                             : "; take an image copy of each data set above");
    for (const struct product *product = job->products; has_registered && product != NULL;
         product = product->next) {
        if (!image_copy_retire(step->dbrc.recon, &product->copy, step_option(step, "prune") != NULL,
                               err)) {
            error_set_hint(err, "the reorganization stands; remove the file by hand");
            step_report(step, err);
            step_raise(step, RC_WARNING);
        }
    }
    return true;
}

void products_close(struct job *job)
{
    for (struct product *product = job->products; product != NULL; product = product->next)
        buffer_free(&product->copy.retired);
    publication_close(&job->publication);
}
