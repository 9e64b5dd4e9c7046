find_package(benchmark REQUIRED)
find_package(CHOLMOD REQUIRED)
add_library(benchmark_support STATIC peers.cpp summary.cpp timings.cpp)
target_link_libraries(benchmark_support PUBLIC upscaling_suite benchmark::benchmark CHOLMOD::CHOLMOD)
target_compile_definitions(benchmark_support PRIVATE
  UPSCALING_FREEFEM_SCRIPT="${CMAKE_CURRENT_SOURCE_DIR}/fine_solve.edp")

add_executable(benchmarks main.cpp)
target_link_libraries(benchmarks PRIVATE benchmark_support)
add_dependencies(benchmarks trigonometric)

add_executable(real_media real_media.cpp plane.cpp space.cpp)
target_link_libraries(real_media PRIVATE benchmark_support upscaling_io)
target_include_directories(real_media PRIVATE ${PROJECT_SOURCE_DIR}/tool)
add_dependencies(real_media upscale)
