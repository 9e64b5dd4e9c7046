#include "io/array/array_files.hpp"
#include "support/input_error.hpp"
#include "support/memory.hpp"

#include <hdf5.h>

namespace upscaling {
namespace {

class Handle {
public:
  explicit Handle(hid_t id) : id_(id) {}
  ~Handle() {
    if (id_ >= 0) H5Idec_ref(id_);
  }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  operator hid_t() const { return id_; }

private:
  hid_t id_;
};

// While it lasts, HDF5 prints none of its errors.
class Silence {
public:
  Silence() {
    H5Eget_auto2(H5E_DEFAULT, &printer_, &data_);
    H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  }
  ~Silence() { H5Eset_auto2(H5E_DEFAULT, printer_, data_); }
  Silence(const Silence&) = delete;
  Silence& operator=(const Silence&) = delete;

private:
  H5E_auto2_t printer_ = nullptr;
  void* data_ = nullptr;
};

std::vector<std::size_t> shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset));
  std::vector<hsize_t> sizes(std::max(H5Sget_simple_extent_ndims(space), 0));
  H5Sget_simple_extent_dims(space, sizes.data(), nullptr);
  return {sizes.begin(), sizes.end()};
}

char kind_of(hid_t type) {
  if (H5Tget_class(type) == H5T_FLOAT) return 'f';
  return H5Tget_sign(type) == H5T_SGN_2 ? 'i' : 'u';
}

// Those that hold numbers on two axes or more. Links to other files are not followed.
std::vector<std::string> datasets_of(hid_t file) {
  std::vector<std::string> names;
  const auto visit = [](hid_t group, const char* name, const H5L_info_t* link, void* list) -> herr_t {
    if (link->type != H5L_TYPE_HARD) return 0;
    const Handle dataset(H5Dopen2(group, name, H5P_DEFAULT));
    if (dataset < 0 || shape_of(dataset).size() < 2) return 0;
    const H5T_class_t kind = H5Tget_class(Handle(H5Dget_type(dataset)));
    if (kind == H5T_INTEGER || kind == H5T_FLOAT || kind == H5T_ENUM)
      static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, visit, &names);
  return names;
}

std::vector<double> numbers_of(hid_t dataset, const char* name) {
  const Handle attribute(H5Aopen(dataset, name, H5P_DEFAULT));
  if (attribute < 0) return {};
  std::vector<double> numbers(std::max<hssize_t>(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))), 0));
  return H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers.data()) < 0 ? std::vector<double>() : numbers;
}

// h5py keeps the axes' names there.
void refuse_times_and_channels(const std::string& name, hid_t dataset, const std::vector<std::size_t>& shape) {
  const Handle attribute(H5Aopen(dataset, "DIMENSION_LABELS", H5P_DEFAULT));
  if (attribute < 0) return;
  const Handle type(H5Aget_type(attribute));
  std::vector<char*> labels(shape.size());
  if (H5Tis_variable_str(type) <= 0 ||
      H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))) != std::ssize(labels) ||
      H5Aread(attribute, type, labels.data()) < 0)
    return;
  std::string refused;
  for (std::size_t axis = 0; axis < shape.size(); ++axis) {
    if (labels[axis] != nullptr && shape[axis] > 1 &&
        is_one_of(lower_case(labels[axis]), "t time frame frames c channel channels"))
      refused = labels[axis];
    H5free_memory(labels[axis]);
  }
  if (!refused.empty())
    throw InputError("{}: its axis {} counts times or channels, which are no layers; save one of them", name,
                     excerpt(refused));
}

} // namespace

Volume read_hdf5(const Path& path, const std::string& chosen) {
  const std::string name = path.string();
  const Silence silence;
  const Handle file(H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
  if (file < 0) throw InputError("{}: this HDF5 file is damaged or cut short", name);
  const std::vector<std::string> names = datasets_of(file);
  const std::string& own = names[choose_array(name, names, chosen.substr(chosen.starts_with('/') ? 1 : 0))];
  const Handle dataset(H5Dopen2(file, own.c_str(), H5P_DEFAULT));
  const Handle storage(H5Dget_create_plist(dataset));
  if (H5Pget_external_count(storage) != 0 || H5Pget_layout(storage) == H5D_VIRTUAL)
    throw InputError("{}: the dataset {} lies in other files, which are not followed", name, excerpt(own));
  std::vector<std::size_t> shape = shape_of(dataset);
  refuse_times_and_channels(name, dataset, shape);
  while (shape.size() > 3 && shape.back() == 1) shape.pop_back();
  while (shape.size() > 3 && shape.front() == 1) shape.erase(shape.begin());
  if (shape.size() > 4 || (shape.size() == 4 && shape[0] != 3))
    throw InputError("{}: the dataset {} has the shape {}; times and channels are no layers, so save one of them", name,
                     excerpt(own), fmt::join(shape, " x "));

  const Handle type(H5Tget_native_type(Handle(H5Dget_type(dataset)), H5T_DIR_ASCEND));
  const char kind = kind_of(type);
  auto size = static_cast<double>(H5Tget_size(type));
  for (const std::size_t length : shape) size *= static_cast<double>(length);
  check_memory(name, size, "take a part of it");
  const auto bytes = std::make_shared<std::string>(static_cast<std::size_t>(size), 0);
  if (H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes->data()) < 0)
    throw InputError("{}: the dataset {} is damaged, or packed by a filter that HDF5 lacks here", name, excerpt(own));
  Volume volume =
      volume_of({.data = bytes->data(), .kind = kind, .item_size = H5Tget_size(type), .shape = shape, .owner = bytes});
  volume.format = "an HDF5 dataset";
  volume.is_image = kind != 'f';
  for (const std::string& other : names)
    if (other != own) volume.skipped.push_back("the dataset " + excerpt(other));
  for (const double mark : numbers_of(dataset, "_FillValue"))
    for (std::size_t cell = 0; cell < cell_count(name, volume.cells, max_stored_cells); ++cell)
      volume.inactive.push_back(volume.value(0, cell) == mark);
  const auto first_or = [&](const char* attribute, double otherwise) {
    return numbers_of(dataset, attribute).empty() ? otherwise : numbers_of(dataset, attribute)[0];
  };
  calibrate(volume, first_or("scale_factor", 1), first_or("add_offset", 0));
  if (const std::vector<double> sizes = numbers_of(dataset, "element_size_um");
      sizes.size() == 3 && std::ranges::min(sizes) > 0) // z first, as Fiji writes it
    for (int axis = 0; axis < 3; ++axis) volume.widths[axis].assign(volume.cells[axis], sizes[2 - axis]);
  return volume;
}

} // namespace upscaling
