# Each test_*.c is a Check program, and each test_*.sh is run with the path of mirasim. Any other
# C file here, the Linux driver aside, is support code that all of them may use.
file(GLOB_RECURSE suites CONFIGURE_DEPENDS test_*.c)
file(GLOB_RECURSE support CONFIGURE_DEPENDS *.c)
file(GLOB_RECURSE scripts CONFIGURE_DEPENDS test_*.sh)
set(driver ${CMAKE_CURRENT_SOURCE_DIR}/linux/variants/mira220_variants.c)
list(REMOVE_ITEM support ${suites} ${driver})

add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC mirasim_engine PkgConfig::CHECK)
# Check's macros convert freely between integer types.
target_compile_options(test_support PUBLIC -Wno-conversion -Wno-sign-conversion)

function(test_name variable path)
    file(RELATIVE_PATH relative ${CMAKE_CURRENT_SOURCE_DIR} ${path})
    string(REGEX REPLACE "test_([^/]*)\\.[a-z]+$" "\\1" relative ${relative})
    string(REPLACE "/" "." relative ${relative})
    set(${variable} ${relative} PARENT_SCOPE)
endfunction()

foreach(path ${suites})
    test_name(name ${path})
    add_executable(${name} ${path})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
    target_link_libraries(${name} PRIVATE test_support)
    add_test(NAME ${name} COMMAND ${name})
endforeach()

foreach(path ${scripts})
    test_name(name ${path})
    add_test(NAME ${name} COMMAND bash ${path} ${PROJECT_BINARY_DIR}/mirasim)
    set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77
                                            ENVIRONMENT MIRASIM_SANITIZE=${MIRASIM_SANITIZE})
endforeach()

# An example fails unless its run is clean.
get_directory_property(examples DIRECTORY ${PROJECT_SOURCE_DIR}/tools/examples BUILDSYSTEM_TARGETS)
list(FILTER examples INCLUDE REGEX "^example-")
foreach(example ${examples})
    add_test(NAME ${example} COMMAND ${example})
endforeach()

mirasim_add_linux_driver(mira220_variants ${driver})
add_dependencies(linux.kernel mira220_variants)
target_compile_definitions(linux.kernel PRIVATE VARIANTS_MODULE="$<TARGET_FILE:mira220_variants>")
add_test(NAME linux.library COMMAND mira220_v4l2_test $<TARGET_FILE:mira220_v4l2>)
