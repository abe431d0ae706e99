#include "api/json.h"

#include <google/protobuf/duration.pb.h>

#include "api/json_value.h"
#include "tests/support/matchers.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {
namespace {

TEST(JsonTest, AMessageKeepsItsNamesAndOrder) {
  v1::Note note;
  note.set_midi(0);
  note.set_frequency_hz(8.176);
  EXPECT_EQ(JsonLine(MessageAsJson(note).value()), "{\"midi\":0,\"frequency_hz\":8.176}\n");
  EXPECT_EQ(MessageToJson(note), R"({"midi":0,"frequency_hz":8.176})");
}

TEST(JsonTest, AMessageWithoutAJsonFormIsAnError) {
  google::protobuf::Duration endless;
  endless.set_seconds(int64_t{1} << 60);
  EXPECT_THAT(MessageAsJson(endless), FailsWith("cannot write google.protobuf.Duration"));
  EXPECT_THAT(MessageToJson(endless), StartsWith(R"({"error":{"code":"INTERNAL")"));
}

TEST(JsonTest, TextStaysTextAndNumbersAreShort) {
  EXPECT_EQ(ErrorToJsonField(absl::NotFoundError("\"\x1b\xc2\x9b\xff")),
            R"("error":{"code":"NOT_FOUND","message":"\"\u001b\u009b\\xff"})");
  EXPECT_EQ(JsonLine(NumbersAsJson(std::array{0.1F, NAN})), "[0.1,null]\n");
}

}  // namespace
}  // namespace timbrel
