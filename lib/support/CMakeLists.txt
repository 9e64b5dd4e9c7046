# Text, files, memory and processes. It is installed because the public libraries link it, but its headers are not.
find_package(fmt REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(upscaling_support STATIC ${sources})
set_target_properties(upscaling_support PROPERTIES EXPORT_NAME private_support OUTPUT_NAME metric_upscaling_support)
target_include_directories(upscaling_support PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/lib>)
target_link_libraries(upscaling_support PUBLIC metric_upscaling::core ${CMAKE_DL_LIBS})
if(SKBUILD) # a wheel must not need a library that its user may lack
  target_link_libraries(upscaling_support PUBLIC fmt::fmt-header-only)
else()
  target_link_libraries(upscaling_support PUBLIC fmt::fmt)
endif()
target_compile_definitions(upscaling_support PUBLIC UPSCALING_VERSION="${PROJECT_VERSION}")
target_precompile_headers(upscaling_support PRIVATE
  <Eigen/Core> <Eigen/LU> <Eigen/SparseCore> <fmt/format.h> <filesystem> <map> <variant>)
set_source_files_properties(modules.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON) # it alone needs the anchor
upscaling_warnings(upscaling_support)
install(TARGETS upscaling_support EXPORT metric_upscaling-output)
