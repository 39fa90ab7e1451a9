# All but main() is a library, for the programs that share its options, set-up and capture.
file(GLOB cli_sources CONFIGURE_DEPENDS *.c)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.c$")
add_library(mirasim_cli_parts STATIC ${cli_sources})
target_link_libraries(mirasim_cli_parts PUBLIC mirasim_engine PkgConfig::XXHASH)

add_executable(mirasim_cli main.c)
set_target_properties(mirasim_cli PROPERTIES OUTPUT_NAME mirasim)
target_link_libraries(mirasim_cli PRIVATE mirasim_cli_parts)
