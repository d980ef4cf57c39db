/* Splits COBOL source, in fixed or in free format, into words. Private to schema/. */
#ifndef SCHEMA_COBOL_WORDS_H
#define SCHEMA_COBOL_WORDS_H

#include "text/cards.h"

struct cobol_word {
    const char *text; /* "." ends an entry; a literal is only its opening quote */
    struct place place;
};

struct cobol_words {
    struct cobol_word *list;
    size_t count;
};

/* The deck must have been read with keeps_sequence_numbers. */
bool cobol_split(const struct deck *deck, struct arena *arena, struct cobol_words *words,
                 struct error *err);

#endif
