/* The instruction sets that kernels are compiled for. All give the same bytes. */
#ifndef SIM_CORE_ISA_H
#define SIM_CORE_ISA_H

#include <stdbool.h>

enum isa { ISA_PORTABLE, ISA_AVX2, ISA_AVX512, ISA_COUNT };

const char *isa_name(enum isa isa);
bool isa_supported(enum isa isa);
enum isa isa_best(void);

/* In a *.isa.c file: the name with this compilation's suffix, such as name_avx2. */
#define ISA_NAMED(name) ISA_JOIN(name, ISA_SUFFIX)
#define ISA_JOIN(name, suffix) ISA_PASTE(name, suffix)
#define ISA_PASTE(name, suffix) name##_##suffix

/* Picks among name_portable, name_avx2 and name_avx512. */
#if defined(__x86_64__)
#define ISA_PICK(name, isa)                                                                        \
    ((isa) == ISA_AVX512 ? &name##_avx512 : (isa) == ISA_AVX2 ? &name##_avx2 : &name##_portable)
#else
#define ISA_PICK(name, isa) ((void)(isa), &name##_portable)
#endif

#endif
