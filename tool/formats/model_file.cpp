#include "formats/model_file.hpp"

#include "output/program.hpp"

#include <nlohmann/json.hpp>
#include <zlib.h>

#include <bit>
#include <cstring>
#include <span>

namespace upscaling {
namespace {

static_assert(std::endian::native == std::endian::little && sizeof(int) == 4,
              "arrays are stored as they are in memory");

constexpr std::string_view magic = "\x89UPSCALE";
constexpr std::size_t preamble_size = 20; // magic, version, length
constexpr std::size_t checksum_size = 4;

std::uint32_t checksum(std::string_view bytes) {
  return static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

template <class T> std::string raw(T value) { return {reinterpret_cast<const char*>(&value), sizeof value}; }

template <class T> T from_raw(std::string_view bytes) {
  T value{};
  std::memcpy(&value, bytes.data(), sizeof value);
  return value;
}

template <class T> void put(std::string& bytes, const T* items, std::size_t count) {
  bytes += raw<std::uint64_t>(count * sizeof(T));
  if (count > 0) bytes.append(reinterpret_cast<const char*>(items), count * sizeof(T));
}

void put(std::string& bytes, const SparseMatrix& matrix) {
  put(bytes, matrix.outerIndexPtr(), matrix.rows() + 1);
  put(bytes, matrix.innerIndexPtr(), matrix.nonZeros());
  put(bytes, matrix.valuePtr(), matrix.nonZeros());
}

void require(bool condition, const char* otherwise) {
  if (!condition) throw std::invalid_argument(otherwise);
}

// Takes the sections off a file's body. A right checksum proves no more than that nobody made a slip, so all is
// checked.
class Sections {
public:
  explicit Sections(std::string_view body) : rest_(body) {}

  bool empty() const { return rest_.empty(); }

  template <class T> std::vector<T> take() {
    require(rest_.size() >= 8, "a section is missing");
    const auto size = from_raw<std::uint64_t>(rest_);
    require(size <= rest_.size() - 8 && size % sizeof(T) == 0, "a section has an impossible length");
    std::vector<T> items(size / sizeof(T));
    std::ranges::copy(rest_.substr(8, size), reinterpret_cast<char*>(items.data()));
    rest_.remove_prefix(8 + size);
    return items;
  }

  Batch take_rows(Eigen::Index width) {
    const std::vector<double> values = take<double>();
    Batch rows = Batch::Map(values.data(), std::ssize(values) / width, width);
    require(rows.size() == std::ssize(values) && rows.allFinite(), "an array is incomplete or not finite");
    return rows;
  }

  // With −1 for `columns` the matrix is square.
  SparseMatrix take_matrix(Eigen::Index columns = -1) {
    const std::vector<int> starts = take<int>();
    const std::vector<int> indices = take<int>();
    const Batch values = take_rows(1);
    require(starts.size() > 1 && starts[0] == 0 && std::ranges::is_sorted(starts) &&
                starts.back() == std::ssize(indices) && values.size() == std::ssize(indices),
            "the rows of a matrix do not fit its entries");
    const Eigen::Index rows = std::ssize(starts) - 1;
    if (columns < 0) columns = rows;
    for (Eigen::Index row = 0; row < rows; ++row)
      for (int entry = starts[row], previous = -1; entry < starts[row + 1]; previous = indices[entry++])
        require(indices[entry] > previous && indices[entry] < columns, "a matrix has a column out of place");
    require(!indices.empty(), "a matrix has no entries");
    return Eigen::Map<const SparseMatrix>(rows, columns, values.size(), starts.data(), indices.data(), values.data());
  }

private:
  std::string_view rest_;
};

Model read_body(Sections sections) {
  const nlohmann::json header = nlohmann::json::parse(sections.take<char>());
  const auto labels = header.at("labels").get<Labels>();
  const auto values = header.at("values").get<Values>();
  for (const char* key : {"method", "tensor_method", "mesh", "medium"})
    require(labels.contains(key), "a label is missing");
  for (const char* key : {"probe_error", "inverted_triangles", "compression"})
    require(values.contains(key), "a value is missing");

  const Batch coordinates = sections.take_rows(2);
  std::vector<Point<2>> nodes(coordinates.rowwise().begin(), coordinates.rowwise().end());
  Mesh<2> fine = make_mesh<2>(nodes, sections.take<Element<2>>());
  const auto coarse_nodes = header.at("coarse_nodes").get<double>();
  require(coarse_nodes >= 3 && coarse_nodes <= fine.node_count(), "the number of coarse nodes is impossible");
  nodes.resize(static_cast<std::size_t>(coarse_nodes));
  Mesh<2> coarse = make_mesh<2>(nodes, sections.take<Element<2>>());

  const Batch diagonals = sections.take_rows(2);
  require(diagonals.rows() == fine.element_count() && diagonals.minCoeff() > 0, "the medium does not fit the mesh");
  std::vector<Tensor<2>> medium;
  for (const auto& row : diagonals.rowwise()) medium.emplace_back(Point<2>(row).asDiagonal());
  Batch tensors = sections.take_rows(4);
  require(tensors.rows() == 0 || tensors.rows() == coarse.element_count(), "the tensors do not fit the coarse mesh");

  const SparseMatrix matrix = sections.take_matrix();
  const SparseMatrix test = sections.take_matrix(matrix.rows());
  const SparseMatrix trial = sections.take_matrix(matrix.rows());
  require(test.rows() == fine.node_count() && sections.empty(), "the operator does not fit the mesh");
  return {labels,
          values,
          std::move(fine),
          std::move(coarse),
          Coefficient<2>(std::move(medium)),
          std::move(tensors),
          UpscaledOperator(matrix, test, trial,
                           header.at("symmetric").get<bool>() ? Symmetry::symmetric : Symmetry::general)};
}

} // namespace

std::string to_bytes(const Model& model) {
  const std::string header = nlohmann::json{{"labels", model.labels},
                                            {"values", model.values},
                                            {"coarse_nodes", model.coarse.node_count()},
                                            {"symmetric", model.upscaled.symmetry() == Symmetry::symmetric}}
                                 .dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  Batch diagonals(model.medium.size(), 2);
  for (int e = 0; e < model.medium.size(); ++e) diagonals.row(e) = model.medium[e].diagonal();
  std::string bytes(preamble_size, '\0');
  put(bytes, header.data(), header.size());
  put(bytes, model.fine.nodes.data(), model.fine.nodes.size());
  put(bytes, model.fine.elements.data(), model.fine.elements.size());
  put(bytes, model.coarse.elements.data(), model.coarse.elements.size());
  put(bytes, diagonals.data(), diagonals.size());
  put(bytes, model.tensors.data(), model.tensors.size());
  for (const SparseMatrix* matrix : {&model.upscaled.matrix(), &model.upscaled.test(), &model.upscaled.trial()})
    put(bytes, *matrix);
  bytes.replace(0, preamble_size,
                std::string(magic) + raw(model_version) + raw<std::uint64_t>(bytes.size() + checksum_size));
  return bytes += raw(checksum(bytes));
}

Model read_model(const Source& source) {
  const std::string_view bytes = source.bytes;
  if (bytes.empty() || !magic.starts_with(bytes.substr(0, magic.size())))
    throw InputError("{}: this is not a model file; upscale build makes one", source.name);
  if (bytes.size() < preamble_size + checksum_size)
    throw InputError("{}: the model is truncated after {} bytes", source.name, bytes.size());
  if (const auto version = from_raw<std::uint32_t>(bytes.substr(8)); version > model_version)
    throw InputError("{}: the model has format version {}, which is newer than this program's {}; upgrade upscale",
                     source.name, version, model_version);
  if (const auto length = from_raw<std::uint64_t>(bytes.substr(12)); length != bytes.size())
    throw InputError("{}: the model is {}: it should have {} bytes, but has {}", source.name,
                     length > bytes.size() ? "truncated" : "altered", length, bytes.size());
  const std::string_view checked = bytes.substr(0, bytes.size() - checksum_size);
  if (checksum(checked) != from_raw<std::uint32_t>(bytes.substr(checked.size())))
    throw InputError("{}: the checksum is wrong, so the model was altered or damaged; build it again", source.name);
  try {
    require(from_raw<std::uint32_t>(bytes.substr(8)) > 0, "there is no format version 0");
    return read_body(Sections(checked.substr(preamble_size)));
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    throw InputError("{}: the model is not valid: {}", source.name, error.what());
  }
}

} // namespace upscaling
