/* Compiler attributes. This header includes nothing, so that any module can use it. */
#ifndef BASE_ATTRIBUTES_H
#define BASE_ATTRIBUTES_H

/* Has the compiler check a function's arguments against its printf format. 0 is for a va_list. */
#define PRINTF_LIKE(format_index, first_argument) \
    __attribute__((format(printf, format_index, first_argument)))

/* For the few functions that run once for each segment, where a call shows in the time of a step.
 */
#define ALWAYS_INLINE __attribute__((always_inline)) static inline

#endif
