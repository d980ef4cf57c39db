#include "report.h"

#include "base/text.h"

#include <inttypes.h>

enum { DUMP_WIDTH = 16 };

static void dump_key(const struct proposal *proposal, const char *title, const uint8_t *key)
{
    listing_print(&proposal->step->listing, "  %s key=\n", title);
    for (size_t start = 0; start < proposal->key_length; start += DUMP_WIDTH) {
        char digits[3 * DUMP_WIDTH] = "";
        char characters[DUMP_WIDTH + 1] = "";
        for (size_t i = start; i < smaller(start + DUMP_WIDTH, proposal->key_length); i++) {
            uint32_t character = proposal->codepage.characters[key[i]];
            text_append(digits, sizeof digits, "%s%02x", i % 4 == 0 ? " " : "", key[i]);
            characters[i - start] = (char)(character >= ' ' && character <= '~' ? character : '.');
        }
        listing_print(&proposal->step->listing, "    +%04zx%-36s |%s|\n", start, digits,
                      characters);
    }
}

static struct key_text hexadecimal(const struct proposal *proposal, const uint8_t *key)
{
    struct key_text digits = {""};
    for (size_t i = 0; i < proposal->key_length; i++)
        text_append(digits.text, sizeof digits.text, "%02X", key[i]);
    return digits;
}

static void report_amounts(const struct proposal *proposal, const struct amount *amounts)
{
    struct listing *listing = &proposal->step->listing;
    struct json *json = &proposal->step->statistics;
    uint64_t total = sizes_total(&proposal->sizes, amounts);
    json_number(json, "records", amounts[0].segments);
    json_number(json, "haldb_bytes", total);
    json_begin_array(json, "segments");
    listing_print(listing, "  %15s %12s %15s %13s %13s\n", "", "segments", "bytes", "pref-incr",
                  "pair-inc");
    for (size_t type = 0; type < proposal->sizes.type_count; type++) {
        const char *name = proposal->dbd->segments[type]->name;
        struct figures figures = sizes_figure(&proposal->sizes, type, amounts[type]);
        listing_print(listing,
                      "  %3zu) '%-8s' %12" PRIu64 " %15" PRIu64 " %13" PRIu64 " %13" PRIu64 "\n",
                      type + 1, name, figures.segments, figures.bytes, figures.prefix_growth,
                      figures.pairing_growth);
        json_begin_object(json, NULL);
        json_text(json, "name", name);
        json_number(json, "count", figures.segments);
        json_number(json, "bytes", figures.bytes);
        json_number(json, "prefix_increase", figures.prefix_growth);
        json_number(json, "pairing_increase", figures.pairing_growth);
        json_end(json);
    }
    json_end(json);
    listing_print(listing, "  database records=%" PRIu64 "\n  bytes as a HALDB=%" PRIu64 "\n",
                  amounts[0].segments, total);
}

void report_proposal(const struct proposal *proposal)
{
    struct listing *listing = &proposal->step->listing;
    struct json *json = &proposal->step->statistics;
    json_text(json, "database", proposal->dbd->name);
    json_begin_array(json, "partitions");
    for (size_t i = 0; i < proposal->count; i++) {
        const struct proposed_partition *partition = proposal->partitions[i];
        listing_print(
            listing, "\npartition %zu:\n  KEYSTRNG(%s)\n", i + 1,
            codepage_format_key(&proposal->codepage, partition->high_key, proposal->key_length)
                .text);
        dump_key(proposal, "minimum", partition->least_key);
        dump_key(proposal, "maximum", partition->greatest_key);
        json_begin_object(json, NULL);
        json_text(json, "high_key", hexadecimal(proposal, partition->high_key).text);
        json_text(json, "minimum_key", hexadecimal(proposal, partition->least_key).text);
        json_text(json, "maximum_key", hexadecimal(proposal, partition->greatest_key).text);
        report_amounts(proposal, partition->amounts);
        json_end(json);
    }
    json_end(json);
    listing_print(listing, "\ntotals of %zu partition%s:\n", proposal->count,
                  plural(proposal->count));
    report_amounts(proposal, proposal->totals);
    listing_print(listing, "\n");
}
