find_package(Eigen3 REQUIRED NO_MODULE) # asking for 3.4 would turn down 5
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen 3.4 or later is needed, but ${Eigen3_VERSION} was found")
endif()
find_package(CHOLMOD REQUIRED)
find_package(Threads REQUIRED)
find_path(SPECTRA_INCLUDE_DIR Spectra/SymEigsSolver.h REQUIRED)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(upscaling_core STATIC ${sources})
add_library(metric_upscaling::core ALIAS upscaling_core)
set_target_properties(upscaling_core PROPERTIES
  EXPORT_NAME core OUTPUT_NAME metric_upscaling POSITION_INDEPENDENT_CODE ON)
target_compile_features(upscaling_core PUBLIC cxx_std_20)
target_include_directories(upscaling_core
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src)
target_include_directories(upscaling_core SYSTEM PRIVATE ${SPECTRA_INCLUDE_DIR})
target_link_libraries(upscaling_core PUBLIC Eigen3::Eigen PRIVATE CHOLMOD::CHOLMOD Threads::Threads ${CMAKE_DL_LIBS})
target_precompile_headers(upscaling_core PRIVATE <Eigen/Core> <Eigen/LU> <Eigen/SparseCore>)
upscaling_warnings(upscaling_core)
if(UPSCALING_NATIVE)
  # Public, because Eigen's alignment, and so the layout of our types, follows the instruction set.
  target_compile_options(upscaling_core PUBLIC -march=native)
endif()

include(CMakePackageConfigHelpers)

write_basic_package_version_file(metric_upscaling-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS upscaling_core EXPORT metric_upscaling-targets)
install(DIRECTORY include/ TYPE INCLUDE)
install(EXPORT metric_upscaling-targets NAMESPACE metric_upscaling:: DESTINATION ${package_dir})
install(FILES cmake/FindCHOLMOD.cmake cmake/metric_upscaling-config.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/metric_upscaling-config-version.cmake DESTINATION ${package_dir})
