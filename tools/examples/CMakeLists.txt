add_executable(example-mira220 mira220_driver.c)
target_link_libraries(example-mira220 PRIVATE mirasim::mirasim)
