cmake_minimum_required(VERSION 3.22)
project(timbrel VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Says which note a clip is and which instrument family plays it")

option(TIMBREL_TESTS "Build the tests" ON)
option(TIMBREL_BENCHMARKS "Build the benchmarks" OFF)
option(TIMBREL_FUZZER "Build the libFuzzer targets; needs Clang" OFF)
option(TIMBREL_QUICK_START "No effect; accepted for the build scripts that set it" OFF)
option(TIMBREL_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
# Most presets compile files in batches, because the libraries' headers take most of the time.
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(proto)
add_subdirectory(base)
add_subdirectory(audio)
add_subdirectory(features)
add_subdirectory(models)
add_subdirectory(api)
add_subdirectory(cli)
add_subdirectory(server)
add_subdirectory(client)
include(cmake/install.cmake)
if(TIMBREL_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(TIMBREL_FUZZER)
  add_executable(timbrel-fuzz tests/fuzz/main.cc tests/fuzz/targets.cc)
  target_link_libraries(timbrel-fuzz PRIVATE timbrel::models PkgConfig::timbrel_libbrotlidec
    PkgConfig::timbrel_taglib ZLIB::ZLIB -fsanitize=fuzzer)
  # Named one by one, which spares the fuzzer's build all of gRPC.
  target_sources(timbrel-fuzz PRIVATE cli/console.cc client/input/file_kinds.cc client/input/file_walker.cc
    client/datasets/csv.cc client/datasets/listed_paths.cc
    client/datasets/dataset.cc client/datasets/manifest.cc client/datasets/nsynth.cc
    client/library/chunk_file.cc client/library/drum_keys.cc client/library/name_hints.cc
    client/library/playable.cc client/library/raw_tags.cc client/library/sampler_chunks.cc
    client/library/sfz_text.cc client/library/text_tags.cc client/library/timbre_index.cc
    server/transport/http/form.cc server/transport/inflate.cc server/transport/grpc/reflection.cc)
  timbrel_embed(server/transport/grpc/reflection.cc TIMBREL_GRPC_PROTOS ${PROJECT_BINARY_DIR}/server/grpc.protos)
endif()
if(TIMBREL_BENCHMARKS)
  add_subdirectory(bench)
endif()
