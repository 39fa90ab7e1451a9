/* The CSI-2 packet format, shared by the transmitter and the receiver. */
#ifndef SIM_LINK_CSI2_H
#define SIM_LINK_CSI2_H

#include <stddef.h>
#include <stdint.h>

enum csi2_data_type {
    CSI2_FRAME_START = 0x00,
    CSI2_FRAME_END = 0x01,
    CSI2_LINE_START = 0x02,
    CSI2_LINE_END = 0x03,
    CSI2_FIRST_LONG_TYPE = 0x10,
    CSI2_EMBEDDED = 0x12,
    CSI2_RAW8 = 0x2A,
    CSI2_RAW10 = 0x2B,
    CSI2_RAW12 = 0x2C
};

enum { CSI2_HEADER_SIZE = 4, CSI2_CRC_SIZE = 2, CSI2_MAX_PAYLOAD = 0xFFFF };

/* The ECC byte for a header's first three bytes. */
uint8_t csi2_ecc(const uint8_t header[3]);
/* The field is a long packet's payload size, or a short packet's number. */
void csi2_write_header(uint8_t header[CSI2_HEADER_SIZE], uint32_t channel, enum csi2_data_type type,
                       uint32_t field);

/* 8, 10 or 12; 0 if the type is not one of our three. */
uint32_t csi2_raw_bits(uint32_t type);
enum csi2_data_type csi2_raw_type(uint32_t bits);
/* The width rounded up to whole groups: 4 pixels in RAW10, 2 in RAW12. */
uint32_t csi2_padded_width(uint32_t width, uint32_t bits);

#endif
