# mirasim_add_linux_driver(NAME SOURCE...) makes a MODULE library of a Linux sensor driver, for
# mirasim_driver_load() or `mirasim driver`. Its path is $<TARGET_FILE:NAME>.
function(mirasim_add_linux_driver name)
    add_library(${name} MODULE ${ARGN})
    # A driver is written to the kernel's warnings, not to those of the project around it.
    set_target_properties(${name} PROPERTIES PREFIX "" C_STANDARD 11 C_EXTENSIONS ON)
    target_compile_options(${name} PRIVATE -Wno-conversion -Wno-sign-conversion -Wno-sign-compare
                           -Wno-unused-parameter -Wno-shadow -Wno-missing-field-initializers
                           -Wno-pedantic)
    target_link_libraries(${name} PRIVATE mirasim::kernel)
endfunction()
