find_package(GTest CONFIG REQUIRED)
find_package(rapidcheck CONFIG REQUIRED)
include(GoogleTest)

file(GLOB support CONFIGURE_DEPENDS support/*.cc)
add_library(timbrel_test_support STATIC ${support} fuzz/targets.cc)
timbrel_options(timbrel_test_support)
target_link_libraries(timbrel_test_support PUBLIC timbrel::client ${TIMBREL_LIBSVM} GTest::gmock GTest::gmock_main)
set(programs ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
if(CMAKE_CROSSCOMPILING_EMULATOR)
  # The tests start the programs by name, in a shell.
  set(programs ${PROJECT_BINARY_DIR}/emulated)
  list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
  foreach(program IN ITEMS timbrel timbrel-server)
    file(GENERATE OUTPUT ${programs}/${program}
      CONTENT "#!/bin/sh\nexec ${emulator} $<TARGET_FILE:${program}> \"$@\"\n"
      FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE)
  endforeach()
endif()
target_compile_definitions(timbrel_test_support PRIVATE
  TIMBREL_SOURCE_DIR="${PROJECT_SOURCE_DIR}" TIMBREL_BIN_DIR="${programs}")
target_compile_options(timbrel_test_support PRIVATE -O1)

# One program a top folder. A unity build compiles each as one unit, because GoogleTest's headers
# cost more than the tests.
foreach(folder IN ITEMS base audio features models api cli server client timbrel fuzz end_to_end)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*_test.cc)
  add_executable(${folder}_test ${sources})
  timbrel_options(${folder}_test)
  target_compile_options(${folder}_test PRIVATE -O0)
  set_target_properties(${folder}_test PROPERTIES
    UNITY_BUILD_BATCH_SIZE 0 RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_link_libraries(${folder}_test PRIVATE timbrel_test_support rapidcheck)
  gtest_discover_tests(${folder}_test DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)
endforeach()
target_link_libraries(features_test PRIVATE timbrel_highway)
target_link_libraries(models_test PRIVATE timbrel_highway)
target_link_libraries(server_test PRIVATE timbrel_grpc PkgConfig::timbrel_cpp-httplib)
add_dependencies(end_to_end_test timbrel timbrel-server)
add_dependencies(timbrel_test timbrel-server)

add_test(NAME LayoutTest COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/layout/layout_test.py)
add_test(NAME ReleasedCommandsTest
  COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/release/commands_test.py ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
add_test(NAME ScriptsTest COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/scripts/setup_test.py)
foreach(subject IN ITEMS grpc http watching shells outputs tag sfz slice similar parts)
  # The system's own Python has Debian's gRPC package.
  add_test(NAME ClientsTest.${subject}
    COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/clients/${subject}_test.py)
  set_tests_properties(ClientsTest.${subject} PROPERTIES
    ENVIRONMENT TIMBREL_BIN=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} TIMEOUT 600)
endforeach()
