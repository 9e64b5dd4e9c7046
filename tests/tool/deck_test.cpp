#include "support.hpp"

#include "formats/volume.hpp"

namespace {

const std::string small_deck = "DIMENS\n2 2 1 /\nPERMX\n1 2 3 4 /\n";

Volume deck(const std::string& text, const std::optional<Extents>& cells = {}) {
  return read_volume({"k.grdecl", text}, cells, {});
}

std::vector<double> permeabilities(const Volume& volume, int axis = 0) {
  std::vector<double> values(cell_count("", volume.cells));
  for (std::size_t cell = 0; cell < values.size(); ++cell) values[cell] = volume.value(axis, cell);
  return values;
}

std::string warnings_of(const std::string& more) {
  return fmt::to_string(fmt::join(deck(small_deck + more).warnings, "\n"));
}

} // namespace

TEST_CASE("GRDECL has repeats and comments and a diagonal tensor") {
  const Volume volume = deck("-- PERMX 9 /\r\nNOECHO\r\nSPECGRID\r\n 3 2 1 1 F /\r\nPORO\r\n6*0.2 /\r\nPERMX -- "
                             "mD\r\n2*1.5 .25\r\n3*1.0D+03/ done\r\nPERMY\r\n6*2\r\n/\r\n");
  CHECK(permeabilities(volume) == std::vector<double>{1.5, 1.5, 0.25, 1000, 1000, 1000});
  CHECK(permeabilities(volume, 1) == std::vector<double>(6, 2));
  CHECK(volume.warnings.empty());
}

TEST_CASE("the edits of a deck are applied in order and in their boxes") {
  const auto after = [](const std::string& more, int axis = 0) {
    return permeabilities(deck(small_deck + more), axis);
  };
  CHECK(after("COPY\n'PERMX' 'PERMZ' /\n/\nMULTIPLY\nPERMZZ 0.5 /\n/\nADD\nPERMZ 1 1 1 4* /\n/\n", 2) ==
        std::vector<double>{1.5, 1, 2.5, 2});
  CHECK(after("BOX\n2 2 1 2 1 1 /\nPERMX\n8 9 /\nMULTIPLY\nPERMX 2 /\n/\nENDBOX\nADD\nPERMX 1 /\n/\n") ==
        std::vector<double>{2, 17, 4, 19});
  CHECK(after("EQUALS\nPORO 0.2 1 2 2 2 1 1 /\nPERMX 7 /\n/\nMAXVALUE\nPERMX 6 /\n/\n") ==
        std::vector<double>{1, 2, 6, 6});
  for (const char* idle :
       {"SKIP\nPERMX\n4*9 /\nENDSKIP\n", "END\nPERMX\n4*9 /\n", "TITLE\nPERMX is high\n", "RPTGRID\nPERMX\nPERMY /\n",
        "CARFIN\nLG 1 1 1 1 1 1 2 2 1 /\nPERMX\n4*9 /\nENDFIN\n", "SUMMARY\nPERMX\nFOPR\n"})
    CHECK(after(idle) == std::vector<double>{1, 2, 3, 4});
  CHECK(deck(small_deck + "EQUALS\nACTNUM 0 2 2 2 2 /\n/\n").inactive == std::vector{false, false, false, true});
}

TEST_CASE("what a deck has that is not applied is refused or named") {
  for (const char* keyword : {"MULTFLT", "NNC", "TRANX", "MINPV", "FROBNICATE"})
    CHECK_THAT(warnings_of(std::string(keyword) + "\n1 /\n"), says(keyword));
  CHECK_THAT(warnings_of("SCHEDULE\nMULTFLT\n'F' 0 /\n/\n"), says("MULTFLT"));
  CHECK_THAT(warnings_of("EQUALS\nMULTZ 0.1 /\n/\nNTG\n4*0.5 /\nTOPS\n1 2 1 2 /\nPORO\n0 3*0.1 /\n"),
             says("MULTZ") && says("NTG") && says("TOPS") && says("PORO"));
  for (const char* keyword : {"PERMXY", "IMPORT", "PYINPUT", "RADIAL"})
    CHECK_THROWS_WITH(warnings_of(std::string(keyword) + '\n'), says(keyword));
  CHECK_THROWS_WITH(warnings_of("OPERATE\nPERMX 6* MULTX PERMX 2 /\n/\n"), says("line 6: OPERATE changes PERMX"));
  CHECK_THROWS_WITH(warnings_of("COPY\nSWL PERMY /\n/\n"), says("SWL"));
  CHECK_THROWS_WITH(warnings_of("BOX\n1 1 1 1 1 1 /\nPERMY\n5 /\n"), says("only part"));
  CHECK_THROWS_WITH(warnings_of("5 6 /\n"), says("line 5"));
}

