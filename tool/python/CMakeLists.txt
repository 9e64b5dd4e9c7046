find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

Python_add_library(upscaling_python MODULE WITH_SOABI call.cpp coarse_models.cpp flow.cpp grids.cpp module.cpp paper.cpp benchmark.cpp)
upscaling_uses(upscaling_python metric_upscaling::io metric_upscaling::benchmark pybind11::headers)
upscaling_optimise_lightly(upscaling_python)
# Our copies of Eigen's templates must not meet those of another module.
target_link_options(upscaling_python PRIVATE LINKER:--exclude-libs,ALL)
set(package ${PROJECT_BINARY_DIR}/python/metric_upscaling)
set_target_properties(upscaling_python PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package} DEFINE_SYMBOL ""
  CXX_VISIBILITY_PRESET hidden INSTALL_RPATH_USE_LINK_PATH ON)
if(CMAKE_CXX_COMPILER_ID MATCHES Clang) # it refuses headers that were precompiled with another visibility
  set_target_properties(upscaling_python PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
endif()
add_dependencies(upscaling_python upscaling_helpers)

file(GLOB layer CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/metric_upscaling metric_upscaling/*.py* metric_upscaling/py.typed)
foreach(file ${layer})
  configure_file(metric_upscaling/${file} ${package}/${file} COPYONLY)
endforeach()
if(SKBUILD)
  install(TARGETS upscaling_python DESTINATION metric_upscaling COMPONENT python)
endif()
