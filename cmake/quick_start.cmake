# The command is often started for one clip, and the loader would then take longer than the clip.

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
endfunction()

# Highway 1.0.3 times the processor's clock for milliseconds whenever it is loaded.
function(timbrel_spare_highway_library program)
  if(hwy_VERSION VERSION_LESS 1.0.4 AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64
      AND CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 12)
    target_sources(${program} PRIVATE ${PROJECT_SOURCE_DIR}/client/commands/highway_targets.cc)
  endif()
endfunction()
