#include "recon/names.h"

#include "base/text.h"

#include <string.h>

const char *recon_path(const struct recon *recon, const char *dsn, struct error *err)
{
    return arena_print(recon->dbrc->arena, err, "%s%s%s", dsn[0] == '/' ? "" : recon->home.text,
                       dsn[0] == '/' ? "" : "/", dsn);
}

const char *recon_dsn(const struct recon *recon, const char *path, struct error *err)
{
    struct path resolved;
    if (!path_resolve_planned(&resolved, path, err))
        return NULL;
    size_t length = strlen(recon->home.text);
    bool is_below =
        text_starts_with(resolved.text, recon->home.text) && resolved.text[length] == '/';
    return arena_print(recon->dbrc->arena, err, "%s", resolved.text + (is_below ? length + 1 : 0));
}

bool recon_resolve(const struct recon *recon, const char *dsn, struct path *resolved,
                   struct error *err)
{
    struct path full;
    return path_format(&full, err, "%s/%s", dsn[0] == '/' ? "" : recon->home.text, dsn) &&
           path_resolve_planned(resolved, full.text, err);
}

bool recon_is_at(const struct recon *recon, const char *dsn, const char *path)
{
    struct path resolved[2];
    struct error unused;
    return dsn[0] != '\0' && recon_resolve(recon, dsn, &resolved[0], &unused) &&
           path_resolve_planned(&resolved[1], path, &unused) &&
           text_equal(resolved[0].text, resolved[1].text);
}
