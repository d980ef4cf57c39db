#include "recon/dbrc.h"

#include "recon/state.h"
#include "recon/tag.h"

struct recon *dbrc_active(const struct dbrc *dbrc)
{
    return dbrc->options.choice != DBRC_OFF && dbrc->recon != NULL && dbrc->recon->generation > 0
               ? dbrc->recon
               : NULL;
}

void dbrc_close(struct dbrc *dbrc)
{
    recon_tag_write_pending(dbrc);
    for (struct recon *recon = dbrc->latest_tried; recon != NULL; recon = recon->tried_before) {
        catalog_free(&recon->catalog);
        buffer_free(&recon->content);
    }
}
