/* The limits that more than one layer must agree on. */
#ifndef BASE_CAPACITIES_H
#define BASE_CAPACITIES_H

#define IMSUTILS_VERSION "0.1.0"

enum {
    NAME_LENGTH = 8, /* of a DD, DBD, segment or field */
    NAME_SIZE = NAME_LENGTH + 1,
    PATH_SIZE = 4096,
    MAX_SEGMENT_TYPES = 255,
    MAX_LEVELS = 15,
    MAX_DATA_SET_GROUPS = 10,
    MAX_KEY_LENGTH = 255,
    MAX_CONCATENATED_KEY_LENGTH = MAX_LEVELS * MAX_KEY_LENGTH,
    MAX_SEGMENT_LENGTH = 32760,
};

#endif
