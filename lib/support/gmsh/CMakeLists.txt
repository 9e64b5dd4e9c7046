# Loading Gmsh takes 0.15 s, so only the programs that mesh link it.
find_path(GMSH_INCLUDE_DIR gmsh.h REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)
add_library(upscaling_gmsh STATIC session.cpp)
target_include_directories(upscaling_gmsh PUBLIC ../..)
target_include_directories(upscaling_gmsh SYSTEM PUBLIC ${GMSH_INCLUDE_DIR})
target_link_libraries(upscaling_gmsh PUBLIC ${GMSH_LIBRARY})
upscaling_warnings(upscaling_gmsh)

# Gmsh carries its own copy of Eigen's templates, and would call ours in their place. If the versions differ, it crashes.
file(CONFIGURE OUTPUT hide_eigen.map CONTENT "{ local: *5Eigen*; };\n")
target_link_options(upscaling_gmsh INTERFACE LINKER:--version-script=${CMAKE_CURRENT_BINARY_DIR}/hide_eigen.map)
