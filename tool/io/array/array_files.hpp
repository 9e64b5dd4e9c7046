// Grids in NumPy's, MATLAB's and HDF5's files.
#pragma once

#include "io/array/npy.hpp"
#include "io/volume.hpp"

namespace upscaling {

// Of the shape (NY, NX), (NZ, NY, NX) or (3, NZ, NY, NX); or one axis, with `cells`. It keeps the bytes, and copies
// none.
Volume read_npy_volume(const std::string& name, const Bytes& bytes, const std::optional<Extents>& cells);

bool is_npz(const Source& source);
// The .npy inside that the user chose, or the only one that is more than a single number.
Source unpack_npz(const Source& source, const std::string& chosen, std::vector<std::string>& skipped);
Volume read_npz_volume(const Source& source, const std::optional<Extents>& cells, const std::string& chosen);

// Rows are y, columns x, and pages z.
bool is_matlab(const Source& source);
Volume read_matlab(const Source& source, const std::optional<Extents>& cells, const std::string& chosen);

// A dataset of the shapes that a .npy may have.
inline bool is_hdf5(std::string_view bytes) { return bytes.starts_with("\x89HDF\r\n"); }
Volume read_hdf5(const Path& path, const std::string& chosen);

} // namespace upscaling
