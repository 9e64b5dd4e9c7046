#include "io/array/array_files.hpp"
#include "support/input_error.hpp"
#include "support/memory.hpp"

#include <fcntl.h>
#include <hdf5.h>
#include <nlohmann/json.hpp>
#include <sys/file.h>
#include <unistd.h>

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

std::size_t entries_of(hid_t attribute) {
  return std::max<hssize_t>(H5Sget_simple_extent_npoints(Handle(H5Aget_space(attribute))), 0);
}

// None if it holds no text.
std::vector<std::string> texts_of(hid_t attribute) {
  const Handle type(H5Aget_type(attribute));
  if (H5Tget_class(type) != H5T_STRING) return {};
  std::vector<std::string> texts(entries_of(attribute));
  if (H5Tis_variable_str(type) > 0) {
    std::vector<char*> pointers(texts.size());
    if (H5Aread(attribute, type, pointers.data()) < 0) return {};
    for (std::size_t k = 0; k < texts.size(); ++k) {
      if (pointers[k] != nullptr) texts[k] = pointers[k];
      H5free_memory(pointers[k]);
    }
    return texts;
  }
  const std::size_t size = H5Tget_size(type);
  std::string bytes(size * texts.size(), 0);
  if (H5Aread(attribute, type, bytes.data()) < 0) return {};
  for (std::size_t k = 0; k < texts.size(); ++k) {
    const std::string_view padded = std::string_view(bytes).substr(k * size, size);
    texts[k] = padded.substr(0, padded.find('\0'));
  }
  return texts;
}

// Several texts are joined by line ends.
Attributes attributes_of(hid_t dataset) {
  Attributes found;
  const auto visit = [](hid_t owner, const char* name, const H5A_info_t*, void* list) -> herr_t {
    Attributes& all = *static_cast<Attributes*>(list);
    const Handle attribute(H5Aopen(owner, name, H5P_DEFAULT));
    std::vector<double> numbers(entries_of(attribute));
    if (const std::vector<std::string> texts = texts_of(attribute); !texts.empty())
      all.texts[name] = fmt::to_string(fmt::join(texts, "\n"));
    else if (!numbers.empty() && H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers.data()) >= 0)
      all.numbers[name] = std::move(numbers);
    return 0;
  };
  H5Aiterate2(dataset, H5_INDEX_NAME, H5_ITER_INC, nullptr, visit, &found);
  return found;
}

// A dataset of coordinates that is attached to the axis.
void take_scale(hid_t scale, std::size_t length, StoredAxis& axis) {
  axis.attributes = attributes_of(scale);
  std::array<char, 256> path{};
  H5Iget_name(scale, path.data(), path.size());
  const std::string& title = axis.attributes.texts["NAME"];
  const bool is_a_mere_name = title.starts_with("This is a netCDF dimension");
  axis.name = title.empty() || is_a_mere_name ? Path(path.data()).filename().string() : title;
  if (is_a_mere_name || shape_of(scale) != std::vector{length}) return;
  axis.centres.resize(length);
  if (H5Dread(scale, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, axis.centres.data()) < 0) axis.centres.clear();
}

void take_scales(hid_t dataset, LabelledArray& array) {
  const Handle attribute(H5Aopen(dataset, "DIMENSION_LIST", H5P_DEFAULT));
  const Handle type(H5Tvlen_create(H5T_STD_REF_OBJ));
  std::vector<hvl_t> lists(array.axes.size());
  if (attribute < 0 || entries_of(attribute) != lists.size() || H5Aread(attribute, type, lists.data()) < 0) return;
  for (std::size_t axis = 0; axis < lists.size(); ++axis) {
    const Handle scale(lists[axis].len > 0 ? H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, lists[axis].p) : -1);
    if (scale >= 0) take_scale(scale, array.values.shape[axis], array.axes[axis]);
    H5free_memory(lists[axis].p);
  }
}

// As h5py and ilastik keep them; or as one text, such as "zyx" or "z y x".
std::vector<std::string> names_of_axes(const Attributes& attributes) {
  const auto text = [&](const std::string& key) {
    return attributes.texts.contains(key) ? attributes.texts.at(key) : "";
  };
  std::vector<std::string> names;
  if (const auto tags = nlohmann::json::parse(text("axistags"), nullptr, false);
      tags.is_object() && tags.contains("axes"))
    for (const nlohmann::json& axis : tags["axes"])
      names.push_back(
          axis.is_object() && axis.contains("key") && axis["key"].is_string() ? axis["key"].get<std::string>() : "");
  for (const char* const key : {"DIMENSION_LABELS", "axes", "dims", "_ARRAY_DIMENSIONS"}) {
    std::string list = text(key);
    if (!names.empty() || list.empty()) continue;
    std::ranges::replace_if(
        list, [](char letter) { return letter == ',' || letter == ':'; }, '\n');
    for (const std::string_view name : split(list, '\n')) names.emplace_back(trim(name));
    if (names.size() > 1) continue;
    names.clear();
    for (const char letter : list)
      if (letter != ' ') names.emplace_back(1, letter);
  }
  return names;
}

