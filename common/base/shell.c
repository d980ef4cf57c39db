#include "base/shell.h"

void shell_quote(struct buffer *script, const char *text)
{
    buffer_add_text(script, "'");
    for (const char *at = text; *at != '\0'; at++) {
        if (*at == '\'')
            buffer_add_text(script, "'\\''");
        else
            buffer_add(script, at, 1);
    }
    buffer_add_text(script, "'");
}
