file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
timbrel_library(audio ${sources})
target_link_libraries(timbrel_audio
  PUBLIC timbrel::base
  PRIVATE PkgConfig::timbrel_flac PkgConfig::timbrel_libmpg123 PkgConfig::timbrel_sndfile
          PkgConfig::timbrel_soxr ${CMAKE_DL_LIBS})
