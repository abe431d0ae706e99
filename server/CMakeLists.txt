file(GLOB core CONFIGURE_DEPENDS *.cc)
file(GLOB_RECURSE transport CONFIGURE_DEPENDS transport/*.cc)
list(FILTER core EXCLUDE REGEX "/main.cc$")
timbrel_library(server ${core} ${transport})
# Apart, so that the command, which embeds the core alone, does not load the transport's libraries.
set_target_properties(timbrel_server PROPERTIES UNITY_BUILD_MODE GROUP)
set_source_files_properties(${core} PROPERTIES UNITY_GROUP core)
set_source_files_properties(${transport} PROPERTIES UNITY_GROUP transport)
# Likewise, only a program that asks for them loads cpp-httplib.
set_source_files_properties(transport/http/http_routes.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(timbrel_server
  PUBLIC timbrel::models timbrel::api timbrel::cli
  PRIVATE absl::time timbrel_grpc PkgConfig::timbrel_cpp-httplib PkgConfig::timbrel_libcrypto
          PkgConfig::timbrel_libmicrohttpd PkgConfig::timbrel_gnutls PkgConfig::timbrel_libbrotlidec ZLIB::ZLIB
          ${TIMBREL_PROMETHEUS})

# Reflection also describes gRPC's standard services. Debian 13 has no package with their protos.
configure_file(transport/grpc/health.proto.in grpc/health/v1/health.proto COPYONLY)
foreach(version IN ITEMS v1 v1alpha)
  configure_file(transport/grpc/reflection.proto.in grpc/reflection/${version}/reflection.proto @ONLY)
endforeach()
execute_process(COMMAND ${Protobuf_PROTOC_EXECUTABLE} -I ${CMAKE_CURRENT_BINARY_DIR}
  -o ${CMAKE_CURRENT_BINARY_DIR}/grpc.protos
  grpc/health/v1/health.proto grpc/reflection/v1/reflection.proto grpc/reflection/v1alpha/reflection.proto
  COMMAND_ERROR_IS_FATAL ANY)
timbrel_embed(transport/grpc/reflection.cc TIMBREL_GRPC_PROTOS ${CMAKE_CURRENT_BINARY_DIR}/grpc.protos)

# The OpenAPI document takes its descriptions from the protos' comments.
file(GLOB protos CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/proto/timbrel/v1/*.proto)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${protos})
execute_process(COMMAND ${Protobuf_PROTOC_EXECUTABLE} --experimental_allow_proto3_optional
  --include_imports --include_source_info -I ${PROJECT_SOURCE_DIR}/proto
  -o ${CMAKE_CURRENT_BINARY_DIR}/commented.protos ${protos} COMMAND_ERROR_IS_FATAL ANY)
timbrel_embed(transport/http/openapi.cc TIMBREL_COMMENTED_PROTOS ${CMAKE_CURRENT_BINARY_DIR}/commented.protos)

add_executable(timbrel-server main.cc)
timbrel_options(timbrel-server)
target_link_libraries(timbrel-server PRIVATE timbrel::server)

# The page is one reply, with its style, its scripts and, in hexadecimal, its examples inside.
file(GLOB page_files CONFIGURE_DEPENDS page/*.* page/examples/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
file(READ page/index.html page)
foreach(path IN LISTS page_files)
  cmake_path(GET path FILENAME name)
  if(name MATCHES "[.]ogg$")
    file(READ ${path} content HEX)
  else()
    file(READ ${path} content)
  endif()
  string(REPLACE "/* ${name} */" "${content}" page "${page}")
endforeach()
file(CONFIGURE OUTPUT page/timbrel_page.h CONTENT "constexpr char kPage[] = R\"page(@page@)page\";\n" @ONLY)
target_include_directories(timbrel_server PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/page)
