add_library(mirasim-i2cdev MODULE client.c device.c sleeps.c smbus.c)
target_include_directories(mirasim-i2cdev PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(mirasim-i2cdev PRIVATE ${CMAKE_DL_LIBS})
# It defines both open() and open64(), so the headers must not rename or wrap them. It is loaded
# into programs that have no sanitizer.
target_compile_definitions(mirasim-i2cdev PRIVATE _GNU_SOURCE)
target_compile_options(mirasim-i2cdev PRIVATE -U_FILE_OFFSET_BITS -U_TIME_BITS -U_FORTIFY_SOURCE
                                              -fno-sanitize=all)
target_link_options(mirasim-i2cdev PRIVATE -fno-sanitize=all)
