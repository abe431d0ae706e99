#include "server/listener.h"

#include "models/default_model.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

std::vector<v1::ListenResponse> ListenInChunks(const Samples& melody, int rate_hz,
                                               size_t chunk_bytes) {
  const Samples samples = *Resample(melody, kDefaultSampleRateHz, rate_hz);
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

std::vector<v1::ListenResponse> ListenTo(const Samples& samples, v1::ListenRequest first = {}) {
  first.mutable_pcm()->set_sample_rate_hz(kDefaultSampleRateHz);
  first.mutable_pcm()->set_encoding(v1::PCM_ENCODING_F32LE);
  const std::unique_ptr<Listener> listener = *Listener::Create(first, *DefaultModel(), {});
  std::vector<v1::ListenResponse> events;
  EXPECT_THAT(
      listener->Push(
          {reinterpret_cast<const char*>(samples.data()), samples.size() * sizeof(float)}, events),
      IsOk());
  EXPECT_THAT(listener->Finish(events), IsOk());
  return events;
}

std::vector<std::string> NoteOns(const std::vector<v1::ListenResponse>& events) {
  std::vector<std::string> names;
  for (const v1::ListenResponse& event : events) {
    if (event.has_note_on()) names.push_back(event.note_on().note().name());
  }
  return names;
}

TEST(ListenerTest, HearsChannelsThatCancel) {
  Samples stereo;
  for (const float sample : ExampleClip("cello-d3.flac"))
    stereo.insert(stereo.end(), {sample, -sample});
  v1::ListenRequest first;
  first.mutable_pcm()->set_channels(2);
  EXPECT_THAT(NoteOns(ListenTo(stereo, first)), ElementsAre("D3"));
}

TEST(ListenerTest, AGrowlAnOctaveDownIsNotAnnounced) {
  const Samples growl = Tone(98, 1, {.harmonics = {0, 0, 0.6, 0, 0.3, 0, 0.1}, .decay_per_s = 20});
  EXPECT_THAT(NoteOns(ListenTo(Joined({Silence(0.2), Mixed(Tone(196, 1), growl)}))),
              ElementsAre("G3"));
}

TEST(ListenerTest, DropoutsSplitNoNote) {
  Samples clip = ExampleClip("trumpet-bb4.flac");
  for (const int start : {5000, 9100, 14500}) std::fill_n(clip.begin() + start, 80, 0.0F);
  EXPECT_THAT(NoteOns(ListenTo(clip)), ElementsAre("A#4"));
}

TEST(ListenerTest, NamesNoHum) {
  for (const double mains_hz : {50, 60}) {
    for (const double level : {0.004, 0.0008}) {
      const Samples hum = Tone(mains_hz, 3, {.level = level});
      EXPECT_THAT(NoteOns(ListenTo(Mixed(hum, Joined({Silence(1), Tone(165, 0.6)})))),
                  ElementsAre("E3"))
          << mains_hz << " " << level;
    }
  }
}

TEST(ListenerTest, ReadsTheTuningAndNamesTheInstrumentOnce) {
  v1::ListenRequest first;
  first.set_include_readings(true);
  for (const double hz : {41.5, 110.7, 443.0, 1770.0}) {
    const std::vector<v1::ListenResponse> events = ListenTo(Tone(hz, 1), first);
    ASSERT_GT(events.size(), 10) << hz;
    EXPECT_NEAR(1200 * std::log2(events[10].reading().note().frequency_hz() / hz), 0, 1.5) << hz;
  }
  first.set_include_instrument(true);
  std::vector<std::string> named;
  for (const v1::ListenResponse& event : ListenTo(ExampleClip("flute-a5.flac"), first)) {
    for (const v1::NoteEvent& heard : {event.reading(), event.note_off()}) {
      if (heard.has_instrument()) named.push_back(heard.instrument().label());
    }
  }
  EXPECT_THAT(named, ElementsAre("flute"));
}

}  // namespace
}  // namespace timbrel
