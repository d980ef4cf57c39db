/* GnuCOBOL's runtime. dfsrrc00 is not linked with it, but finds it through the loaded program. */
#ifndef DFSRRC00_COBOL_H
#define DFSRRC00_COBOL_H

#include "io/module.h"
#include "step/step.h"

/* All NULL for a program in another language. Arguments are numbered from 1. */
struct cobol {
    void (*initialize)(int argc, char **argv);
    int (*tidy)(void);
    int (*argument_count)(void);
    int (*argument_type)(int number);
    long long (*argument_number)(int number);
};

/* Finds and starts the runtime, if the module has one. */
bool cobol_start(struct cobol *cobol, struct step *step, struct module *module, struct error *err);
/* A fullword among the arguments of the current CALL, whatever its USAGE. */
int64_t cobol_fullword(const struct cobol *cobol, int number, const uint8_t *bytes);
/* The symbol that cobc gives a PROGRAM-ID. */
void cobol_symbol(char *symbol, size_t size, const char *name);

#endif
