#include "markup.h"

#include "base/bytes.h"
#include "base/text.h"

#include <inttypes.h>
#include <string.h>

void markup_text(struct buffer *html, const char *text)
{
    for (; *text != '\0'; text++) {
        if (strchr("<>&\"'", *text) != NULL)
            buffer_print(html, "&#%d;", *text);
        else
            buffer_add(html, text, 1);
    }
}

struct numeral_text grouped(uint64_t number)
{
    struct numeral_text result = {""};
    char digits[20];
    const size_t count = text_put_number(digits, number);
    for (size_t i = 0; i < count; i++)
        text_append(result.text, sizeof result.text, "%s%c",
                    i > 0 && (count - i) % 3 == 0 ? "," : "", digits[i]);
    return result;
}

struct numeral_text in_units(uint64_t bytes)
{
    struct numeral_text result = {""};
    const char *prefix = "KMGT";
    for (; bytes >= MIB && prefix[1] != '\0'; prefix++)
        bytes /= KIB;
    const uint64_t tenths = (bytes * 10 + KIB / 2) / KIB;
    text_append(result.text, sizeof result.text, "%" PRIu64 ".%" PRIu64 " %ciB", tenths / 10,
                tenths % 10, *prefix);
    return result;
}

const char PAGE_STYLE[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#1d2733;background:#fff;max-width:960px;"
    "margin:28px auto;padding:0 20px;print-color-adjust:exact}\n"
    "h1{font-size:28px;margin:0}h2{font-size:19px;margin:30px 0 4px}\n"
    "h3{font-size:14px;margin:14px 0 5px}h3 span{font-weight:400;color:#566372}\n"
    "p{margin:4px 0 10px}.note{color:#566372;font-size:14px}\n"
    ".advice{border-left:5px solid #c2610c;background:#fdf3e7;padding:10px 16px;margin:14px 0}\n"
    ".advice.none{border-color:#2b7d46;background:#ebf6ee}\n"
    ".advice h2{margin:0}.advice p{margin:4px 0}\n"
    "code{font:14px ui-monospace,monospace;white-space:pre-wrap;overflow-wrap:anywhere}\n"
    ".advice code{display:inline-block;background:#fff;border:1px solid #d5dbe2;padding:3px 9px}\n"
    ".wide{overflow-x:auto}\n"
    "table{border-collapse:collapse;width:100%;font-variant-numeric:tabular-nums}\n"
    "th,td{padding:5px 10px;border-bottom:1px solid #e3e8ed;text-align:right}\n"
    "th{font-size:13px;color:#566372}th,td{white-space:nowrap}\n"
    "th:first-child,td:first-child,.left{text-align:left;white-space:normal}\n"
    "td .note{display:block;font-size:13px}.over{color:#a84f05;font-weight:700}\n"
    ".bars{width:34%}.bar{height:9px;margin:2px 0;min-width:1px;background:#2f6fb0}\n"
    ".bar.after{background:#a9b6c4}.bar.over{background:#c2610c}\n"
    ".columns{display:flex;gap:6px;align-items:end;text-align:center;font-size:13px}\n"
    ".columns>div{flex:1;min-width:0}.columns i{display:block;background:#2f6fb0}\n"
    ".columns b{display:block;border-top:1px solid #8995a3;padding-top:3px}\n"
    ".map{display:flex;flex-wrap:wrap;gap:1px}.map i{width:11px;height:11px}\n"
    ".map.few i{width:23px;height:23px}\n"
    ".legend{font-size:13px;color:#566372}.legend span{margin-right:14px;white-space:nowrap}\n"
    ".legend i{display:inline-block;width:12px;height:12px;margin-right:5px;vertical-align:-1px}\n"
    ".f0{background:#fff;box-shadow:inset 0 0 0 1px #c9d2dc}.f1{background:#d6e6f5}\n"
    ".f2{background:#9cc3e6}.f3{background:#5b9bd1}.f4{background:#2f6fb0}.f5{background:#17406f}\n"
    ".f6{background:#d9cfb8}\n";