TEST_CASE("a bad deck is refused before anything large is allocated") {
  const Extents cells{2, 2, 1};
  CHECK_THROWS_WITH(deck("PERMX\n999999999999*1 /", cells), says("line 2") && says("limit"));
  CHECK_THROWS_WITH(deck("PERMX\n99999999999999999999999*1 /", cells), says("limit"));
  CHECK_THROWS_WITH(deck("DIMENS\n99999 99999 99999 /\nPERMX\n1 /"), says("limit"));
  CHECK_THROWS_WITH(deck("PERMX\n3*1 /", cells), says("PERMX has 3 values") && says("needs 4"));
  CHECK_THROWS_WITH(deck("PERMX\n4*1", cells), says("not closed"));
  CHECK_THROWS_WITH(deck("PERMX\n4* /", cells), says("COUNT*VALUE"));
  CHECK_THROWS_WITH(deck("PERMX\n4*1 /"), says("--grid"));
  CHECK_THROWS_WITH(deck(small_deck + "BOX\n1 3 1 1 1 1 /\n"), says("does not lie in the grid"));
  CHECK(deck("PERMX\n4*1 /\nPERMY\n2*1\n0 1 /", cells).place(1, 2) == "line 5, value 3 of PERMY");
}

TEST_CASE("INCLUDE is followed from the folder of the deck and cannot loop") {
  const Desk desk;
  desk.write("case/A.DATA", "RUNSPEC\nDIMENS\n2 2 1 /\nGRID\nINCLUDE\n'inc/k.inc' /\nINCLUDE\n inc/twice.inc "
                            "/\nINCLUDE\n'inc/twice.inc' /\n");
  desk.write("case/inc/k.inc", "PERMX\n1 2 3 4 /\n");
  desk.write("case/inc/twice.inc", "MULTIPLY\nPERMX 2 /\n/\n");
  CHECK(permeabilities(open_volume(desk / "case/A.DATA", {}, {})) == std::vector<double>{4, 8, 12, 16});
  desk.write("case/inc/k.inc", "INCLUDE\n'inc/../A.DATA' /\n");
  CHECK_THROWS_WITH(open_volume(desk / "case/A.DATA", {}, {}), says("k.inc: line 2") && says("loop"));
}

TEST_CASE("cell sizes come from a deck only where its grid is rectilinear") {
  using Widths = std::array<std::vector<double>, 3>;
  CHECK(deck(small_deck + "DX\n10 20 10 20 /\nDYV\n3 4 /\nEQUALS\nDZ 2 /\n/\n").widths ==
        Widths{{{10, 20}, {3, 4}, {2}}});
  CHECK_THAT(warnings_of("DX\n10 20 20 10 /\n"), says("DX") && says("rectilinear"));
  const auto corners = [](const std::vector<int>& ys, const std::string& depths) {
    std::string text = small_deck + "COORD\n";
    for (const int y : ys)
      for (const int x : {0, 10, 30}) text += fmt::format("{0} {1} 0 {0} {1} 9\n", x, y);
    return deck(text + "/\nZCORN\n" + depths + " /\n");
  };
  CHECK(corners({0, 3, 7}, "16*5 16*7").widths == Widths{{{10, 20}, {3, 4}, {2}}});
  CHECK(permeabilities(corners({7, 3, 0}, "16*5 16*7")) == std::vector<double>{3, 4, 1, 2});
  const Volume faulted = corners({0, 3, 7}, "15*5 6 16*7");
  CHECK(faulted.widths == Widths{});
  CHECK_THAT(faulted.warnings.at(0), says("ZCORN"));
}
