# The libraries that Timbrel links. The installed package configuration reads this file too.
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Protobuf REQUIRED)
find_package(absl CONFIG REQUIRED)
find_package(hwy CONFIG REQUIRED)
find_library(TIMBREL_PROMETHEUS prometheus-cpp-core REQUIRED)
find_package(PkgConfig REQUIRED)
foreach(module IN ITEMS fftw3f cpp-httplib flac gnutls grpc++ libbrotlidec libcrypto libmicrohttpd
    libmpg123 libpng libutf8proc sndfile soxr taglib)
  string(REGEX REPLACE "[+]" "p" name ${module})
  pkg_check_modules(timbrel_${name} REQUIRED QUIET IMPORTED_TARGET ${module})
endforeach()
find_library(TIMBREL_LIBSVM svm REQUIRED)
