file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.c)

if(SKBUILD)
  # The extension modules share one private copy of the core, so one pool and one kernel table.
  add_library(histeq SHARED ${sources})
  set_target_properties(histeq PROPERTIES OUTPUT_NAME histeq_core WINDOWS_EXPORT_ALL_SYMBOLS ON)
  install(TARGETS histeq LIBRARY DESTINATION histeq/_core RUNTIME DESTINATION histeq/_core)
else()
  add_library(histeq STATIC ${sources})
endif()
target_include_directories(histeq PUBLIC include src)

find_package(Threads REQUIRED)
target_link_libraries(histeq PRIVATE Threads::Threads $<$<BOOL:${UNIX}>:m>)

if(MSVC)
  add_compile_definitions(_CRT_SECURE_NO_WARNINGS)
  set(warnings /W3)
else()
  set(warnings -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes
               -Wmissing-prototypes -Wvla)
endif()
target_compile_options(histeq PRIVATE ${warnings})
