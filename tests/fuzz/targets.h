#ifndef TIMBREL_TESTS_FUZZ_TARGETS_H_
#define TIMBREL_TESTS_FUZZ_TARGETS_H_

#include <map>
#include <string>

#include "absl/strings/string_view.h"

// What the fuzzers and the seeded property tests both run. Each aborts if a property fails.
namespace timbrel {

void FuzzManifest(absl::string_view bytes);
void FuzzNoteName(absl::string_view bytes);
void FuzzHeaderRepair(absl::string_view bytes);
// The walkers of Ogg's pages and of MP4's boxes.
void FuzzContainers(absl::string_view bytes);
// Takes the bytes for a form whose first line is its Content-Type, and for a compressed body.
void FuzzUpload(absl::string_view bytes);
// Takes the bytes for a sample, for its tags, for its name and for an index.
void FuzzLibrary(absl::string_view bytes);
// Takes the bytes for a score, and checks it against its own notes backwards.
void FuzzScore(absl::string_view bytes);
void FuzzReflection(absl::string_view bytes);
// Takes the bytes for a whole file, and also for the message inside a sound envelope.
void FuzzModelFile(absl::string_view bytes);

// By the name of each one's folder of seeds.
inline std::map<std::string, void (*)(absl::string_view)> FuzzTargets() {
  return {{"container", FuzzContainers},  {"header", FuzzHeaderRepair}, {"library", FuzzLibrary},
          {"manifest", FuzzManifest},     {"model", FuzzModelFile},     {"note", FuzzNoteName},
          {"reflection", FuzzReflection}, {"score", FuzzScore},         {"upload", FuzzUpload}};
}

}  // namespace timbrel

#endif  // TIMBREL_TESTS_FUZZ_TARGETS_H_
