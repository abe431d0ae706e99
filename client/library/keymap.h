#ifndef TIMBREL_CLIENT_LIBRARY_KEYMAP_H_
#define TIMBREL_CLIENT_LIBRARY_KEYMAP_H_

#include <optional>
#include <string>
#include <vector>

#include "client/library/takes.h"
#include "timbrel/v1/classifier.pb.h"

// Lays the takes of one instrument out over keys and velocities.
namespace timbrel {

// Takes of one note and loudness, which are played in turn.
struct Zone {
  int low_key;
  int high_key;
  std::optional<int> root_key;  // Nothing for a drum, which is never transposed.
  int low_velocity = 1;
  int high_velocity = 127;
  std::vector<const Take*> takes;
  bool release = false;
  // Its takes are no softer than those of a harder layer, so the velocity must make them so.
  bool normalised = false;
};

struct Keymap {
  std::vector<Zone> zones;  // By key, then by velocity. Only releases overlap the others.
  TakeRemarks left_out;
};

// `takes` are from PlaceTakes(), and the result points into them.
Keymap MakeKeymap(const std::vector<Take>& takes);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_KEYMAP_H_
