add_executable(fuzz_readers entry.cpp readers.cpp)
target_link_libraries(fuzz_readers PRIVATE upscaling_io upscaling_report upscaling_support)
target_include_directories(fuzz_readers PRIVATE ${PROJECT_SOURCE_DIR}/tool)
target_link_options(fuzz_readers PRIVATE -fsanitize=fuzzer)
