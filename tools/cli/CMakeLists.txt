# All but main() is a library, for the programs that share its options, set-up and capture.
file(GLOB_RECURSE cli_sources CONFIGURE_DEPENDS *.c)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.c$")
add_library(mirasim_cli_parts STATIC ${cli_sources})
target_link_libraries(mirasim_cli_parts PUBLIC mirasim_engine PkgConfig::XXHASH)

add_executable(mirasim_cli main.c)
add_executable(mirasim::cli ALIAS mirasim_cli)
set_target_properties(mirasim_cli PROPERTIES OUTPUT_NAME mirasim EXPORT_NAME cli)
target_link_libraries(mirasim_cli PRIVATE mirasim_cli_parts)
add_dependencies(mirasim_cli mirasim_kernel mirasim-i2cdev)

file(RELATIVE_PATH bin_to_resources ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/mirasim)
set_source_files_properties(resources.c PROPERTIES
                            COMPILE_DEFINITIONS MIRASIM_BIN_TO_RESOURCES="${bin_to_resources}")
