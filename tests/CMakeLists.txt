find_package(Catch2 REQUIRED)
include(Catch)

set(catch_with_main Catch2::Catch2WithMain)
if(Catch2_VERSION VERSION_LESS 3)
  add_library(catch_main STATIC catch_main.cpp)
  target_link_libraries(catch_main PUBLIC Catch2::Catch2)
  target_compile_options(catch_main PRIVATE -O0 -fno-sanitize=all)
  set(catch_with_main catch_main)
endif()

add_custom_target(test_programs)
function(upscaling_test_program name)
  add_executable(${name} ${ARGN})
  target_include_directories(${name} PRIVATE . ${PROJECT_SOURCE_DIR}/lib/core/src)
  target_link_libraries(${name} PRIVATE metric_upscaling::core ${catch_with_main} ${CMAKE_DL_LIBS})
  upscaling_optimise_lightly(${name}) # the work is done in the libraries
  add_dependencies(test_programs ${name})
  catch_discover_tests(${name})
endfunction()

file(GLOB sources CONFIGURE_DEPENDS core/*.cpp)
upscaling_test_program(core_tests ${sources})

if(NOT UPSCALING_EXPERIMENTS OR NOT UPSCALING_TOOL)
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS experiments/*.cpp tool/*.cpp)
upscaling_test_program(unit_tests ${sources} support.cpp fuzz/readers.cpp fuzz/entry.cpp)
target_include_directories(unit_tests PRIVATE ../tool)
target_compile_definitions(unit_tests PRIVATE UPSCALING_SOURCE="${PROJECT_SOURCE_DIR}")
target_link_libraries(unit_tests PRIVATE upscaling_suite upscaling_io)
target_precompile_headers(unit_tests PRIVATE support.hpp)
add_dependencies(unit_tests experiments upscale)

# Each shipped driver against its stored values, at full size. The sanitizers would take minutes over that, so under
# them the drivers run on small meshes, in experiments/driver_test.cpp.
if(NOT UPSCALING_SANITIZE)
  foreach(name ${experiment_names})
    add_test(NAME "${name} gives its stored tables" COMMAND ${name} --table-only --out tables/${name})
  endforeach()
endif()

foreach(candidate python3 /usr/bin/python3) # Debian's modules serve only its own
  execute_process(COMMAND ${candidate} -c "import meshio, scipy, PIL, pytest" RESULT_VARIABLE failed ERROR_QUIET)
  if(NOT failed AND NOT UPSCALING_PYTHON)
    set(UPSCALING_PYTHON ${candidate})
  endif()
endforeach()
add_test(NAME "meshio and NumPy exchange files with upscale"
  COMMAND "${UPSCALING_PYTHON}" ${CMAKE_CURRENT_SOURCE_DIR}/tool/exchange.py $<TARGET_FILE:upscale>)
add_test(NAME "upscale reads images and arrays, and OPM reads its blocks"
  COMMAND "${UPSCALING_PYTHON}" ${CMAKE_CURRENT_SOURCE_DIR}/tool/binary_grids.py $<TARGET_FILE:upscale>)
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.py tool/test_*.py python/test_*.py)
if(NOT UPSCALING_PYTHON_MODULE)
  list(FILTER scripts EXCLUDE REGEX "^python/")
endif()
foreach(script ${scripts})
  add_test(NAME ${script} COMMAND "${UPSCALING_PYTHON}" -B -m pytest -q ${CMAKE_CURRENT_SOURCE_DIR}/${script})
  set_tests_properties(${script} PROPERTIES ENVIRONMENT "UPSCALE=$<TARGET_FILE:upscale>;PYTHONPATH=${PROJECT_BINARY_DIR}/python")
endforeach()

foreach(route install deb fetch pip pip-git)
  add_test(NAME "the package works by the route ${route}"
    COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/package/check.sh ${route} ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties("the package works by the route ${route}" PROPERTIES LABELS package)
endforeach()
