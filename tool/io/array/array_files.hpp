// Grids in NumPy's, MATLAB's, HDF5's and NetCDF's files.
#pragma once

#include "io/array/npy.hpp"
#include "io/volume.hpp"

namespace upscaling {

// Each reader reports what its file says, and leaves the meaning to `interpret`.

// Gives an array of one axis those of the cells, in that `order`, or else in the order zyx.
void lay_out_list(const std::string& name, const Extents& cells, const std::string& order, LabelledArray& list);

// One axis is a list, for `cells`. It keeps the bytes, and copies none.
LabelledArray read_npy_array(const std::string& name, const Bytes& bytes, const std::optional<Extents>& cells,
                             const std::string& order);

bool is_npz(const Source& source);
// The .npy inside that the user chose, or the only one that is more than a single number.
Source unpack_npz(const Source& source, const std::string& chosen, std::vector<std::string>& skipped);
LabelledArray read_npz(const Source& source, const std::optional<Extents>& cells, const ReadSettings& options);

// Rows are y, columns x, and pages z.
bool is_matlab(const Source& source);
LabelledArray read_matlab(const Source& source, const std::optional<Extents>& cells, const ReadSettings& options);

bool is_hdf5(std::string_view bytes);
LabelledArray read_hdf5(const Path& path, const std::string& chosen);

bool is_netcdf(const std::string& name, std::string_view bytes);
LabelledArray read_netcdf(const std::string& name, std::string_view bytes, const std::string& chosen);

} // namespace upscaling
