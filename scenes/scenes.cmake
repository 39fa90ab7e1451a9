mirasim_embed(builtin_scenes scenes/builtin)

foreach(isa portable avx2 avx512)
    if(TARGET kernels_${isa})
        target_sources(kernels_${isa} PRIVATE ${CMAKE_CURRENT_LIST_DIR}/blur_kernels.isa.c)
    endif()
endforeach()

# Lets the painter's clamps vectorise; no result changes.
set_source_files_properties(scenes/pattern.c PROPERTIES COMPILE_OPTIONS -fno-trapping-math)
