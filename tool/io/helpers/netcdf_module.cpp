// All that links netCDF-C. It is a module of its own, because that library brings some forty others with it.
#include "io/array/netcdf.hpp"

#include <dlfcn.h>
#include <netcdf.h>
#include <netcdf_mem.h>

#include <set>
#include <sstream>

namespace upscaling {
namespace {

void check_status(int status) {
  if (status == NC_NOERR) return;
  const std::string cause = status == EPERM ? "it ends before its data do" : nc_strerror(status);
  throw std::domain_error("this NetCDF file is damaged or cut short: " + cause);
}

// From memory, where a read beyond the end fails; from the disk it would give zeros. And no lock is in the way.
class NetcdfFile {
public:
  explicit NetcdfFile(std::string_view bytes)
      : status_(nc_open_mem("input", NC_NOWRITE, bytes.size(), const_cast<char*>(bytes.data()), &id_)) {}
  ~NetcdfFile() {
    if (is_open()) nc_close(id_);
  }
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;

  bool is_open() const { return status_ == NC_NOERR; }
  int id() const {
    check_status(status_);
    return id_;
  }

private:
  int id_ = -1;
  int status_;
};

using NetcdfName = std::array<char, NC_MAX_NAME + 1>;

struct Variable {
  int group;
  int id;
  std::string name{};
  nc_type type = NC_NAT;
  std::vector<int> dimensions{};
  std::vector<std::size_t> shape{};

  Variable(int own_group, int own_id) : group(own_group), id(own_id) {
    NetcdfName text{};
    int rank = 0;
    check_status(nc_inq_var(group, id, text.data(), &type, &rank, nullptr, nullptr));
    name = text.data();
    dimensions.resize(rank);
    shape.resize(rank);
    check_status(nc_inq_vardimid(group, id, dimensions.data()));
    for (int axis = 0; axis < rank; ++axis) check_status(nc_inq_dimlen(group, dimensions[axis], &shape[axis]));
  }

