file(GLOB bare_metal_sources CONFIGURE_DEPENDS bare-metal/*.c)
add_executable(example-bare-metal ${bare_metal_sources})
target_link_libraries(example-bare-metal PRIVATE mirasim::mirasim)

add_executable(example-naneye-stereo-lock naneye_stereo_lock.c)
target_link_libraries(example-naneye-stereo-lock PRIVATE mirasim::mirasim)
mirasim_add_linux_driver(mira220_v4l2 mira220_v4l2.c)
add_executable(mira220_v4l2_test driver_test.c)
target_link_libraries(mira220_v4l2_test PRIVATE mirasim::mirasim)
