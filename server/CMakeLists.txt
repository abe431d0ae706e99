file(GLOB sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/main.cc$")
timbrel_library(server ${sources})
target_link_libraries(timbrel_server
  PUBLIC timbrel::models
  PRIVATE timbrel_grpc PkgConfig::timbrel_spdlog ${TIMBREL_GRPC_REFLECTION})

add_executable(timbrel-server main.cc)
timbrel_options(timbrel-server)
target_link_libraries(timbrel-server PRIVATE timbrel::server)
