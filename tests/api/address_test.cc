#include "api/address.h"

#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(AddressTest, ReadsAndWritesBothFamilies) {
  EXPECT_EQ(Address::Parse("[::1]:80")->host, "::1");
  EXPECT_EQ(Address::Parse("localhost:65535")->port, 65535);
  for (const char* text : {"127.0.0.1:0", "[::1]:80", "localhost:50051"})
    EXPECT_EQ(Address::Parse(text)->ToString(), text);
}

TEST(AddressTest, NeedsAPort) {
  for (const char* text :
       {"", "localhost", "localhost:", "[::1]", "localhost:65536", "localhost:-1"})
    EXPECT_THAT(Address::Parse(text), FailsWith("is not HOST:PORT")) << text;
}

}  // namespace
}  // namespace timbrel
