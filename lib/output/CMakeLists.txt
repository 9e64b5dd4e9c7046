# Tables, plots, files and processes. It is installed because the public libraries link it, but its headers are not.
find_package(CHOLMOD REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_custom_target(commit_header BYPRODUCTS commit.hpp
  COMMAND ${CMAKE_COMMAND} -Dsource=${PROJECT_SOURCE_DIR} -Dheader=${CMAKE_CURRENT_BINARY_DIR}/commit.hpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/commit.cmake)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(upscaling_output STATIC ${sources})
add_dependencies(upscaling_output commit_header)
set_target_properties(upscaling_output PROPERTIES EXPORT_NAME private_output OUTPUT_NAME metric_upscaling_output)
set_source_files_properties(provenance.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # it changes with each commit
target_include_directories(upscaling_output PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib> PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
# A wheel must not need a library that its user may lack.
target_link_libraries(upscaling_output
  PUBLIC metric_upscaling::core $<IF:$<BOOL:${SKBUILD}>,fmt::fmt-header-only,fmt::fmt>
         $<BUILD_INTERFACE:nlohmann_json::nlohmann_json> CHOLMOD::CHOLMOD ${CMAKE_DL_LIBS})
target_compile_definitions(upscaling_output PUBLIC
  UPSCALING_VERSION="${PROJECT_VERSION}"
  UPSCALING_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
  UPSCALING_TUNING="$<IF:$<BOOL:${UPSCALING_NATIVE}>,native,portable>")
target_precompile_headers(upscaling_output PRIVATE
  <Eigen/Core> <Eigen/LU> <Eigen/SparseCore> <fmt/format.h> <filesystem> <map> <variant>)
upscaling_warnings(upscaling_output)
install(TARGETS upscaling_output EXPORT metric_upscaling-output)
install(EXPORT metric_upscaling-output NAMESPACE metric_upscaling:: DESTINATION ${package_dir})

# Sets up a target that is built on this one. All are compiled alike, so that they can share its precompiled headers.
function(upscaling_uses_output target)
  target_link_libraries(${target} PRIVATE upscaling_output ${ARGN})
  target_precompile_headers(${target} REUSE_FROM upscaling_output)
  upscaling_warnings(${target})
endfunction()

# Makes upscaling_NAME the installed target metric_upscaling::NAME, with the headers in include/.
function(upscaling_public_library name)
  add_library(metric_upscaling::${name} ALIAS upscaling_${name})
  set_target_properties(upscaling_${name} PROPERTIES EXPORT_NAME ${name} OUTPUT_NAME metric_upscaling_${name})
  target_include_directories(upscaling_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
  target_link_libraries(upscaling_${name} PUBLIC metric_upscaling::core)
  install(TARGETS upscaling_${name} ${ARGN} EXPORT metric_upscaling-${name})
  install(EXPORT metric_upscaling-${name} NAMESPACE metric_upscaling:: DESTINATION ${package_dir})
  install(DIRECTORY include/ TYPE INCLUDE)
endfunction()

if(NOT TARGET programs)
  add_custom_target(programs)
endif()
function(upscaling_program name source)
  add_executable(${name} ${source})
  upscaling_uses_output(${name} ${ARGN})
  target_compile_options(${name} PRIVATE -fPIC) # as the precompiled headers are
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
  add_dependencies(programs ${name})
  install(TARGETS ${name})
endfunction()
