add_executable(mirasim-bench measure.c)
target_link_libraries(mirasim-bench PRIVATE mirasim::mirasim)
