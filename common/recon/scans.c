#include "recon/scans.h"

#include "base/bytes.h"
#include "base/text.h"
#include "io/path.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

void scan_write_tag(const struct file *copy, const struct delivery *list, size_t count)
{
    struct tag_text tag = {"\n"};
    for (const struct delivery *each = list; each < list + count; each++) {
        struct path path;
        struct error unused;
        if (each->first < each->end &&
            !(path_resolve(&path, each->path, each->path, &unused) &&
              text_append(tag.text, sizeof tag.text, "%" PRIx64 " %" PRIx64 " %" PRIx64 " %s\n",
                          each->load, each->first, each->end, path.text)))
            return;
    }
    (void)tag_write_open(copy, TAG_SCAN, tag.text);
}

bool scan_is_relied_on(struct delivery old, const struct header *area, const struct delivery *again,
                       size_t count)
{
    if (get64(area->load.bytes) != old.load || area->area.scanned <= area->area.begin)
        return false;
    old.first = larger(old.first, area->area.first_serial);
    for (size_t i = 0; i < count; i++)
        if (again[i].load == old.load && again[i].first <= old.first && again[i].end >= old.end)
            return false;
    return old.first < old.end;
}

bool scan_tag_is_relied_on(struct tag_text *tag, const struct delivery *again, size_t count,
                           struct header *area)
{
    char *lines = tag->text;
    for (char *line = NULL; (line = strsep(&lines, "\n")) != NULL;) {
        struct delivery old;
        old.load = strtoull(line, &line, 16);
        old.first = strtoull(line, &line, 16);
        old.end = strtoull(line, &line, 16);
        old.path = line + (*line == ' ');
        if (header_peek(old.path, area) && scan_is_relied_on(old, area, again, count))
            return true;
    }
    return false;
}

void scan_describe_loss(const char *label, const struct header *area, struct error *loss)
{
    error_set(loss, MSG_ONLY_COPY,
              "the output %s is in place of a scan of area %s, whose segments LASTSCAN will "
              "delete" HINT "give each scan a file of its own, such as 'scan(+1)'",
              label, area->dd);
}
