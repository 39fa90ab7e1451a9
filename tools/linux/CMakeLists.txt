# What a driver is built with is gathered in one folder, the same beside the program and installed.
set(kit ${PROJECT_BINARY_DIR}/linux-kit)
file(GLOB_RECURSE headers CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} include/*.h)
foreach(path ${headers} flags.txt)
    configure_file(${path} ${kit}/${path} COPYONLY)
endforeach()

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS headers.txt)
file(READ headers.txt names)
string(REGEX MATCHALL "[^ \n]+" names "${names}")
foreach(name ${names})
    if(NOT EXISTS ${kit}/include/${name})
        file(WRITE ${kit}/include/${name} "/* mirasim_kernel.h has it all. */\n")
    endif()
endforeach()

# One object, so that a module takes all of it.
file(GLOB sources CONFIGURE_DEPENDS kernel/*.c)
add_library(mirasim_kernel_objects OBJECT ${sources})
set_target_properties(mirasim_kernel_objects PROPERTIES C_EXTENSIONS ON)
target_include_directories(mirasim_kernel_objects PRIVATE ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR})
# The kernel's API fixes the parameters, and its macros convert freely between integer types.
target_compile_options(mirasim_kernel_objects PRIVATE -Wno-unused-parameter -Wno-conversion
                       -Wno-sign-conversion -fno-strict-aliasing -fno-delete-null-pointer-checks)
add_custom_command(OUTPUT kernel.o
                   COMMAND ${CMAKE_LINKER} -r $<TARGET_OBJECTS:mirasim_kernel_objects> -o kernel.o
                   DEPENDS mirasim_kernel_objects $<TARGET_OBJECTS:mirasim_kernel_objects>
                   COMMAND_EXPAND_LISTS VERBATIM)
add_library(mirasim_kernel STATIC ${CMAKE_CURRENT_BINARY_DIR}/kernel.o)
add_library(mirasim::kernel ALIAS mirasim_kernel)
set_target_properties(mirasim_kernel PROPERTIES OUTPUT_NAME kernel EXPORT_NAME kernel
                      LINKER_LANGUAGE C ARCHIVE_OUTPUT_DIRECTORY ${kit})
file(STRINGS flags.txt flags)
list(TRANSFORM flags PREPEND SHELL:)
target_compile_options(mirasim_kernel INTERFACE ${flags})
target_link_options(mirasim_kernel INTERFACE LINKER:-u,mirasim_module_entry)
target_include_directories(mirasim_kernel INTERFACE $<BUILD_INTERFACE:${kit}/include>
                           $<INSTALL_INTERFACE:${resource_folder}/linux-kit/include>)

include(mirasim-linux-driver.cmake)
install(TARGETS mirasim_kernel EXPORT mirasim DESTINATION ${resource_folder}/linux-kit)
install(DIRECTORY ${kit}/include ${kit}/platform DESTINATION ${resource_folder}/linux-kit)
install(FILES flags.txt DESTINATION ${resource_folder}/linux-kit)
install(FILES mirasim-linux-driver.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/mirasim)
