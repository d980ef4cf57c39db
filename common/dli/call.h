/* A DL/I call as a program makes it, and what its PCB shows afterwards. */
#ifndef DLI_CALL_H
#define DLI_CALL_H
#include "base/capacities.h"
#include "schema/dbd.h"

#include <stddef.h>
#include <stdint.h>

/* What a PCB shows after a call. Names and the status are ASCII; the key is as stored. */
struct feedback {
    char status[3]; /* two blanks for success */
    uint8_t level;
    char segment[NAME_SIZE];
    uint32_t key_length;
    /*
     * Bytes past `key_length` are left from earlier calls. For GSAM, this holds the record's RSA
     * and then, under RECFM=U, its length.
     */
    uint8_t key[MAX_CONCATENATED_KEY_LENGTH];
};

/* `length` is UNKNOWN_LENGTH if the caller has only an address, as with an application program. */
struct argument {
    uint8_t *bytes;
    size_t length;
};

#define UNKNOWN_LENGTH SIZE_MAX

/* PCBs are numbered as the PSB has them, from 0. */
#define IO_PCB SIZE_MAX

struct call {
    char function[5]; /* in ASCII, without trailing blanks */
    size_t pcb;

    /*
     * The I/O area, with NULL bytes if there is none. It must have room for whatever the call
     * returns.
     */
    struct argument area;

    /*
     * SSAs, whose names and operators may be ASCII or EBCDIC. For GSAM, an RSA. For CHKP and XRST,
     * the areas to save or restore, with their lengths; `area` is then the checkpoint's id.
     */
    const struct argument *arguments;
    size_t argument_count;

    size_t returned; /* set to the number of bytes put in the area */
};

#endif
