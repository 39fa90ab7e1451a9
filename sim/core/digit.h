#ifndef SIM_CORE_DIGIT_H
#define SIM_CORE_DIGIT_H

#include <stdint.h>

enum { NOT_A_DIGIT = 16 };

/* In any base up to 16, and either letter case. */
static inline uint32_t digit_value(char character)
{
    const uint32_t letter = (uint32_t)(character | 0x20) - 'a';
    return character >= '0' && character <= '9' ? (uint32_t)(character - '0')
           : letter < 6                         ? letter + 10
                                                : NOT_A_DIGIT;
}

#endif
