# Tables, plots, files and processes, for the experiments and the tool. It is neither installed nor promised.
find_package(CHOLMOD REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)

add_custom_target(commit_header BYPRODUCTS commit.hpp
  COMMAND ${CMAKE_COMMAND} -Dsource=${PROJECT_SOURCE_DIR} -Dheader=${CMAKE_CURRENT_BINARY_DIR}/commit.hpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/commit.cmake)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(upscaling_output STATIC ${sources})
add_dependencies(upscaling_output commit_header)
target_include_directories(upscaling_output PUBLIC .. PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(upscaling_output PUBLIC
  metric_upscaling::core fmt::fmt CLI11::CLI11 nlohmann_json::nlohmann_json CHOLMOD::CHOLMOD ${CMAKE_DL_LIBS})
target_compile_definitions(upscaling_output PUBLIC
  UPSCALING_VERSION="${PROJECT_VERSION}"
  UPSCALING_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
  UPSCALING_TUNING="$<IF:$<BOOL:${UPSCALING_NATIVE}>,native,portable>")
target_precompile_headers(upscaling_output PRIVATE
  <Eigen/Core> <Eigen/LU> <Eigen/SparseCore> <fmt/format.h> <filesystem> <map> <variant>)
upscaling_warnings(upscaling_output)

# Sets up a target that is built on this one.
function(upscaling_uses_output target)
  target_link_libraries(${target} PUBLIC upscaling_output ${ARGN})
  target_precompile_headers(${target} REUSE_FROM upscaling_output)
  upscaling_warnings(${target})
endfunction()

add_custom_target(programs)
function(upscaling_program name source)
  add_executable(${name} ${source})
  upscaling_uses_output(${name} ${ARGN})
  add_dependencies(programs ${name})
  install(TARGETS ${name})
endfunction()
