#include "support.hpp"

#include "io/volume.hpp"

namespace {

std::vector<double> numbers_in(const std::string& bytes, const ReadSettings& options = {}) {
  const NumberTable table = read_number_table({"k.csv", bytes}, options);
  table.columns();
  return table.values;
}

std::string in_utf16(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char letter : ascii) bytes += big_endian ? std::string{0, letter} : std::string{letter, 0};
  return bytes;
}

} // namespace

TEST_CASE("a table as people save it gives the numbers of a clean one") {
  const std::string clean = "1.5,2000,0.25\n4,5.125,6\n";
  for (const std::string& bytes : std::vector<std::string>{clean,
                                                           "\xEF\xBB\xBF" + clean,
                                                           "\xFF\xFE" + in_utf16(clean, false),
                                                           "\xFE\xFF" + in_utf16(clean, true),
                                                           in_utf16(clean, false),
                                                           "1.5,2000,0.25\r\n4,5.125,6\r\n\x1A",
                                                           "1.5,2000,0.25\r4,5.125,6",
                                                           "1,5;2000;0,25\n4;5,125;6\n",
                                                           "sep=;\n1,5;2.000;0,25;\n4;5,125;6;\n",
                                                           "1.5;2000;0.25\n4;5.125;6\n",
                                                           "1.5\t2000\t.25\n4\t5.125\t6\n",
                                                           "1,5\t2000\t0,25\n4\t5,125\t6\n",
                                                           "  1,5  2000 0,25\n4 5,125 6\n",
                                                           "1.5, 2000, 0.25\n4, 5.125, 6\n",
                                                           "1.5 , 2000 , 0.25\n4 , 5.125 , 6\n",
                                                           "\"1,5\",2000,\"0,25\"\n4,\"5,125\",6\n",
                                                           "1.5,\"2,000\",0.25\n4,5.125,6\n",
                                                           "Layer 85\nkx in m\xB2,,\na,b,c\n\n" + clean + "\n,,\n",
                                                           "# made by hand\n" + clean + "#end\n",
                                                           ",0,1,2\n0,1.5,2000,0.25\n1,4,5.125,6\n",
                                                           "+1.5 2.0D+03 2.5d-1\n4 5.125E0 6.\n"}) {
    INFO(bytes);
    CHECK(numbers_in(bytes) == std::vector<double>{1.5, 2000, 0.25, 4, 5.125, 6});
  }
}

TEST_CASE("an ambiguous table is refused until an option settles it") {
  CHECK_THROWS_WITH(numbers_in("1,234\t5\n6\t7\n"), says("k.csv: line 1: '1,234' is ambiguous") && says("`decimal"));
  CHECK(numbers_in("1,234\t5\n6\t7\n", {Decimal::comma})[0] == 1.234);
  CHECK(numbers_in("1,234\t5\n6\t7\n", {Decimal::point})[0] == 1234);
  CHECK_THROWS_WITH(numbers_in("1.234;5\n6;7\n"), says("ambiguous"));
  CHECK_THROWS_WITH(numbers_in("1,5\n2,5\n", {.single_column = true}), says("two numbers, or one"));
  CHECK(numbers_in("1,5\n2,5\n", {Decimal::comma}) == std::vector{1.5, 2.5});
  CHECK(numbers_in("1,5\n2,5\n").size() == 4);
  CHECK_THROWS_WITH(read_volume({"k.csv", "1,2,3\n4.5,5,6\n"}, {}, {}), says("`skip_rows = 1"));
  CHECK(numbers_in("1,2,3\n4.5,5,6\n", {.skip_rows = 1}).size() == 3);
  CHECK(numbers_in("1,2,3\n4.5,5,6\n", {.skip_rows = 0}).size() == 6);
}

TEST_CASE("a bad table is refused with the place and the cause") {
  CHECK_THROWS_WITH(numbers_in("7,2,3\n\n4,5\n"), says("k.csv: line 3 has 2 values, but line 1 has 3"));
  CHECK_THROWS_WITH(numbers_in("7,2,3\n4,,6\n"), says("line 2, value 2: the field is empty"));
  CHECK_THROWS_WITH(numbers_in("7,2x,3\n4,5,6\n"), says("line 1, value 2: '2x' is not a number"));
  CHECK_THROWS_WITH(numbers_in("#DIV/0!,2,3\n4,5,6\n"), says("line 1, value 1"));
  CHECK_THROWS_WITH(numbers_in("a,b,c\n7,2,\n4,5,\n"), says("the last of them is empty"));
  CHECK_THROWS_WITH(numbers_in("1,5;2\n3.5;4\n"), says("line 2, value 1"));
  CHECK_THROWS_WITH(numbers_in("1e999,2\n"), says("not a number"));
  CHECK_THROWS_WITH(numbers_in(""), says("no numbers"));
  CHECK_THROWS_WITH(numbers_in("PK\x03\x04"), says("workbook"));
  CHECK_THROWS_WITH(read_volume({"k.csv", "7,2,3\n4,5,6\n"}, Extents{2, 2, 1}, {}),
                    says("6 values, but a grid of 2 x 2 x 1 needs 4"));
  CHECK_THROWS_WITH(read_volume({"k.csv", "7,2,3\n4,5,6\n"}, Extents{2, 3, 1}, {}), says("opposite"));
}

TEST_CASE("formulas mean what mathematics says") {
  const auto value = [](const std::string& text) { return parse_formula(text, 2, "the load").at({3, 2, 0}); };
  CHECK(value("-x^2") == -9);
  CHECK(value("2^x^y") == 512);
  CHECK(value("pi") == pi);
  CHECK_THAT(value("log(e^y)"), WithinRel(2, 1e-15));
  CHECK(value("x >= 3 && y != 1 ? max(x, y) : 0") == 3);
  for (const char* bad : {"", "sin(", "z + 1", "1,5", "x = 1", "2x", "x**2"})
    CHECK_THROWS_WITH(value(bad), says("the load") && says("does not parse"));
}