  bool holds_numbers() const { return type >= NC_BYTE && type <= NC_UINT64 && type != NC_CHAR; }
  double size() const {
    double count = 1;
    for (const std::size_t length : shape) count *= static_cast<double>(length);
    return count;
  }
};

// In the group, or in one above it.
std::optional<Variable> find_variable(int group, const std::string& name) {
  for (int id = 0;;) {
    if (nc_inq_varid(group, name.c_str(), &id) == NC_NOERR) return Variable(group, id);
    if (nc_inq_grp_parent(group, &group) != NC_NOERR) return std::nullopt;
  }
}

Attributes attributes_of(const Variable& variable) {
  Attributes found;
  int count = 0;
  check_status(nc_inq_varnatts(variable.group, variable.id, &count));
  for (int k = 0; k < count; ++k) {
    NetcdfName name{};
    nc_type type = NC_NAT;
    std::size_t length = 0;
    check_status(nc_inq_attname(variable.group, variable.id, k, name.data()));
    check_status(nc_inq_att(variable.group, variable.id, name.data(), &type, &length));
    if (type == NC_CHAR) {
      std::vector<char> text(length + 1);
      check_status(nc_get_att_text(variable.group, variable.id, name.data(), text.data()));
      found.texts[name.data()] = text.data();
    } else if (type == NC_STRING && length == 1) {
      char* text = nullptr;
      check_status(nc_get_att_string(variable.group, variable.id, name.data(), &text));
      found.texts[name.data()] = text == nullptr ? "" : text;
      nc_free_string(1, &text);
    } else if (type <= NC_UINT64 && length > 0) {
      std::vector<double>& numbers = found.numbers[name.data()];
      numbers.resize(length);
      check_status(nc_get_att_double(variable.group, variable.id, name.data(), numbers.data()));
    }
  }
  return found;
}

std::vector<double> coordinates_in(const Variable& variable) {
  std::vector<double> places(static_cast<std::size_t>(variable.size()));
  check_status(nc_get_var_double(variable.group, variable.id, places.data()));
  Attributes attributes = attributes_of(variable);
  for (double& place : places) {
    for (const double scale : attributes.numbers["scale_factor"]) place *= scale;
    for (const double offset : attributes.numbers["add_offset"]) place += offset;
  }
  return places;
}

// Its coordinates have its name, or are among those that the array lists.
StoredAxis axis_of(const Variable& owner, const std::string& listed, int dimension, std::size_t length) {
  NetcdfName name{};
  check_status(nc_inq_dimname(owner.group, dimension, name.data()));
  StoredAxis axis{.name = name.data()};
  std::istringstream candidates(axis.name + ' ' + listed);
  for (std::string candidate; candidates >> candidate;) {
    const std::optional<Variable> own = find_variable(owner.group, candidate);
    if (!own || !own->holds_numbers() || own->dimensions != std::vector{dimension}) continue;
    axis.name = candidate;
    axis.attributes = attributes_of(*own);
    axis.centres = coordinates_in(*own);
    const std::string& named = axis.attributes.texts["bounds"];
    const std::optional<Variable> bounds = find_variable(owner.group, named.empty() ? candidate + "_bnds" : named);
    if (bounds && bounds->holds_numbers() && bounds->shape == std::vector<std::size_t>{length, 2})
      axis.bounds = coordinates_in(*bounds);
    break;
  }
  return axis;
}

// Those with numbers on two axes or more, but for the coordinates and bounds of others.
void list_grids(int group, const std::string& prefix, std::vector<Variable>& found) {
  int count = 0;
  check_status(nc_inq_nvars(group, &count));
  std::vector<Variable> own;
  std::set<std::string> helpers;
  for (int id = 0; id < count; ++id) {
    Attributes attributes = attributes_of(own.emplace_back(group, id));
    std::istringstream names(attributes.texts["bounds"] + ' ' + attributes.texts["coordinates"]);
    for (std::string name; names >> name;) helpers.insert(name);
  }
  for (Variable& variable : own) {
    const bool is_helper =
        helpers.contains(variable.name) || variable.name.ends_with("_bnds") || variable.name.ends_with("_bounds");
    variable.name.insert(0, prefix);
    if (variable.holds_numbers() && variable.shape.size() > 1 && !is_helper) found.push_back(variable);
  }
  if (nc_inq_grps(group, &count, nullptr) != NC_NOERR) return;
  std::vector<int> children(count);
  check_status(nc_inq_grps(group, &count, children.data()));
  for (const int child : children) {
    NetcdfName name{};
    check_status(nc_inq_grpname(child, name.data()));
    list_grids(child, prefix + name.data() + '/', found);
  }
}

char kind_of(nc_type type) {
  if (type == NC_FLOAT || type == NC_DOUBLE) return 'f';
  return type == NC_BYTE || type == NC_SHORT || type == NC_INT || type == NC_INT64 ? 'i' : 'u';
}

// What was never written has it, unless the variable names another.
void add_default_mark(nc_type type, Attributes& attributes) {
  const std::map<nc_type, double> marks{{NC_SHORT, NC_FILL_SHORT}, {NC_INT, NC_FILL_INT},
                                        {NC_UINT, NC_FILL_UINT},   {NC_USHORT, NC_FILL_USHORT},
                                        {NC_FLOAT, NC_FILL_FLOAT}, {NC_DOUBLE, NC_FILL_DOUBLE}};
  if (marks.contains(type) && !attributes.numbers.contains("_FillValue"))
    attributes.numbers["_FillValue"] = {marks.at(type)};
}

void read_values(const NetcdfRequest& request, const Variable& variable, LabelledArray& array) {
  std::size_t item_size = 0;
  check_status(nc_inq_type(variable.group, variable.type, nullptr, &item_size));
  const double size = variable.size() * static_cast<double>(item_size);
  const bool is_classic = request.bytes.starts_with("CDF");
  if (is_classic && size > static_cast<double>(request.bytes.size())) check_status(EPERM);
  request.check_room(size);
  const auto bytes = std::make_shared<std::string>(static_cast<std::size_t>(size), 0);
  check_status(nc_get_var(variable.group, variable.id, bytes->data()));
  array.values = {.data = bytes->data(),
                  .kind = kind_of(variable.type),
                  .item_size = item_size,
                  .shape = variable.shape,
                  .owner = bytes};
}

LabelledArray read_variable(const NetcdfRequest& request, const NetcdfFile& file) {
  std::vector<Variable> grids;
  list_grids(file.id(), "", grids);
  std::vector<std::string> names(grids.size());
  std::ranges::transform(grids, names.begin(), &Variable::name);
  const Variable& variable = grids.at(request.choose(names));
  LabelledArray array{.values = {}, .attributes = attributes_of(variable)};
  read_values(request, variable, array);
  add_default_mark(variable.type, array.attributes);
  for (std::size_t axis = 0; axis < variable.shape.size(); ++axis)
    array.axes.push_back(
        axis_of(variable, array.attributes.texts["coordinates"], variable.dimensions[axis], variable.shape[axis]));
  return array;
}

// The library reads a classic header in pieces, which may reach beyond the end of a small file. So that is padded, in
// two ways: if the file is whole, both give the same.
LabelledArray read_padded(const NetcdfRequest& request) {
  constexpr std::size_t padding = 1 << 16;
  const std::string with_zeros = std::string(request.bytes) + std::string(padding, 0);
  const std::string with_ones = std::string(request.bytes) + std::string(padding, 1);
  LabelledArray first = read_variable(request, NetcdfFile(with_zeros));
  const LabelledArray second = read_variable(request, NetcdfFile(with_ones));
  const auto bytes_of = [](const LabelledArray& array) {
    return *std::static_pointer_cast<const std::string>(array.values.owner);
  };
  if (bytes_of(first) != bytes_of(second) ||
      !std::ranges::equal(first.axes, second.axes, {}, &StoredAxis::centres, &StoredAxis::centres))
    check_status(EPERM);
  return first;
}

} // namespace

void read_with_netcdf(const NetcdfRequest& request, LabelledArray& array) {
  // NetCDF silences HDF5 only on the thread that first calls it.
  using SetPrinter = int (*)(std::int64_t stack, void* printer, void* data);
  if (void* const set_printer = dlsym(RTLD_DEFAULT, "H5Eset_auto2"))
    reinterpret_cast<SetPrinter>(set_printer)(0, nullptr, nullptr);
  const NetcdfFile file(request.bytes);
  array = file.is_open() || !request.bytes.starts_with("CDF") ? read_variable(request, file) : read_padded(request);
}

} // namespace upscaling
