# The library's private headers are not on the include path here.
find_package(muparser REQUIRED)
find_package(ZLIB REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS commands/*.cpp formats/*.cpp problem/*.cpp)
add_library(upscaling_tool STATIC ${sources})
target_include_directories(upscaling_tool PUBLIC .)
upscaling_uses_output(upscaling_tool upscaling_study ZLIB::ZLIB)
target_link_libraries(upscaling_tool PRIVATE muparser::muparser)

upscaling_program(upscale-mesh upscale_mesh.cpp upscaling_gmsh)
target_include_directories(upscale-mesh PRIVATE .)
upscaling_program(upscale upscale.cpp upscaling_tool)
add_dependencies(upscale upscale-mesh)
