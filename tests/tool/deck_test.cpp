#include "support.hpp"

#include "io/volume.hpp"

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

std::string left_out_of(const std::string& more) {
  return fmt::to_string(fmt::join(deck(small_deck + more).left_out, "\n"));
}

// 2 × 1 × 3 cells of 10 × 20 × 4, whose layers have the permeabilities 100, 10 and 1.
const std::string layers =
    "DIMENS\n2 1 3 /\nDX\n6*10 /\nDY\n6*20 /\nDZ\n6*4 /\nTOPS\n2*900 /\nPERMX\n2*100 2*10 2*1 /\nPORO\n6*0.25 /\n";

BlockTensors tensors_of(const std::string& text, const Cell3& blocks = {1, 1, 1}) {
  return effective(Grid("k", deck(text)).solid(), {.blocks = blocks});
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
  for (const char* keyword : {"MULTFLT", "NNC", "EDITNNCR", "MINPV", "MULTREGT", "FROBNICATE"})
    CHECK_THAT(left_out_of(std::string(keyword) + "\n1 /\n"), says(keyword));
  CHECK_THAT(left_out_of("SCHEDULE\nMULTFLT\n'F' 0 /\n/\n"), says("MULTFLT"));
  CHECK_THAT(left_out_of("DX\n4*1 /\nDY\n4*1 /\nDZ\n4*1 /\nTOPS\n1 2 1 2 /\n"), says("TOPS"));
  CHECK_THAT(left_out_of("TRANX\n4*1 /\n"), says("TRANX") && says("size"));
  CHECK(tensors_of(layers + "PINCH\n/\nGRIDUNIT\nMETRES\n/\nFIPNUM\n6*1 /\nINIT\n").left_out.empty());
  for (const char* keyword : {"IMPORT", "PYINPUT", "RADIAL"})
    CHECK_THROWS_WITH(left_out_of(std::string(keyword) + '\n'), says(keyword));
  CHECK_THROWS_WITH(left_out_of("OPERATE\nPERMX 6* MULTX PERMX 2 /\n/\n"), says("line 6: OPERATE changes PERMX"));
  CHECK_THROWS_WITH(left_out_of("COPY\nSWL PERMY /\n/\n"), says("SWL"));
  CHECK_THROWS_WITH(left_out_of("BOX\n1 1 1 1 1 1 /\nPERMY\n5 /\n"), says("only part"));
  CHECK_THROWS_WITH(left_out_of("NTG\n1 1 -1 1 /\n"), says("NTG is -1 in cell 3"));
  CHECK_THROWS_WITH(left_out_of("5 6 /\n"), says("line 5"));
}

TEST_CASE("a bad deck is refused before anything large is allocated") {
  const Extents cells{2, 2, 1};
  CHECK_THROWS_WITH(deck("PERMX\n999999999999*1 /", cells), says("line 2") && says("limit"));
  CHECK_THROWS_WITH(deck("PERMX\n99999999999999999999999*1 /", cells), says("limit"));
  CHECK_THROWS_WITH(deck("DIMENS\n99999 99999 99999 /\nPERMX\n1 /"), says("limit"));
  CHECK_THROWS_WITH(deck("PERMX\n3*1 /", cells), says("PERMX has 3 values") && says("needs 4"));
  CHECK_THROWS_WITH(deck("PERMX\n4*1", cells), says("not closed"));
  CHECK_THROWS_WITH(deck("PERMX\n4*x /", cells), says("COUNT*VALUE"));
  CHECK_THROWS_WITH(deck("PERMX\n4* /", cells), says("cell 1 has none"));
  CHECK_THROWS_WITH(deck("PERMX\n4*1 /"), says("`cells"));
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
  CHECK_THAT(left_out_of("DX\n10 20 20 10 /\n"), says("DX") && says("rectilinear"));
  const auto corners = [](const std::vector<int>& ys, const std::string& depths) {
    std::string text = small_deck + "COORD\n";
    for (const int y : ys)
      for (const int x : {0, 10, 30}) text += fmt::format("{0} {1} 0 {0} {1} 9\n", x, y);
    return deck(text + "/\nZCORN\n" + depths + " /\n");
  };
  CHECK(corners({0, 3, 7}, "16*5 16*7").widths == Widths{{{10, 20}, {3, 4}, {2}}});
  CHECK(permeabilities(corners({7, 3, 0}, "16*5 16*7")) == std::vector<double>{3, 4, 1, 2});
  const Volume faulted = corners({0, 3, 7}, "15*5 6 16*7");
  CHECK(faulted.widths == Widths{{{10, 20}, {3, 4}, {2 - 1.0 / 16}}});
  CHECK(faulted.reservoir->depth({3, 3, 0}) == 6);
}

