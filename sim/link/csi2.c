#include "sim/link/csi2.h"

uint8_t csi2_ecc(const uint8_t header[3])
{
    /* The ECC bits that each of the 24 header bits takes part in. */
    static const uint8_t SYNDROMES[24] = {0x07, 0x0B, 0x0D, 0x0E, 0x13, 0x15, 0x16, 0x19,
                                          0x1A, 0x1C, 0x23, 0x25, 0x26, 0x29, 0x2A, 0x2C,
                                          0x31, 0x32, 0x34, 0x38, 0x1F, 0x2F, 0x37, 0x3B};
    uint32_t bits = header[0] | (uint32_t)header[1] << 8 | (uint32_t)header[2] << 16;
    uint8_t ecc = 0;
    for (; bits != 0; bits &= bits - 1) {
        ecc ^= SYNDROMES[__builtin_ctz(bits)];
    }
    return ecc;
}

void csi2_write_header(uint8_t header[CSI2_HEADER_SIZE], uint32_t channel, enum csi2_data_type type,
                       uint32_t field)
{
    header[0] = (uint8_t)(channel << 6 | (uint32_t)type);
    header[1] = (uint8_t)field;
    header[2] = (uint8_t)(field >> 8);
    header[3] = csi2_ecc(header);
}

uint32_t csi2_raw_bits(uint32_t type)
{
    return type >= CSI2_RAW8 && type <= CSI2_RAW12 ? 8 + 2 * (type - CSI2_RAW8) : 0;
}

enum csi2_data_type csi2_raw_type(uint32_t bits)
{
    return (enum csi2_data_type)(CSI2_RAW8 + (bits - 8) / 2);
}

uint32_t csi2_padded_width(uint32_t width, uint32_t bits)
{
    const uint32_t group = bits == 10 ? 4 : bits == 12 ? 2 : 1;
    return (width + group - 1) / group * group;
}
