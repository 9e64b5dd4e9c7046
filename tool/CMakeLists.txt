find_package(muparser REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(READERS REQUIRED IMPORTED_TARGET libtiff-4 libzip matio)
find_library(TIFFXX_LIBRARY tiffxx REQUIRED)

# All that links PETSc and MPI, in a module that upscale loads when it needs it.
pkg_search_module(PETSC REQUIRED IMPORTED_TARGET PETSc petsc)
pkg_search_module(MPI REQUIRED IMPORTED_TARGET mpi-c mpi ompi-c mpich)
add_library(upscale-petsc MODULE petsc/backend.cpp petsc/multigrid.cpp)
set_target_properties(upscale-petsc PROPERTIES PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
  INSTALL_RPATH_USE_LINK_PATH ON)
target_include_directories(upscale-petsc PRIVATE .)
target_link_libraries(upscale-petsc PRIVATE metric_upscaling::core PkgConfig::PETSC PkgConfig::MPI)
upscaling_warnings(upscale-petsc)
set(module_folder ${CMAKE_INSTALL_LIBDIR}/metric-upscaling)
install(TARGETS upscale-petsc DESTINATION ${module_folder})
cmake_path(RELATIVE_PATH module_folder BASE_DIRECTORY ${CMAKE_INSTALL_BINDIR})
file(CONFIGURE OUTPUT petsc_module.hpp CONTENT "#define UPSCALING_PETSC_MODULE \"${module_folder}/upscale-petsc.so\"\n")

# The library's private headers are not on the include path here.
file(GLOB sources CONFIGURE_DEPENDS commands/*.cpp effective/*.cpp formats/*.cpp problem/*.cpp)
add_library(upscaling_tool STATIC ${sources})
target_include_directories(upscaling_tool PUBLIC . PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
upscaling_uses_output(upscaling_tool upscaling_study ZLIB::ZLIB)
target_link_libraries(upscaling_tool PRIVATE muparser::muparser PNG::PNG ${TIFFXX_LIBRARY} PkgConfig::READERS)

upscaling_program(upscale-mesh upscale_mesh.cpp upscaling_gmsh)
target_include_directories(upscale-mesh PRIVATE .)
upscaling_program(upscale upscale.cpp upscaling_tool)
add_dependencies(upscale upscale-mesh upscale-petsc)
