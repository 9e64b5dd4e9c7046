// Each kind of file that used to be misread: now it is read rightly, or refused with the option that settles it.
#include "support.hpp"

#include "io/array/npy.hpp"
#include "io/volume.hpp"

namespace {

const std::vector<double> rock{7, 2.5, 30, 4, 50, 6}; // 3 × 2, from the lowest y

struct Choices {
  ValueRule values{};
  bool flip = false;
  ReadOptions reading{};
};

Grid grid_from(const std::string& text, const Choices& options = {}) {
  return {"k.txt",
          read_volume({"k.txt", text}, options.reading.cells, ReadSettings::of(options.reading, options.values)),
          {.values = options.values, .flip = options.flip}};
}

std::vector<double> along(const Grid& grid, int axis = 0) {
  std::vector<double> values;
  for (const Point<3>& k : grid.all()) values.push_back(std::isnan(k[axis]) ? -1 : k[axis]);
  return values;
}

const Choices three_by_two{.reading = {Extents{3, 2, 1}}};

} // namespace

TEST_CASE("a list of points is read in any order and under any header") {
  const std::string points = "25,15,6\n5,5,7\n15,15,50\n25,5,30\n5,15,4\n15,5,2.5\n";
  for (const char* header : {"", "x,y,k\n", "X (m),Y (m),K (mD)\n", "# x, y, k\n", "x,y,k\nm,m,mD\n",
                             "Rechtswert,Hochwert,kf\n", "x,y,z\n"}) {
    INFO(header);
    const Grid grid = grid_from(header + points);
    CHECK(along(grid) == rock);
    CHECK(grid.lines(0) == std::vector<double>{0, 10, 20, 30});
  }
  CHECK(along(grid_from("k northing easting\n7 0 0\n2.5 0 1\n30 0 2\n4 1 0\n50 1 1\n6 1 2\n")) == rock);
  CHECK(along(grid_from("i,j,k,perm\n1,1,1,7\n2,1,1,2.5\n3,1,1,30\n1,2,1,4\n2,2,1,50\n3,2,1,6\n")) == rock);
  CHECK_THROWS_WITH(grid_from("x,y,k\n" + points.substr(8)), says("cut short") && says("`inactive = nan"));
  CHECK(along(grid_from("x,y,k\n" + points.substr(8), {.values = {{NAN}}})).back() == -1);
  CHECK_THROWS_WITH(grid_from("x,y,k\n" + points + "5,5,1\n"), says("line 8") && says("second time"));
  CHECK_THROWS_WITH(grid_from("x,y,k\nnan,5,1\n" + points), says("line 2, value 1") && says("coordinate"));
  CHECK(along(grid_from("x,y,k,facies\n0,0,2,sand\n1,0,3,clay\n")) == std::vector<double>{2, 3});
  CHECK_THROWS_WITH(grid_from("x,y,poro,k\n0,0,1,2\n1,0,1,2\n"), says("'poro', 'k'") && says("`array"));
  CHECK(along(grid_from("x,y,poro,k\n0,0,1,2\n1,0,1,3\n", {.reading = {.array = "k"}})) == std::vector<double>{2, 3});
}

TEST_CASE("a list of points never passes for a narrow grid") {
  const std::string value_first = "7,5,5\n2.5,15,5\n30,25,5\n4,5,15\n50,15,15\n6,25,15\n";
  CHECK_THROWS_WITH(grid_from(value_first), says("lattice") && says("`columns = k,x,y") && says("`columns = none"));
  CHECK(along(grid_from(value_first, {.reading = {.columns = {"k", "x", "y"}}})) == rock);
  CHECK(grid_from(value_first, {.reading = {.columns = {"none"}}}).cells() == Cell3{3, 6, 1});
  for (const char* header : {"value,east_m,north_m\n", "K,X_coord_ft,Y_coord_ft\n", "kf,Rechtswert,Hochwert\n"})
    CHECK(along(grid_from(header + value_first)) == rock);
  const std::string scattered = "3,9,1\n8,2,7\n1,5,4\n6,7,2\n2,1,9\n9,4,5\n";
  CHECK_THROWS_WITH(grid_from("a,b,perm\n" + scattered), says("'perm'") && says("list of points"));
  CHECK(grid_from(scattered).cells() == Cell3{3, 6, 1});

  const std::vector<double> by_rows{0, 0, 7, 1, 0, 2.5, 2, 0, 30, 0, 1, 4, 1, 1, 50, 2, 1, 6};
  const std::vector<double> by_columns{0, 1, 2, 0, 1, 2, 0, 0, 0, 1, 1, 1, 7, 2.5, 30, 4, 50, 6};
  CHECK(along(grid_from(to_npy({6, 3}, by_rows))) == rock);
  CHECK(along(grid_from(to_npy({3, 6}, by_columns))) == rock);
  CHECK(grid_from(to_npy({6, 3}, by_rows), {.reading = {Extents{3, 6, 1}}}).cells() == Cell3{3, 6, 1});
}

