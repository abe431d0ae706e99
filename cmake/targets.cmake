find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Relative paths let another checkout reuse the cache.
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR} ${CCACHE})
endif()

add_link_options(LINKER:--as-needed)

# The options of all code that this project wrote.
function(timbrel_options target)
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wshadow -Wno-missing-field-initializers -fopenmp-simd -fno-math-errno -fno-trapping-math
    -fno-semantic-interposition
    $<$<BOOL:${TIMBREL_WERROR}>:-Werror>
    # GCC 12 raises both inside std::string, wrongly; clang-tidy checks for unset variables.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict -Wno-maybe-uninitialized>)
endfunction()

# Highway, without the instruction sets whose vectors have no size, and so cannot stand in arrays.
add_library(timbrel_highway INTERFACE)
target_link_libraries(timbrel_highway INTERFACE hwy::hwy)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  target_compile_definitions(timbrel_highway INTERFACE
    "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128)")
endif()

# The library of one folder: timbrel_NAME, or timbrel::NAME.
function(timbrel_library name)
  add_library(timbrel_${name} STATIC ${ARGN})
  add_library(timbrel::${name} ALIAS timbrel_${name})
  set_target_properties(timbrel_${name} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(timbrel_${name} PUBLIC cxx_std_20)
  target_include_directories(timbrel_${name} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/timbrel>)
  timbrel_options(timbrel_${name})
endfunction()

# Lets `source` build `file` in, with base/embedded_file.h. The file's hash is in the command line,
# because neither the build tool nor ccache would otherwise see it change.
function(timbrel_embed source macro file)
  cmake_path(ABSOLUTE_PATH file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(SHA256 ${file} hash)
  set_property(SOURCE ${source} APPEND PROPERTY
    COMPILE_DEFINITIONS "${macro}_PATH=\"${file}\"" "${macro}_HASH=\"${hash}\"")
endfunction()
