#include "client/library/keymap.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"

namespace timbrel {
namespace {

// How far the lowest and the highest take are transposed outwards.
constexpr int kOuterReachSemitones = 6;
// Takes this near in level are one stroke played twice.
constexpr double kTwinRangeDb = 3;
constexpr int kHighestMidi = 127;

using TakesByKey = std::map<int, std::vector<const Take*>>;

double LevelOf(const Take* take) { return take->answer.timbre().level_db(); }

// The layers are as the names give them, or else by level. They share the velocities evenly.
void AddLayers(Zone zone, std::vector<const Take*> takes, std::vector<Zone>& zones) {
  const auto named_layer = [](const Take* take) { return take->role.layer; };
  const bool named =
      std::ranges::all_of(takes, [&](const Take* take) { return named_layer(take).has_value(); });
  std::ranges::stable_sort(takes, {}, LevelOf);
  if (named) std::ranges::stable_sort(takes, {}, named_layer);
  std::vector<std::vector<const Take*>> layers;
  for (const Take* take : takes) {
    if (layers.empty() || (named ? named_layer(take) != named_layer(layers.back()[0])
                                 : LevelOf(take) - LevelOf(layers.back()[0]) > kTwinRangeDb))
      layers.emplace_back();
    // MIDI has no more velocities, so further layers join the last.
    if (std::ssize(layers) > kHighestMidi) layers.pop_back();
    layers.back().push_back(take);
  }
  const int count = static_cast<int>(layers.size());
  zone.release = takes[0]->role.release;
  zone.normalised = count > 1 && LevelOf(takes.back()) - LevelOf(takes.front()) < kTwinRangeDb;
  for (int i = 0; i < count; ++i) {
    zone.low_velocity = kHighestMidi * i / count + 1;
    zone.high_velocity = kHighestMidi * (i + 1) / count;
    zone.takes = layers[i];
    zones.push_back(zone);
  }
}

// A key halfway between two takes goes to the upper one: a sound suffers less when it is lowered.
void AddNotes(const TakesByKey& notes, const TakesByKey& drums, std::vector<Zone>& zones) {
  for (auto note = notes.begin(); note != notes.end(); ++note) {
    const int root = note->first;
    const auto next = std::next(note);
    int low = note == notes.begin() ? std::max(0, root - kOuterReachSemitones)
                                    : (std::prev(note)->first + root + 1) / 2;
    int high = next == notes.end() ? std::min(kHighestMidi, root + kOuterReachSemitones)
                                   : (root + next->first + 1) / 2 - 1;
    for (const auto& [key, hits] : drums) {
      if (key < root) low = std::max(low, key + 1);
      if (key > root) high = std::min(high, key - 1);
    }
    AddLayers({low, high, root}, note->second, zones);
  }
}

}  // namespace

Keymap MakeKeymap(const std::vector<Take>& takes) {
  Keymap map;
  TakesByKey notes;
  TakesByKey releases;
  TakesByKey drums;
  for (const Take& take : takes) {
    if (take.drum_key) drums[*take.drum_key].push_back(&take);
    if (take.root) (take.role.release ? releases : notes)[take.root->midi].push_back(&take);
  }
  // Drums among an instrument's notes would leave holes in it. In a kit, it is the notes that give
  // way.
  const bool kit = drums.size() > notes.size();
  const auto leave_out = [&](TakesByKey& among, int key, absl::string_view why) {
    for (const Take* take : among[key]) map.left_out.emplace_back(take->path, why);
    among.erase(key);
  };
  for (const auto& [key, hits] : TakesByKey(drums)) {
    if (kit) {
      leave_out(notes, key, "a drum has its key");
    } else if (key >= notes.begin()->first && key <= notes.rbegin()->first) {
      leave_out(drums, key,
                absl::StrCat("it is a drum, and its key, ", key, ", lies among the notes"));
    }
  }
  for (const auto& [key, hits] : drums) AddLayers({key, key}, hits, map.zones);
  AddNotes(notes, drums, map.zones);
  AddNotes(releases, drums, map.zones);
  std::ranges::stable_sort(map.zones, {}, &Zone::low_key);
  return map;
}

}  // namespace timbrel
