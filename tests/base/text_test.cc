#include "base/text.h"

#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(TextTest, StaysText) {
  EXPECT_EQ(CsvText("=cmd|'/c calc'!A1"), "'=cmd|'/c calc'!A1");
  EXPECT_EQ(CsvText(" @a,\"b\""), "\"' @a,\"\"b\"\"\"");
  EXPECT_EQ(CsvText("-"), "-");
  EXPECT_EQ(MarkupText("<i a='\"'>&"), "&lt;i a=&#39;&quot;&#39;&gt;&amp;");
  EXPECT_EQ(TerminalText("é\x1b[2J\xc2\x9b"), "é\\u001b[2J\\u009b");
  EXPECT_EQ(JsonText("a\"\\\n\xff"), R"("a\"\\\u000a\\xff")");
  EXPECT_EQ(TextWidth("e\u0301\u7B1B"), 3);
  EXPECT_FALSE(IsUtf8("a\xc3"));
  EXPECT_FALSE(IsUtf8("\xed\xa0\x80"));
}

TEST(TextTest, SpelledOutCharactersComeBack) {
  for (const char* text : {"a\tb\u2028", "\\u0041 is no control", "\\u00"})
    EXPECT_EQ(FromTerminalText(TerminalText(text)), text);
}

}  // namespace
}  // namespace timbrel
