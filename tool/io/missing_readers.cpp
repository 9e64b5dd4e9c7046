// What stands in for each reader whose library the build lacks.
#include "io/array/array_files.hpp"
#include "io/image/images.hpp"

namespace upscaling {

#if !UPSCALING_HAS_PNG
LabelledArray read_png(const Source& source) { refuse_without(source.name, "libpng", "libpng-dev"); }
#endif
#if !UPSCALING_HAS_TIFF
LabelledArray read_tiff(const std::string& name, const Bytes&, bool) { refuse_without(name, "libtiff", "libtiff-dev"); }
bool has_geotiff_tags(std::string_view) { return false; }
#endif
#if !UPSCALING_HAS_MATLAB
LabelledArray read_matlab(const Source& source, const std::optional<Extents>&, const ReadSettings&) {
  refuse_without(source.name, "matio", "libmatio-dev");
}
#endif
#if !UPSCALING_HAS_HDF5
LabelledArray read_hdf5(const Path& path, const std::string&) { refuse_without(path.string(), "HDF5", "libhdf5-dev"); }
#endif

} // namespace upscaling
