file(GLOB sources CONFIGURE_DEPENDS remote/*.cc input/*.cc datasets/*.cc report/*.cc)
timbrel_library(client ${sources})
target_link_libraries(timbrel_client PUBLIC timbrel::server PRIVATE timbrel_grpc PkgConfig::timbrel_libpng)

file(GLOB commands CONFIGURE_DEPENDS commands/*.cc)
add_executable(timbrel ${commands})
timbrel_options(timbrel)
target_link_libraries(timbrel PRIVATE timbrel::client)
