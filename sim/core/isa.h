/* The instruction sets that kernels are compiled for. All give the same bytes. */
#ifndef SIM_CORE_ISA_H
#define SIM_CORE_ISA_H

#include <stdbool.h>

enum isa { ISA_PORTABLE, ISA_AVX2, ISA_AVX512, ISA_COUNT };

const char *isa_name(enum isa isa);
bool isa_supported(enum isa isa);
enum isa isa_best(void);

#endif
