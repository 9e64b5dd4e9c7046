find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

# Installed programs find the stored values relative to themselves. The build tree has the same shape.
set(references ${CMAKE_INSTALL_DATADIR}/metric-upscaling/reference_results)
cmake_path(RELATIVE_PATH references BASE_DIRECTORY ${CMAKE_INSTALL_BINDIR} OUTPUT_VARIABLE references_from_programs)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/reference_results/ DESTINATION ${references})
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${CMAKE_INSTALL_DATADIR}/metric-upscaling)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/reference_results ${PROJECT_BINARY_DIR}/${references} SYMBOLIC)
list(JOIN experiment_names "\", \"" quoted_names)
file(CONFIGURE OUTPUT suite.hpp CONTENT
  "#define UPSCALING_REFERENCES \"${references_from_programs}\"\n#define UPSCALING_EXPERIMENT_NAMES \"${quoted_names}\"\n")

# The experiments take the methods apart, so they may use the library's private headers.
file(GLOB sources CONFIGURE_DEPENDS run_and_check/*.cpp verdicts/*.cpp reconstruction/*.cpp theory/*.cpp write_up/*.cpp)
list(FILTER sources EXCLUDE REGEX "rings.cpp$") # it needs Gmsh
add_library(upscaling_suite STATIC ${sources})
target_include_directories(upscaling_suite PUBLIC . ${PROJECT_SOURCE_DIR}/lib/core/src ${CMAKE_CURRENT_BINARY_DIR})
upscaling_uses(upscaling_suite)
target_link_libraries(upscaling_suite PUBLIC metric_upscaling::benchmark upscaling_report upscaling_support CLI11::CLI11)

add_custom_target(experiments)
foreach(name ${experiment_names} reproduce)
  upscaling_program(${name} ${name}.cpp upscaling_suite)
  add_dependencies(experiments ${name})
endforeach()
target_sources(inversion PRIVATE theory/rings.cpp)
target_link_libraries(inversion PRIVATE upscaling_gmsh)
