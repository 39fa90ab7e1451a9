# What `cmake --install` and CPack give.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/mirasim)

# One object whose inner names are local, so that they cannot clash with a program's.
add_custom_command(OUTPUT mirasim.o
                   COMMAND ${CMAKE_LINKER} -r --whole-archive $<TARGET_FILE:mirasim_engine> -o mirasim.o
                   COMMAND ${CMAKE_OBJCOPY} --localize-hidden mirasim.o
                   DEPENDS mirasim_engine VERBATIM)
add_library(mirasim_static STATIC ${CMAKE_CURRENT_BINARY_DIR}/mirasim.o)
add_library(mirasim::static ALIAS mirasim_static)
set_target_properties(mirasim_static PROPERTIES OUTPUT_NAME mirasim LINKER_LANGUAGE C EXPORT_NAME static)
target_include_directories(mirasim_static INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(mirasim_static INTERFACE ${CJSON_LIBRARIES} ${PNG_LIBRARIES} pthread ${CMAKE_DL_LIBS} m)

install(TARGETS mirasim_shared mirasim_static mirasim_cli EXPORT mirasim
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS mirasim-i2cdev DESTINATION ${resource_folder})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ TYPE INCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(FILES completion.bash RENAME mirasim
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)

install(EXPORT mirasim NAMESPACE mirasim:: FILE mirasim-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(mirasim-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES mirasim-config.cmake ${CMAKE_CURRENT_BINARY_DIR}/mirasim-config-version.cmake
        DESTINATION ${package_folder})

file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(mirasim.pc.in mirasim.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mirasim.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The man page is made from the program's own help, which a cross build cannot run.
if(NOT CMAKE_CROSSCOMPILING)
    add_custom_command(OUTPUT mirasim.1
                       COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/write-man-page $<TARGET_FILE:mirasim_cli> mirasim.1
                       DEPENDS mirasim_cli write-man-page VERBATIM)
    add_custom_target(mirasim_man_page ALL DEPENDS mirasim.1)
    install(FILES ${CMAKE_CURRENT_BINARY_DIR}/mirasim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

if(top_level)
    set(CPACK_GENERATOR DEB)
    set(CPACK_PACKAGE_CONTACT "The mirasim developers")
    set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "${PROJECT_DESCRIPTION}")
    set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Registers, timing, pixel physics and link bytes, for driver work and tests.")
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "gcc, libc6-dev, libcjson-dev, libpng-dev")
    set(CPACK_STRIP_FILES ON)
    include(CPack)
endif()
