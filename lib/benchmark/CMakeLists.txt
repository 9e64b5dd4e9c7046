# Only the headers in include/ are public. The experiments and upscale study also use the others.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(upscaling_benchmark STATIC ${sources})
target_include_directories(upscaling_benchmark PRIVATE ../core/src)
upscaling_uses(upscaling_benchmark upscaling_report)
upscaling_public_library(benchmark include)
