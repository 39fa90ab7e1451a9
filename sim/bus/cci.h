/*
 * The register pointer of MIPI's camera control interface: a write begins with a 16-bit address,
 * every data byte moves it on, and it is kept across STOP.
 */
#ifndef SIM_BUS_CCI_H
#define SIM_BUS_CCI_H

#include <stdbool.h>
#include <stdint.h>

struct cci_pointer {
    uint16_t address;
    uint8_t high_byte;
    uint8_t address_bytes; /* seen in this message */
};

void cci_begin_message(struct cci_pointer *pointer);
/* Takes a written byte; true if it belonged to the address. Half an address changes nothing. */
bool cci_take_address_byte(struct cci_pointer *pointer, uint8_t byte);
/* The register for the next data byte. */
uint16_t cci_next_register(struct cci_pointer *pointer);

#endif
