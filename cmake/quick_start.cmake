# The command is often started for one clip, and the loader would then take longer than the clip.

# Those symbols in `file` that nm lists with one of the type letters `types`.
function(timbrel_symbols result types file)
  execute_process(COMMAND ${CMAKE_NM} --portability ${ARGN} ${file} OUTPUT_VARIABLE listing ERROR_QUIET)
  string(REGEX MATCHALL "\n[A-Za-z][^ \n]* [${types}]" names "\n${listing}")
  list(TRANSFORM names REPLACE "^\n([^@ ]+).*" "\\1")
  list(REMOVE_DUPLICATES names)
  set(${result} ${names} PARENT_SCOPE)
endfunction()

# Gives `program` a stand-in for each function of OpenSSL that gRPC's archive calls. If anything else
# needs the library, it is linked as usual.
function(timbrel_defer_openssl program)
  find_package(OpenSSL 3 QUIET)
  if(NOT OpenSSL_FOUND OR NOT CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
    return()
  endif()
  timbrel_symbols(offered T "${OPENSSL_SSL_LIBRARY};${OPENSSL_CRYPTO_LIBRARY}" --dynamic)
  timbrel_symbols(wanted U ${TIMBREL_ARCHIVE_grpc})
  set(others ${wanted})
  list(REMOVE_ITEM others ${offered})
  list(REMOVE_ITEM wanted ${others})
  if(NOT wanted)
    return()
  endif()
  list(JOIN wanted "," functions)
  set(source ${PROJECT_SOURCE_DIR}/client/commands/deferred_openssl.cc)
  target_sources(${program} PRIVATE ${source})
  set_source_files_properties(${source} PROPERTIES COMPILE_DEFINITIONS TIMBREL_OPENSSL_FUNCTIONS="${functions}")
  set_target_properties(${program} PROPERTIES TIMBREL_DEFERS_OPENSSL ON)
endfunction()

# Links `program` with the archives of gRPC, Protobuf, Abseil and the numerical libraries, where the
# system has them all. The codecs and OpenSSL stay shared, so that the system's updates reach them.
function(timbrel_link_archives program)
  set(names grpc++ grpc gpr upb address_sorting re2 cares protobuf fftw3f svm utf8proc absl_base)
  foreach(name IN LISTS names)
    find_library(TIMBREL_ARCHIVE_${name} lib${name}.a)
    if(NOT TIMBREL_ARCHIVE_${name})
      return()
    endif()
    list(APPEND archives ${TIMBREL_ARCHIVE_${name}})
  endforeach()
  cmake_path(GET TIMBREL_ARCHIVE_absl_base PARENT_PATH folder)
  file(GLOB abseil ${folder}/libabsl_*.a)
  # Another system's archives may need further libraries.
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES -Wl,--start-group ${archives} ${abseil} -Wl,--end-group ssl crypto z)
  set(CMAKE_REQUIRED_LINK_OPTIONS -Wl,--undefined=grpc_init,--undefined=grpc_channel_create)
  check_cxx_source_compiles("int main() {}" TIMBREL_ARCHIVES_SUFFICE)
  if(NOT TIMBREL_ARCHIVES_SUFFICE)
    return()
  endif()
  # The linker reads from left to right, and then finds no need for the shared ones that follow.
  target_link_libraries(${program} PRIVATE
    -Wl,--start-group timbrel::client timbrel::server timbrel_grpc timbrel::models timbrel::api timbrel::cli
    timbrel::features timbrel::audio timbrel::base timbrel_proto ${archives} ${abseil} -Wl,--end-group ssl crypto)
  target_link_options(${program} PRIVATE LINKER:--gc-sections,--exclude-libs,ALL)
  timbrel_defer_openssl(${program})
endfunction()

# Highway 1.0.3 times the processor's clock for milliseconds whenever it is loaded.
function(timbrel_spare_highway_library program)
  if(hwy_VERSION VERSION_LESS 1.0.4 AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64
      AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
    target_sources(${program} PRIVATE ${PROJECT_SOURCE_DIR}/client/commands/highway_targets.cc)
  endif()
endfunction()
