find_package(Python REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(Cython MODULE REQUIRED)
include(UseCython)

set(directives boundscheck=False,wraparound=False,cdivision=True,auto_pickle=False,binding=False)
if(SKBUILD_SABI_VERSION)
  set(stable_abi USE_SABI ${SKBUILD_SABI_VERSION})
endif()

file(GLOB modules CONFIGURE_DEPENDS *.pyx)
foreach(module IN LISTS modules)
  cmake_path(GET module STEM name)
  cython_transpile(${module} LANGUAGE C OUTPUT_VARIABLE generated
                   CYTHON_ARGS -3 -X ${directives} -I ${PROJECT_SOURCE_DIR}/src)
  python_add_library(${name} MODULE ${generated} WITH_SOABI ${stable_abi})
  target_link_libraries(${name} PRIVATE histeq)
  set_target_properties(${name} PROPERTIES INSTALL_RPATH $<IF:$<BOOL:${APPLE}>,@loader_path,$ORIGIN>)
  install(TARGETS ${name} LIBRARY DESTINATION histeq/_core)
endforeach()
