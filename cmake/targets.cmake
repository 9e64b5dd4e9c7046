# How the targets are set up.

function(upscaling_warnings target)
  # Clang's -Wconversion includes sign conversions and GCC's does not. Indices are ints here, as in Eigen and CHOLMOD.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wconversion -Wno-sign-conversion $<$<BOOL:${UPSCALING_WERROR}>:-Werror>)
  # Once sources are joined, GCC takes each for a header, and objects to its private types.
  target_compile_options(${target} PRIVATE $<$<AND:$<CXX_COMPILER_ID:GNU>,$<BOOL:${CMAKE_UNITY_BUILD}>>:-Wno-subobject-linkage>)
endfunction()

# Sets up a target that is built on `support`, and on the libraries that follow. All are compiled alike, so that they can
# share its precompiled headers.
function(upscaling_uses target)
  target_link_libraries(${target} PRIVATE upscaling_support ${ARGN})
  target_precompile_headers(${target} REUSE_FROM upscaling_support)
  upscaling_warnings(${target})
endfunction()

# For code in which little time is spent. Optimising it fully would take most of the build's time.
function(upscaling_optimise_lightly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()

# Makes upscaling_NAME the installed target metric_upscaling::NAME. The folders that follow hold its public headers.
function(upscaling_public_library name)
  add_library(metric_upscaling::${name} ALIAS upscaling_${name})
  set_target_properties(upscaling_${name} PROPERTIES EXPORT_NAME ${name} OUTPUT_NAME metric_upscaling_${name})
  target_link_libraries(upscaling_${name} PUBLIC metric_upscaling::core)
  install(TARGETS upscaling_${name} EXPORT metric_upscaling-${name})
  install(EXPORT metric_upscaling-${name} NAMESPACE metric_upscaling:: DESTINATION ${package_dir})
  foreach(folder ${ARGN})
    target_include_directories(upscaling_${name} PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/${folder}>)
    install(DIRECTORY ${folder}/ TYPE INCLUDE)
  endforeach()
endfunction()

function(upscaling_program name source)
  add_executable(${name} ${source})
  upscaling_uses(${name} ${ARGN})
  target_compile_options(${name} PRIVATE -fPIC) # as the precompiled headers are
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE OFF)
  install(TARGETS ${name})
endfunction()
