# Compiles every *.isa.c once per instruction set, with ISA_SUFFIX and VECTOR_BYTES defined.
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS sim/*.isa.c)

function(mirasim_kernels isa vector_bytes)
    add_library(kernels_${isa} OBJECT ${kernel_sources})
    target_include_directories(kernels_${isa} PRIVATE include ${PROJECT_SOURCE_DIR})
    target_compile_definitions(kernels_${isa} PRIVATE ISA_SUFFIX=${isa} VECTOR_BYTES=${vector_bytes})
    # Also in debug builds, which are there to step through a driver, not these loops.
    target_compile_options(kernels_${isa} PRIVATE -O3 -fno-trapping-math ${ARGN})
    set(engine_objects ${engine_objects} $<TARGET_OBJECTS:kernels_${isa}> PARENT_SCOPE)
endfunction()

include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" MIRASIM_X86_64)

mirasim_kernels(portable 16)
if(MIRASIM_X86_64)
    mirasim_kernels(avx2 32 -mavx2 -mpclmul)
    mirasim_kernels(avx512 64 -mavx512f -mavx512bw -mavx512dq -mavx512vl -mpclmul
                    -mprefer-vector-width=512)
endif()