TEST_CASE("net-to-gross and pore volumes and multipliers give the answers of a laminate") {
  const auto two_point = [](const std::string& more) -> Point<3> {
    return tensors_of(layers + more).blocks[0].lower.diagonal();
  };
  const double across = 3 / 1.11;
  CHECK(gap(two_point("NTG\n2*0.2 4*1 /\n"), Point<3>(31.0 / 3, 31.0 / 3, across)) < 1e-9);
  for (const char* removal :
       {"EQUALS\nPORO 0 4* 1 1 /\n/\n", "MULTPV\n2*0.01 4* /\nMINPV\n5 /\n", "EDIT\nEQUALS\nPORV 0 4* 1 1 /\n/\n"})
    CHECK(gap(two_point(removal), Point<3>(11.0 / 3, 11.0 / 3, 0)) < 1e-9);
  CHECK(gap(two_point("PERMZ\n2*1 2*0 2*1 /\n"), Point<3>(37, 37, 0)) < 1e-9);
  const double bridged = 3 / (0.01 + 1); // the thin layer is gone, and its resistance with it
  CHECK_THAT(two_point("MULTPV\n2*1 2*0.01 2*1 /\nMINPV\n5 /\nPINCH\n/\n").z(), WithinRel(bridged, 1e-9));
  // The half-cells on both sides of the first face have 0.055 of the 1.11 in series.
  for (const char* barrier :
       {"MULTZ\n2*0.1 4*1 /\n", "MULTZ-\n2*1 2*0.1 2*1 /\n", "MULTZ\n2*0.5 4*1 /\nEDIT\nMULTZ\n2*0.2 4*1 /\n",
        "EDIT\nMULTIPLY\nTRANZ 0.1 4* 1 1 /\n/\n",
        "FAULTS\nF1 1 1 1 1 1 1 Z /\nF2 2 2 1 1 2 2 'K-' /\n/\nMULTFLT\nF1 0.7 /\n'F*' 0.1 /\n/\n"}) {
    INFO(barrier);
    const BlockTensors found = tensors_of(layers + barrier);
    CHECK_THAT(found.blocks[0].lower(2, 2), WithinRel(3 / (1.11 + 9 * 0.055), 1e-9));
    CHECK_THAT(found.blocks[0].upper(2, 2), WithinRel(across, 1e-9));
    CHECK((found.has_multipliers && found.left_out.empty()));
  }
}

TEST_CASE("edits and names and pore volumes follow the simulator") {
  const auto across = [](const std::string& more) { return tensors_of(layers + more).blocks[0].lower(2, 2); };
  CHECK(across("EDIT\nMULTIPLY\nTRANZ 0 4* 1 1 /\n/\nMULTZ\n6*0.5 /\n") == 0);
  CHECK(across("FAULTS\nBARRIER_ONE 1 2 1 1 1 1 Z /\n/\nMULTFLT\nBARRIER_1 0 /\n/\n") == 0);
  CHECK(across("SKIP\nMULTZ\n6*0.5 /\nENDSKIP of old\nMULTZ\n6*0 /\n") == 0);
  const std::vector<double> porosity =
      deck(layers + "MULTPV\n6*2 /\nEDIT\nPORV\n80 5* /\nMULTIPLY\nPORV 0.5 /\n/\n").reservoir->porosity;
  CHECK(porosity == std::vector{0.05, 0.25, 0.25, 0.25, 0.25, 0.25});
}

TEST_CASE("free text after a keyword is no data and hides no keyword") {
  CHECK(permeabilities(
            deck(small_deck + "NOECHO now\nMULTIPLY PERMX by 2/3\nPERMX 2 /\n/\nFROB\nADD a little\nPERMX 1 /\n/\n")) ==
        std::vector<double>{3, 5, 7, 9});
}

TEST_CASE("a coarse deck stands in for the fine one") {
  const Desk desk;
  const std::string fine = layers + "NTG\n6*0.5 /\nMULTZ\n2*0.1 4*1 /\nMAPAXES\n5 9 5 5 9 5 /\n";
  write_blocks(desk / "c.grdecl", tensors_of(fine, {1, 1, 2}));
  const Volume coarse = open_volume(desk / "c.grdecl", {}, {});
  CHECK(coarse.left_out.empty());
  CHECK(coarse.reservoir->porosity == std::vector{0.125, 0.125});
  CHECK(coarse.reservoir->depth({0, 0, 3}) == 912);
  CHECK_THAT(coarse.reservoir->placement, says("5 9 5 5 9 5"));
  CHECK(gap(tensors_of(desk.read("c.grdecl")).blocks[0].lower, tensors_of(fine).blocks[0].lower) < 1e-9);

  // The first column is inactive, so that no path crosses the block. Its other half still conducts.
  write_blocks(desk / "c.grdecl", tensors_of(layers + "ACTNUM\n0 1 0 1 0 1 /\n"));
  CHECK_THAT(open_volume(desk / "c.grdecl", {}, {}).value(0, 0), WithinRel(37, 1e-9));

  desk.write("A.DATA", "DIMENS\n2 2 1 /\nINCLUDE\n'k.grdecl' /\n");
  desk.write("k.grdecl", "PERMX\n4*1 /\n");
  CHECK_THROWS_WITH(write_blocks(desk / "k.grdecl", effective(read_grid(desk / "A.DATA"))), says("k.grdecl"));
}

TEST_CASE("an answer that leaves something out says so and is not called exact") {
  const Desk desk;
  desk.write("k.DATA", layers + "EDITNNCR\n1 1 1 2 1 3 50 /\n/\nMULTX\n6*0.5 /\n");
  CHECK_THAT(desk.succeeds("upscale effective --medium k.DATA --report r.json"),
             says("This answer leaves out:\n- k.DATA: line 15: EDITNNCR") && !says("exact"));
  CHECK(read_reference(desk / "r.json").values.at("left_out") == 1);
  desk.succeeds("upscale build --medium k.DATA --boundary xmin=1 --unknowns 4 -o model");
  CHECK_THAT(desk.succeeds("upscale solve model --report r.json"), says("NNC") && says("MULTX"));
  CHECK(read_reference(desk / "r.json").values.at("left_out") == 2);
}
