#include "server/listener.h"

#include "models/default_model.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

std::vector<v1::ListenResponse> ListenInChunks(const Samples& melody, int rate_hz,
                                               size_t chunk_bytes) {
  const Samples samples = *Resample(melody, kSampleRateHz, rate_hz);
  const absl::string_view bytes(reinterpret_cast<const char*>(samples.data()),
                                samples.size() * sizeof(float));
  v1::ListenRequest first;
  first.mutable_pcm()->set_sample_rate_hz(rate_hz);
  first.mutable_pcm()->set_encoding(v1::PCM_ENCODING_F32LE);
  const std::unique_ptr<Listener> listener = *Listener::Create(first, *DefaultModel(), {});
  std::vector<v1::ListenResponse> events;
  for (size_t start = 0; start < bytes.size(); start += chunk_bytes)
    EXPECT_THAT(listener->Push(bytes.substr(start, chunk_bytes), events), IsOk());
  EXPECT_THAT(listener->Finish(events), IsOk());
  return events;
}

TEST(ListenerTest, EventsComeInTimeAndIgnoreTheChunks) {
  const Samples melody = Joined({Silence(0.3), Tone(140, 0.5), Tone(220, 0.5), Silence(0.4),
                                 Tone(880, 0.5, {.decay_per_s = 3}), Silence(0.3)});
  const std::vector<std::pair<double, int>> expected = {{0.3, 49}, {0.8, 49}, {0.8, 57},
                                                        {1.3, 57}, {1.7, 81}, {2.2, 81}};
  for (const int rate_hz : {16000, 44100, 48000}) {
    const std::vector<v1::ListenResponse> events = ListenInChunks(melody, rate_hz, 1 << 30);
    ASSERT_THAT(events, SizeIs(6)) << rate_hz;
    for (size_t i = 0; i < events.size(); ++i) {
      const v1::NoteEvent& event = i % 2 == 0 ? events[i].note_on() : events[i].note_off();
      EXPECT_EQ(event.note().midi(), expected[i].second);
      EXPECT_NEAR(event.time_s(), expected[i].first, 0.05);
      EXPECT_LE(events[i].heard_s() - expected[i].first, 0.15) << rate_hz << " " << i;
    }
    for (const size_t chunk_bytes : {1, 333, 4096}) {
      const std::vector<v1::ListenResponse> again = ListenInChunks(melody, rate_hz, chunk_bytes);
      ASSERT_THAT(again, SizeIs(events.size()));
      for (size_t i = 0; i < events.size(); ++i)
        EXPECT_EQ(again[i].SerializeAsString(), events[i].SerializeAsString());
    }
  }
}

}  // namespace
}  // namespace timbrel
