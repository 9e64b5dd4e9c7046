#include "support.hpp"

#include "report/output.hpp"
#include "run_and_check/comparator.hpp"
#include "run_and_check/staleness.hpp"

TEST_CASE("the comparator names each kind of difference with both numbers") {
  const Reference stored{{{"a", 2}, {"tiny", 1e-8}, {"zero", 0}, {"sweep/b", 3}}, {{"a", "matches"}}, {{"c", "holds"}}};
  const auto after = [&](const std::function<void(Reference&)>& change, Scope scope = Scope::everything) {
    Reference found = stored;
    change(found);
    return fmt::to_string(fmt::join(differences(stored, found, scope), "|"));
  };
  CHECK(after([](Reference& r) { r.values["a"] = 2.000001; }).empty());
  CHECK(after([](Reference& r) { r.values["zero"] = 1e-13; }).empty());
  CHECK(after([](Reference& r) { r.values["a"] = 2.00001; }) == "value a is high: stored 2, found 2.00001");
  CHECK(after([](Reference& r) { r.values["a"] = 1.99999; }) == "value a is low: stored 2, found 1.99999");
  CHECK(after([](Reference& r) { r.values["tiny"] = 2e-8; }) == "value tiny is high: stored 1e-08, found 2e-08");
  CHECK(after([](Reference& r) { r.values["a"] = std::nan(""); }) == "value a is not finite: stored 2, found nan");
  CHECK(after([](Reference& r) { r.values.erase("a"); }) == "value a is missing: stored 2, found none");
  CHECK(after([](Reference& r) { r.values["d"] = 1; }) == "value d is extra: stored none, found 1");
  CHECK(after([](Reference& r) { r.verdicts["a"] = "ours larger"; }) ==
        "verdict a is changed: stored matches, found ours larger");
  CHECK_THAT(after([](Reference& r) { r.claims["c"] = "does not hold"; }), says("claim c is changed"));
  CHECK(after([](Reference& r) { r.values.erase("sweep/b"); }, Scope::main_tables).empty());
  CHECK_THAT(after([](Reference& r) { r.values.erase("sweep/b"); }), says("missing"));
}

TEST_CASE("only the values of the rings allow for another mesh") {
  CHECK(tolerance_for("rings/negative_jacobian_volume").accepts(0.127, 0.122));
  CHECK_FALSE(tolerance_for("rings/negative_jacobian_volume").accepts(0.127, 0.06));
  CHECK_FALSE(tolerance_for("sweep/mild/beta_sigma").accepts(0.127, 0.1271));
}

TEST_CASE("text stays text in tables") {
  const Table table{"t", "50% of ψ", {"name", "value"}, {{R"(a|b, "c" \input{x})", 0.123456789}}};
  CHECK_THAT(to_markdown(table), says(R"(| a\|b, "c" \\input{x} | 0.1235 |)"));
  CHECK(to_csv(table) == "name,value\n\"a|b, \"\"c\"\" \\input{x}\",0.12345679\n");
  CHECK_THAT(to_latex(table), says(R"(50\% of $\psi$)") && says(R"(\textbackslash{}input\{x\})"));
}

TEST_CASE("every committed LaTeX table is plain ASCII") {
  int count = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(checkout / "figures")) {
    if (entry.path().extension() != ".tex") continue;
    INFO(entry.path());
    CHECK(std::ranges::all_of(read_file(entry.path()), [](unsigned char byte) { return byte < 128; }));
    ++count;
  }
  CHECK(count >= 16);
}

TEST_CASE("text stays text in a gnuplot script") {
  const Desk desk;
  const std::string title = fmt::format("it's `touch {0}`'; system('touch {0}')\n!touch {0}", (desk / "mark").string());
  Output output(desk / "out", true);
  output.add(Figure{"figure", "", {Chart{title, {title}, {title}, {{title, {}, {1, 2}, {3, 4}}}}}});
  output.save();
  CHECK(desk.read("out/figure.png").starts_with("\x89PNG"));
  CHECK_FALSE(exists(desk / "mark"));
}

TEST_CASE("a plot that fails leaves the earlier output whole") {
  const Desk desk;
  desk.write("out/table.csv", "old");
  Output output(desk / "out", true);
  output.add_file("table.csv", "new");
  output.add(Figure{"figure", "", {Commands{"plot nonsense(\n"}}});
  CHECK_THROWS_WITH(output.save(), says("gnuplot failed"));
  CHECK(desk.files("out") == Files{{"table.csv", "old"}});
}

TEST_CASE("stale figures are found and round-off is not") {
  const Desk desk;
  const Files fresh{{"README.md", "| 8 match | 0.0022 | 3e-15 |\n| --- |\n"},
                    {"x/t.csv", "a,1.2345678\n"},
                    {"x/f.pgm", "P5 abc"},
                    {"x/f.png", "\x89PNG new"},
                    {"x/rings.csv", "0.12"},
                    {"x/rings_mesh.txt", "13446 nodes"}};
  const auto stale_after = [&](const Files& changes) {
    remove_all(desk / "old");
    for (const auto& [name, contents] : fresh)
      for (const char* folder : {"old/", "new/"}) desk.write(folder + name, contents);
    for (const auto& [name, contents] : changes) {
      desk.write("old/" + name, contents);
      if (contents.empty()) remove(desk / ("old/" + name));
    }
    return fmt::to_string(fmt::join(compare_figures(desk / "old", desk / "new").stale, "|"));
  };
  CHECK(stale_after({{"README.md", "| 8 match |  0.0022 | 7e-14 |\n| ---- |\n"},
                     {"x/t.csv", "a,1.2345679\n"},
                     {"x/f.pgm", "P5 abd"},
                     {"x/f.png", "\x89PNG old"},
                     {"x/results.json", "{}"}})
            .empty());
  CHECK_THAT(stale_after({{"x/t.csv", "a,1.23458\n"}}),
             says("t.csv: line 1 has 1.23458, but a new run gives 1.2345678"));
  CHECK_THAT(stale_after({{"x/t.csv", "a,-1.2345678\n"}}), says("t.csv"));
  CHECK_THAT(stale_after({{"x/t.csv", "a,1.2345678\nb,2\n"}}), says("line 2"));
  CHECK_THAT(stale_after({{"README.md", "| 9 match | 0.0022 | 3e-15 |\n| --- |\n"}}), says("README.md"));
  CHECK_THAT(stale_after({{"README.md", "| 8 fails | 0.0022 | 3e-15 |\n| --- |\n"}}), says("README.md"));
  CHECK_THAT(stale_after({{"x/f.pgm", "P5 abz"}}), says("pixels"));
  CHECK_THAT(stale_after({{"x/f.png", ""}}), says("not committed"));
  CHECK_THAT(stale_after({{"x/gone.csv", "1"}}), says("no experiment writes it"));
  CHECK_THAT(stale_after({{"x/rings.csv", "0.13"}}), says("rings.csv"));
  CHECK(stale_after({{"x/rings.csv", "0.13"}, {"x/rings_mesh.txt", "13000 nodes"}}).empty());
}
