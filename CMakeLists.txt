cmake_minimum_required(VERSION 3.26...4.1)

file(STRINGS csrc/include/histeq.h version_line REGEX "#define HISTEQ_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(histeq VERSION ${version} LANGUAGES C)

option(BUILD_SHARED_LIBS "Build a shared library, not a static one" OFF)
option(HISTEQ_WERROR "Treat compiler warnings as errors" OFF)
option(HISTEQ_TESTS "Build the C tests" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${HISTEQ_WERROR})
if(NOT MSVC)
  # Fusing a multiplication with an addition would make results depend on the processor. The other
  # two change no result; they let loops with comparisons and square roots be vectorised.
  add_compile_options(-ffp-contract=off -fno-trapping-math -fno-math-errno)
  # GCC interleaves the turns of an outer loop, and then fails to vectorise the inner one.
  add_compile_options($<$<C_COMPILER_ID:GNU>:-fno-loop-unroll-and-jam>)
  if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # The core calls its own functions directly, not through the loader's table.
    add_compile_options(-fno-semantic-interposition)
    string(APPEND CMAKE_SHARED_LINKER_FLAGS " -Wl,-Bsymbolic-functions")
  endif()
endif()

if(HISTEQ_TESTS)
  enable_testing()
endif()
add_subdirectory(csrc)
if(SKBUILD)
  add_subdirectory(src/histeq/_core)
endif()
