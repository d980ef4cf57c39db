/*
 * DL/I for C programs. A program named NAME is the shared object NAME.so in a directory of STEPLIB,
 * and dfsrrc00 runs it:
 *
 *     cc -shared -fPIC -iquote common/include NAME.c -o NAME.so
 */
#ifndef IMS_H
#define IMS_H

#include <stdint.h>

/* Names are padded with blanks and not terminated. Fullwords are big-endian, as COBOL's are. */
struct ims_pcb {
    char database[8];
    char level[2];  /* "00" to "15" */
    char status[2]; /* blanks for success */
    char options[4];
    uint8_t reserved[4];
    char segment[8];
    uint8_t key_length[4];
    uint8_t segment_count[4];
    uint8_t key[]; /* for GSAM the 8-byte RSA, then the length of an undefined record */
};

/* First in the list under CMPAT=YES, and in a BMP. An alternate PCB starts in the same way. */
struct ims_io_pcb {
    char terminal[8];
    uint8_t reserved[2];
    char status[2];
};

static inline uint32_t ims_fullword(const uint8_t field[4])
{
    return (uint32_t)field[0] << 24 | (uint32_t)field[1] << 16 | (uint32_t)field[2] << 8 | field[3];
}

static inline void ims_set_fullword(uint8_t field[4], uint32_t value)
{
    for (int i = 3; i >= 0; i--, value >>= 8)
        field[i] = (uint8_t)value;
}

/* The LL of a variable segment or record, which counts itself. */
static inline uint16_t ims_halfword(const uint8_t field[2])
{
    return (uint16_t)(field[0] << 8 | field[1]);
}

static inline void ims_set_halfword(uint8_t field[2], uint16_t value)
{
    field[0] = (uint8_t)(value >> 8);
    field[1] = (uint8_t)value;
}

static inline uint32_t ims_key_length(const struct ims_pcb *pcb)
{
    return ims_fullword(pcb->key_length);
}

static inline uint32_t ims_segment_count(const struct ims_pcb *pcb)
{
    return ims_fullword(pcb->segment_count);
}

/* The program defines this. Its result is the return code. */
int ims_main(int pcb_count, void *const pcbs[]);

/* What a call returns: IMS_OK for a blank status, else as in IMS_STATUS('G', 'E'). */
#define IMS_OK 0
#define IMS_STATUS(first, second) ((first) << 8 | (second))

/* `count` points to an int32_t with the number of arguments after it. All are pointers. */
int CTDLI(const void *count, ...);

/* As in ctdli("GU  ", pcb, area, ssa). The lengths for CHKP and XRST are int32_t. */
#define ctdli(...)                                                                             \
    CTDLI(&(const int32_t){(int32_t)(sizeof((const void *[]){__VA_ARGS__}) / sizeof(void *))}, \
          __VA_ARGS__)

#endif
