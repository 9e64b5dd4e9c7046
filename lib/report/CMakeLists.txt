# Tables, plots and pictures. It is installed because the public libraries link it, but its headers are not.
find_package(CHOLMOD REQUIRED)
find_package(nlohmann_json REQUIRED)

add_custom_target(commit_header BYPRODUCTS commit.hpp
  COMMAND ${CMAKE_COMMAND} -Dsource=${PROJECT_SOURCE_DIR} -Dheader=${CMAKE_CURRENT_BINARY_DIR}/commit.hpp
          -P ${CMAKE_CURRENT_SOURCE_DIR}/commit.cmake)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(upscaling_report STATIC ${sources})
add_dependencies(upscaling_report commit_header)
set_target_properties(upscaling_report PROPERTIES EXPORT_NAME private_output OUTPUT_NAME metric_upscaling_report)
upscaling_uses(upscaling_report CHOLMOD::CHOLMOD)
upscaling_optimise_lightly(upscaling_report)
target_link_libraries(upscaling_report PUBLIC $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
target_include_directories(upscaling_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
set(built_with
  UPSCALING_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
  UPSCALING_TUNING="$<IF:$<BOOL:${UPSCALING_NATIVE}>,native,portable>")
set_source_files_properties(provenance.cpp PROPERTIES # it changes with each commit
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS "${built_with}")
install(TARGETS upscaling_report EXPORT metric_upscaling-output)
install(EXPORT metric_upscaling-output NAMESPACE metric_upscaling:: DESTINATION ${package_dir})
