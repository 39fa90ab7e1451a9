# Somebody else's project, which takes mirasim from MIRASIM_URL or else from where it is installed.
cmake_minimum_required(VERSION 3.16)
project(consumer LANGUAGES C CXX)

if(MIRASIM_URL)
    include(FetchContent)
    FetchContent_Declare(mirasim GIT_REPOSITORY ${MIRASIM_URL} GIT_TAG ${MIRASIM_TAG})
    FetchContent_MakeAvailable(mirasim)
else()
    find_package(mirasim 0.1 REQUIRED)
endif()

enable_testing()
foreach(library mirasim static)
    add_executable(with_${library} consumer.cpp)
    target_link_libraries(with_${library} PRIVATE mirasim::${library})
    add_test(NAME ${library} COMMAND with_${library})
endforeach()
add_test(NAME cases COMMAND mirasim::cli test ${MIRASIM_CASES} --filter mira220/default)