// HDF5's own fill value is often an ordinary one, which unwritten parts have. Only one that cannot be that is a mark.
void take_fill_value(hid_t storage, Attributes& attributes) {
  constexpr double least_large_mark = 9999;
  H5D_fill_value_t kind = H5D_FILL_VALUE_UNDEFINED;
  double value = 0;
  if (H5Pfill_value_defined(storage, &kind) < 0 || kind != H5D_FILL_VALUE_USER_DEFINED ||
      H5Pget_fill_value(storage, H5T_NATIVE_DOUBLE, &value) < 0)
    return;
  if (std::isnan(value) || value < 0 || value >= least_large_mark) attributes.numbers["_FillValue"].push_back(value);
}

void label_axes(hid_t dataset, LabelledArray& array) {
  array.axes.resize(array.values.shape.size());
  take_scales(dataset, array);
  const std::vector<std::string> names = names_of_axes(array.attributes);
  for (std::size_t axis = 0; axis < names.size() && names.size() == array.axes.size(); ++axis)
    if (!names[axis].empty()) array.axes[axis].name = names[axis];
  const std::vector<double>& sizes =
      array.attributes.numbers["element_size_um"]; // of the axes in space, as Fiji writes it
  if (sizes.size() != 3 || !(std::ranges::min(sizes) > 0)) return;
  auto size = sizes.rbegin();
  for (auto axis = array.axes.rbegin(); axis != array.axes.rend() && size != sizes.rend(); ++axis) {
    const bool is_spare = axis == array.axes.rbegin() && array.axes.size() > 3 && array.values.shape.back() == 1;
    if (is_spare || is_one_of(lower_case(axis->name), "t c")) continue;
    axis->step = *size;
    axis->attributes.texts["units"] = "um";
    ++size;
  }
}

// A program that holds the file open has locked it, or has marked it as being written.
hid_t open_hdf5(const Path& path) {
  if (const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT); file >= 0) return file;
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  H5Pset_file_locking(access, false, true);
  if (const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, access); file >= 0) return file;
  return H5Fopen(path.c_str(), H5F_ACC_RDONLY | H5F_ACC_SWMR_READ, access);
}

bool is_held_by_a_writer(const Path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const bool is_held = descriptor >= 0 && flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  if (descriptor >= 0) close(descriptor);
  return is_held;
}

} // namespace

LabelledArray read_hdf5(const Path& path, const std::string& chosen) {
  const std::string name = path.string();
  const Silence silence;
  const bool is_held = is_held_by_a_writer(path);
  const Handle file(open_hdf5(path));
  const std::vector<std::string> names = file < 0 ? std::vector<std::string>() : datasets_of(file);
  if (names.empty() && is_held)
    throw InputError("{}: another program holds this HDF5 file open, and is writing it; close it there", name);
  if (file < 0) throw InputError("{}: this HDF5 file is damaged or cut short", name);
  const std::string& own = names[choose_array(name, names, chosen.substr(chosen.starts_with('/') ? 1 : 0))];
  const Handle dataset(H5Dopen2(file, own.c_str(), H5P_DEFAULT));
  const Handle storage(H5Dget_create_plist(dataset));
  if (H5Pget_external_count(storage) != 0 || H5Pget_layout(storage) == H5D_VIRTUAL)
    throw InputError("{}: the dataset {} lies in other files, which are not followed", name, excerpt(own));

  const std::vector<std::size_t> shape = shape_of(dataset);
  const Handle type(H5Tget_native_type(Handle(H5Dget_type(dataset)), H5T_DIR_ASCEND));
  auto size = static_cast<double>(H5Tget_size(type));
  for (const std::size_t length : shape) size *= static_cast<double>(length);
  check_memory(name, size, "take a part of it");
  const auto bytes = std::make_shared<std::string>(static_cast<std::size_t>(size), 0);
  if (H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes->data()) < 0)
    throw InputError("{}: the dataset {} is damaged, or packed by a filter that HDF5 lacks here", name, excerpt(own));
  LabelledArray array{.values = {.data = bytes->data(),
                                 .kind = kind_of(type),
                                 .item_size = H5Tget_size(type),
                                 .shape = shape,
                                 .owner = bytes},
                      .attributes = attributes_of(dataset),
                      .notes = {.format = "an HDF5 dataset"}};
  array.notes.is_image = array.values.kind != 'f';
  for (const std::string& other : names)
    if (other != own) array.notes.skipped.push_back("the dataset " + excerpt(other));
  if (is_held)
    array.notes.warnings.push_back(name +
                                   ": another program holds it open to write; what that has not flushed is not seen");
  take_fill_value(storage, array.attributes);
  label_axes(dataset, array);
  return array;
}

} // namespace upscaling
