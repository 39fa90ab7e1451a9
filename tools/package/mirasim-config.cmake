include(${CMAKE_CURRENT_LIST_DIR}/mirasim-targets.cmake)
