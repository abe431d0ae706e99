find_package(benchmark CONFIG REQUIRED)

add_executable(timbrel-bench stages.cc)
timbrel_options(timbrel-bench)
target_link_libraries(timbrel-bench PRIVATE timbrel_test_support benchmark::benchmark)
add_custom_target(benchmarks DEPENDS timbrel-bench)
