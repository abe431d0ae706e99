file(GLOB sources CONFIGURE_DEPENDS *.cc)
timbrel_library(base ${sources})
target_link_libraries(timbrel_base
  PUBLIC absl::statusor absl::strings absl::str_format Threads::Threads
  PRIVATE PkgConfig::timbrel_libutf8proc ZLIB::ZLIB)
set_source_files_properties(version.cc PROPERTIES
  COMPILE_DEFINITIONS TIMBREL_VERSION="${PROJECT_VERSION}")
