find_package(benchmark CONFIG REQUIRED)

add_executable(timbrel-bench stages.cc)
add_executable(timbrel-load load.cc)
foreach(program IN ITEMS timbrel-bench timbrel-load)
  timbrel_options(${program})
  target_link_libraries(${program} PRIVATE timbrel_test_support benchmark::benchmark)
endforeach()
add_custom_target(benchmarks DEPENDS timbrel-bench timbrel-load)
