find_package(Python REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(Cython MODULE REQUIRED)
include(UseCython)

set(directives boundscheck=False,wraparound=False,cdivision=True,auto_pickle=False,binding=False)
if(SKBUILD_SABI_VERSION)
  set(stable_abi USE_SABI ${SKBUILD_SABI_VERSION})
endif()

# `path_to_core` leads from the folder of the installed module to histeq/_core.
function(add_module source destination path_to_core)
  cmake_path(GET source STEM name)
  cython_transpile(${source} LANGUAGE C OUTPUT_VARIABLE generated
                   CYTHON_ARGS -3 -X ${directives} -I ${PROJECT_SOURCE_DIR}/src)
  python_add_library(${name} MODULE ${generated} WITH_SOABI ${stable_abi})
  target_link_libraries(${name} PRIVATE histeq_core)
  set(origin $<IF:$<BOOL:${APPLE}>,@loader_path,$ORIGIN>)
  set_target_properties(${name} PROPERTIES INSTALL_RPATH "${origin}${path_to_core}")
  install(TARGETS ${name} LIBRARY DESTINATION ${destination})
endfunction()

file(GLOB modules CONFIGURE_DEPENDS *.pyx)
foreach(module IN LISTS modules)
  add_module(${module} histeq/_core "")
endforeach()
add_module(${PROJECT_SOURCE_DIR}/src/histeq/cython_api.pyx histeq /_core)
