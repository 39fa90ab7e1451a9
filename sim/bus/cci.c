#include "sim/bus/cci.h"

void cci_begin_message(struct cci_pointer *pointer)
{
    pointer->address_bytes = 0;
}

bool cci_take_address_byte(struct cci_pointer *pointer, uint8_t byte)
{
    if (pointer->address_bytes == 2) {
        return false;
    }
    if (pointer->address_bytes++ == 0) {
        pointer->high_byte = byte;
    } else {
        pointer->address = (uint16_t)(pointer->high_byte << 8 | byte);
    }
    return true;
}

uint16_t cci_next_register(struct cci_pointer *pointer)
{
    return pointer->address++;
}
