# PETSc, GDAL, NetCDF and Gmsh each live in a module or a program of their own, in this folder beside the anchor library.
set(library_folder ${CMAKE_CURRENT_BINARY_DIR}/lib)
set(installed_helpers ${CMAKE_INSTALL_LIBDIR}/metric-upscaling)
if(SKBUILD)
  set(installed_helpers metric_upscaling/metric-upscaling)
endif()
set(tool_headers . grid/include darcy/include io/include)
list(TRANSFORM tool_headers PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
add_custom_target(upscaling_helpers ALL)
function(upscaling_helper target)
  set_target_properties(${target} PROPERTIES PREFIX "" INSTALL_RPATH_USE_LINK_PATH ON
    LIBRARY_OUTPUT_DIRECTORY ${library_folder}/metric-upscaling RUNTIME_OUTPUT_DIRECTORY ${library_folder}/metric-upscaling)
  target_include_directories(${target} PRIVATE ${tool_headers})
  add_dependencies(upscaling_helpers ${target})
  install(TARGETS ${target} DESTINATION ${installed_helpers} COMPONENT helpers)
endfunction()

# The command line needs all libraries but GDAL and NetCDF. Without it, a call that needs a missing one says what to install.
if(UPSCALING_TOOL)
  set(needed REQUIRED)
endif()
find_package(PkgConfig ${needed})

# In a wheel the extension module is its own anchor.
set(anchor_source ${PROJECT_SOURCE_DIR}/lib/support/anchor/anchor.cpp)
if(SKBUILD)
  add_library(upscaling_anchor STATIC ${anchor_source})
else()
  add_library(upscaling_anchor SHARED ${anchor_source})
endif()
set_target_properties(upscaling_anchor PROPERTIES EXPORT_NAME private_anchor OUTPUT_NAME metric_upscaling_anchor
  LIBRARY_OUTPUT_DIRECTORY ${library_folder} CXX_STANDARD 20)
target_include_directories(upscaling_anchor PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_link_libraries(upscaling_anchor PRIVATE ${CMAKE_DL_LIBS})
upscaling_warnings(upscaling_anchor)
install(TARGETS upscaling_anchor EXPORT metric_upscaling-darcy)

# The library darcy is three folders. The core's private headers are not on its include path.
file(GLOB sources CONFIGURE_DEPENDS grid/*.cpp network/*.cpp darcy/*/*.cpp)
add_library(upscaling_darcy STATIC ${sources})
target_include_directories(upscaling_darcy PRIVATE .)
upscaling_uses(upscaling_darcy upscaling_benchmark upscaling_anchor)
upscaling_public_library(darcy grid/include darcy/include)

add_subdirectory(network/petsc)
add_subdirectory(io)
if(UPSCALING_TOOL)
  add_subdirectory(cli)
endif()
if(UPSCALING_PYTHON_MODULE)
  add_subdirectory(python)
endif()
