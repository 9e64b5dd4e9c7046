# In a wheel the extension module is its own anchor.
if(SKBUILD)
  add_library(upscaling_anchor STATIC anchor/anchor.cpp)
else()
  add_library(upscaling_anchor SHARED anchor/anchor.cpp)
endif()
set_target_properties(upscaling_anchor PROPERTIES EXPORT_NAME private_anchor OUTPUT_NAME metric_upscaling_anchor
  LIBRARY_OUTPUT_DIRECTORY ${library_folder} CXX_STANDARD 20)
target_include_directories(upscaling_anchor PRIVATE .. ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(upscaling_anchor PRIVATE ${CMAKE_DL_LIBS})
upscaling_warnings(upscaling_anchor)

# The core's private headers are not on the include path here.
file(GLOB sources CONFIGURE_DEPENDS *.cpp effective/*.cpp flow/*.cpp lattice/*.cpp model/*.cpp)
add_library(upscaling_darcy STATIC ${sources})
target_include_directories(upscaling_darcy PRIVATE .. ${PROJECT_SOURCE_DIR}/experiments)
upscaling_uses_output(upscaling_darcy upscaling_anchor upscaling_benchmark)
upscaling_public_library(darcy upscaling_anchor)