TEST_CASE("labels and repeats and a row for each cell do not become rock") {
  for (const char* text :
       {"\"a\" \"b\" \"c\"\n\"1\" 7 2.5 30\n\"2\" 4 50 6\n", ",5,15,25\n15,4,50,6\n5,7,2.5,30\n",
        "My rock\n,5,15,25\n15,4,50,6\n5,7,2.5,30\n", "id,a,b,c\n1,7,2.5,30\n2,4,50,6\n",
        "Row,a,b,c\n1,7,2.5,30\n2,4,50,6\n", "south,7,2.5,30\nnorth,4,50,6\n", "1*7 2.5 30\n4 50 1*6\n"}) {
    INFO(text);
    CHECK(along(grid_from(text)) == rock);
  }
  CHECK(along(grid_from("y/x,5,15,25\n25,1,1,9\n15,4,50,6\n5,7,2.5,30\n"))[3] == 4);
  CHECK(along(grid_from("3*2\n1 2*5\n")) == std::vector<double>{2, 2, 2, 1, 5, 5});
  const std::string cells = "7,1,1\n2.5,2,1\n30,9,1\n4,4,1\n50,5,1\n6,3,1\n";
  CHECK(along(grid_from("kx,ky,kz\n" + cells, three_by_two), 1) == std::vector<double>{1, 2, 9, 4, 5, 3});
  CHECK_THROWS_WITH(grid_from("kx,ky,kz\n" + cells), says("`cells"));
  CHECK_THROWS_WITH(grid_from(cells, three_by_two), says("`columns = kx,ky,kz") && says("`columns = none"));
}

TEST_CASE("a table with two readings is refused and both are named") {
  const std::string counted = "0,7,2.5\n1,4,50\n2,9,3\n";
  CHECK_THROWS_WITH(grid_from(counted), says("`skip_columns = 0") && says("`skip_columns = 1"));
  CHECK_THROWS_WITH(grid_from("a,b,c\n" + counted, {.reading = {.skip_rows = 1}}), says("`skip_columns"));
  CHECK_THROWS_WITH(grid_from("5,7,2\n15,4,50\n25,9,3\n35,1,8\n"), says("`skip_columns = 1"));
  CHECK(grid_from(counted, {.reading = {.skip_columns = 1}}).cells() == Cell3{2, 3, 1});
  CHECK_THROWS_WITH(grid_from("7 2\n4 5\n\n9 3\n8 1\n"), says("`cells = 2,2,2") && says("`cells = 2,4"));
  CHECK(grid_from("Layer 1\n7 2\n4 5\nLayer 2\n9 3\n8 1\n").cells() == Cell3{2, 2, 2});
  CHECK(grid_from("7 2\n4 5\n# end of the layer\n").cells() == Cell3{2, 2, 1});
  CHECK_THROWS_WITH(grid_from("Layer 1\n7 2\n4 5\nLayer 2\n9 3\n"), says("line 5") && says("number of rows"));
  for (const char* title : {"scale 0.001\n", "# multiply by 1e-3\n", "nodata = -999\n", "units: 1e-15 m2\n", "x10^-3\n",
                            "K (x 1e-3)\n", "# Faktor 0.001\n", "# -999 marks no data\n"})
    CHECK_THROWS_WITH(grid_from(std::string(title) + "7 2 3\n4 5 9\n"), says("line 1") && says("`transform"));
  CHECK(along(grid_from("# name: K\n# type: matrix\n# rows: 2\n# columns: 3\n7 2.5 30\n4 50 6\n")) == rock);
  CHECK_THAT(read_volume({"k.txt", "# the first row is north\n7 2 3\n4 5 9\n"}, {}, {}).warnings.at(0), says("⟦flip⟧"));
  CHECK_THROWS_WITH(grid_from("# log10(k)\n7 2 3\n4 5 9\n"), says("logarithms"));
  CHECK_THROWS_WITH(grid_from("NA,NA,NA\n7,2,3\n"), says("'NA'") && !says("`skip_rows"));
  CHECK(along(grid_from("NA,2,\n7,2,3\n", {.values = {{NAN}}})) == std::vector<double>{-1, 2, -1, 7, 2, 3});
}

