#include "alphabet.h"

#include "base/ebcdic.h"
#include "base/text.h"

static int find_byte(const struct codepage *codepage, uint32_t character)
{
    for (int byte = 0; byte < 256; byte++)
        if (codepage->characters[byte] == character)
            return byte;
    return -1;
}

void alphabet_select(struct alphabet *alphabet, const struct codepage *codepage)
{
    if (text_equal(alphabet->codepage.name, codepage->name))
        return;
    alphabet->codepage = *codepage;
    for (uint32_t character = 0; character < 256; character++)
        alphabet->bytes[character] = (int16_t)find_byte(codepage, character);
    alphabet->blank = (uint8_t)alphabet->bytes[' '];
}

bool alphabet_encode(const struct alphabet *alphabet, const struct columns *columns, uint32_t first,
                     uint32_t last, struct buffer *to, struct error *err)
{
    /* A mainframe's deck is already in the code page of its database, whichever that is. */
    bool is_encoded = columns->card->is_record && alphabet->blank == EBCDIC_BLANK;
    uint8_t bytes[CARD_COLUMNS];
    for (uint32_t column = first; column <= last; column++) {
        uint32_t character = columns->at[column];
        int byte = is_encoded        ? (uint8_t)columns->card->text[column - 1]
                   : character < 256 ? alphabet->bytes[character]
                                     : find_byte(&alphabet->codepage, character);
        if (byte < 0)
            return faulty(err, columns, column, "'%s' is not in the database's code page, %s",
                          columns_text(columns, column, column).text, alphabet->codepage.name);
        bytes[column - first] = (uint8_t)byte;
    }
    buffer_add(to, bytes, last + 1 - first);
    return buffer_check(to, err);
}

void alphabet_fit(const struct alphabet *alphabet, struct buffer *bytes, size_t length)
{
    buffer_truncate(bytes, length);
    while (bytes->length < length && !bytes->failed)
        buffer_add(bytes, &alphabet->blank, 1);
}
