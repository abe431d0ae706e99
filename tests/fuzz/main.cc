// libFuzzer's entry. TIMBREL_FUZZ names the target.
#include <cstdint>
#include <cstdlib>
#include <map>
#include <string>

#include "tests/fuzz/targets.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const auto kTarget =
      std::map<std::string, void (*)(absl::string_view)>{
          {"manifest", timbrel::FuzzManifest},   {"note", timbrel::FuzzNoteName},
          {"header", timbrel::FuzzHeaderRepair}, {"container", timbrel::FuzzContainers},
          {"upload", timbrel::FuzzUpload},       {"model", timbrel::FuzzModelFile}}
          .at(std::getenv("TIMBREL_FUZZ"));
  kTarget({reinterpret_cast<const char*>(data), size});
  return 0;
}