TEST_CASE("an ESRI grid keeps its place and its north and its gaps whatever the options") {
  const std::string text =
      "NCOLS 3\nNROWS 2\nXLLCENTER 105\nYLLCORNER 200\nCELLSIZE 10\nNODATA_value 50\n4 50 6\n7 2.5 30\n";
  for (const Choices& options : {Choices{}, {.flip = true, .reading = {.skip_rows = 6}}, {.values = {.floor = 1}}}) {
    const Grid grid = grid_from(text, options);
    CHECK(along(grid) == std::vector<double>{7, 2.5, 30, 4, -1, 6});
    CHECK(grid.lines(0).front() == 100);
    CHECK(grid.lines(1).back() == 220);
  }
  CHECK_THROWS_WITH(grid_from(text.substr(0, text.size() - 4)), says("5 values") && says("promises"));
  CHECK_THROWS_WITH(grid_from("ncols 99999999\nnrows 99999999\ncellsize 1\n1\n"), says("limit"));
  CHECK_THROWS_WITH(grid_from("rotation 30\n" + text), says("line 1") && says("no place"));
}

TEST_CASE("GSLIB and MODFLOW are known by their headings") {
  const std::string list = "7\n2.5\n30\n4\n50\n6\n";
  CHECK(along(grid_from("rock (3x2x1)\n1\nk\n" + list)) == rock);
  CHECK(grid_from("rock\n1 3 2 1 5 5 0.5 10 10 1\nk\n" + list).lines(1).back() == 20);
  CHECK(along(grid_from("rock\n1\nk\n" + list, three_by_two)) == rock);
  CHECK_THROWS_WITH(grid_from("rock\n1\nk\n" + list), says("`cells"));
  CHECK(along(grid_from("2 1 1\n2\nporo\nk\n0.2 7\n0.3 8\n", {.reading = {.array = "k"}})) ==
        std::vector<double>{7, 8});
  for (const char* control : {"INTERNAL FACTOR 0.5 IPRN 1\n", "INTERNAL 0.5 (FREE) -1 # hk\n",
                              "        11       0.5(10E12.4)  0\n", "k\n internal factor 0.5\n"})
    CHECK(along(grid_from(std::string(control) + "14 5 60\n8 100 12\n")) == rock);
  CHECK(along(grid_from("INTERNAL FACTOR 2\n1 2\n3 4\nCONSTANT 9\n")) == std::vector<double>{2, 4, 6, 8, 9, 9, 9, 9});
  CHECK_THROWS_WITH(grid_from("INTERNAL 1 (2E12.4) 0\n1 2\n3 4\n"), says("wrapped"));
  CHECK(along(grid_from("        125.0000E-01(3F5.1)\n 14.0  5.0 60.0\n  8.0100.0 12.0\n")) == rock);
  CHECK(along(grid_from("INTERNAL 0.5 (10F5.1) 0\n 14.0  5.0 60.0\n  8.0100.0 12.0\n")) == rock);
  const std::string no_points = "INTERNAL 1 (10F4.1) 0\n  70  25 300\n  40 500  60\n";
  CHECK_THROWS_WITH(grid_from(no_points), says("line 2") && says("`transform = v/1e1"));
  CHECK(along(grid_from(no_points, {parse_rule({}, "", "v/1e1")})) == rock);
  CHECK_THROWS_WITH(grid_from("OPEN/CLOSE hk.ref FACTOR 2\n"), says("another file"));
}

TEST_CASE("labels and logarithms become coefficients and the errors point to that") {
  CHECK(along(grid_from("-1 2\n0 -9\n", {parse_rule({"-9"}, "", "10^v")})) == std::vector<double>{0.1, 100, 1, -1});
  CHECK(along(grid_from("1 0\n2 1\n", {parse_rule({}, "0=5,1=0.5,2=0", "")})) == std::vector<double>{0.5, 5, -1, 0.5});
  CHECK_THROWS_WITH(along(grid_from("1 0\n2 1\n", {parse_rule({}, "0=5,1=0.5", "")})),
                    says("line 2, value 1") && says("label 2"));
  CHECK_THROWS_WITH(along(grid_from("-1 2\n3 4\n")), says("`transform") && says("`map") && !says("`floor"));
  CHECK_THROWS_WITH(Darcy(Grid({0, 2, 3, 4}, {2, 2, 1}, {{1}})).solve(), says("`inactive = 0"));
  CHECK_THROWS_WITH(grid_from("\x89HDF\r\n\x1A\n"), says("HDF5"));
  CHECK_THROWS_WITH(grid_from("\xFF\xD8\xFF\xE0"), says("JPEG"));
}

TEST_CASE("a map takes ranges and a default") {
  CHECK(along(grid_from("0 89 90\n5 200 7\n", {parse_rule({}, "0:89=0.03,else=12", "")})) ==
        std::vector<double>{0.03, 0.03, 12, 0.03, 12, 0.03});
  for (const char* bad : {"9:1=2", "0:5=1,5:9=2", "else=1,else=2", "1:=2"})
    CHECK_THROWS_WITH(grid_from("1 2\n3 4\n", {parse_rule({}, bad, "")}).all(), says("`map"));
}
