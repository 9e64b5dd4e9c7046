# Of the tool's headers, only the public ones are on the include path here.
find_package(CLI11 REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
upscaling_program(upscale "${sources}" metric_upscaling::io metric_upscaling::benchmark upscaling_report CLI11::CLI11)
upscaling_optimise_lightly(upscale)
add_dependencies(upscale upscaling_helpers)
cmake_path(RELATIVE_PATH CMAKE_INSTALL_FULL_LIBDIR BASE_DIRECTORY ${CMAKE_INSTALL_FULL_BINDIR} OUTPUT_VARIABLE to_libraries)
set_target_properties(upscale PROPERTIES INSTALL_RPATH $ORIGIN/${to_libraries})
