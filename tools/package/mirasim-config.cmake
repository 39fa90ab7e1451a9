include(${CMAKE_CURRENT_LIST_DIR}/mirasim-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/mirasim-linux-driver.cmake)
