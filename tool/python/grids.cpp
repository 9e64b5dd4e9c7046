// Grids, and their effective tensors.
#include "call.hpp"

namespace upscaling::python {
namespace {

// A row for each block.
template <class Fixed> Batch of_each(const BlockTensors& tensors, Fixed BlockTensor::*member) {
  Batch rows(std::ssize(tensors.blocks), Fixed::SizeAtCompileTime);
  for (int k = 0; k < rows.rows(); ++k) rows.row(k) = (tensors.blocks[k].*member).reshaped();
  return rows;
}

Batch tortuosities(const BlockTensors& tensors, Bound bound) {
  return Batch::NullaryExpr(std::ssize(tensors.blocks), 3, [&](Eigen::Index block, Eigen::Index axis) {
    return tensors.blocks[block].tortuosity_at(bound, static_cast<int>(axis));
  });
}

std::map<std::string, Batch> arrays_of(const BlockTensors& tensors) {
  Batch scalars(std::ssize(tensors.blocks), 3);
  for (int k = 0; k < scalars.rows(); ++k)
    scalars.row(k) << tensors.blocks[k].conducting_fraction, tensors.blocks[k].refine,
        tensors.blocks[k].obstacle == Obstacle::none ? 1 : 0;
  return {{"lower", of_each(tensors, &BlockTensor::lower)},
          {"estimate", of_each(tensors, &BlockTensor::estimate)},
          {"upper", of_each(tensors, &BlockTensor::upper)},
          {"connected_fraction", of_each(tensors, &BlockTensor::connected_fraction)},
          {"tortuosity_lower", tortuosities(tensors, Bound::lower)},
          {"tortuosity_upper", tortuosities(tensors, Bound::upper)},
          {"tortuosity", of_each(tensors, &BlockTensor::tortuosity)},
          {"formation_factor", of_each(tensors, &BlockTensor::formation_factor)},
          {"conducting_fraction", scalars.col(0)},
          {"refine", scalars.col(1)},
          {"bounded", scalars.col(2)}};
}

ArrayView view_of(const py::array& values) {
  const char kind = values.dtype().kind();
  return {.data = values.data(),
          .kind = kind == 'b' ? 'u' : kind,
          .item_size = static_cast<std::size_t>(values.itemsize()),
          .shape = {values.shape(), values.shape() + values.ndim()},
          .strides = {values.strides(), values.strides() + values.ndim()},
          .big_endian = py::str(values.dtype().attr("str")).cast<std::string>()[0] == '>',
          .owner = keep_alive(values)};
}

// `mask` is None, or has the array's shape. Where nothing says a size, cells are 1 wide.
Grid grid_of_array(const py::array& values, const py::object& mask, const std::vector<StoredAxis>& axes,
                   const Attributes& attributes, const std::string& order, GridOptions options) {
  LabelledArray array{.values = view_of(values), .axes = axes, .attributes = attributes};
  if (!mask.is_none()) {
    const py::array_t<bool, py::array::c_style | py::array::forcecast> marks(mask);
    array.mask.assign(marks.data(), marks.data() + marks.size());
  }
  Volume volume = interpret("the array", std::move(array), order);
  if (options.spacing.empty() && std::ranges::all_of(volume.widths, &std::vector<double>::empty)) options.spacing = {1};
  return {"the array", std::move(volume), std::move(options)};
}

void bind_tensors(py::module_& module) {
  using Kept = std::shared_ptr<BlockTensors>;
  py::class_<BlockTensors, Kept>(module, "BlockTensors")
      .def_readonly("axes", &BlockTensors::axes)
      .def_readonly("cuts", &BlockTensors::cuts)
      .def_readonly("meets_tolerance", &BlockTensors::meets_tolerance)
      .def_readonly("has_multipliers", &BlockTensors::has_multipliers)
      .def("left_out", [](const BlockTensors& tensors) { return in_python_terms(tensors.left_out); })
      .def_readonly("grid", &BlockTensors::grid)
      .def("why_no_bounds", why_no_bounds)
      .def("arrays", arrays_of)
      .def("label_shares",
           [](const BlockTensors& tensors) {
             std::map<double, std::vector<double>> shares;
             for (const BlockTensor& block : tensors.blocks)
               for (const auto& [label, share] : block.label_shares) shares[label].push_back(share);
             return shares;
           })
      .def("field",
           [](const py::object& self, std::size_t number, int component) { // the potential, and then the flux
             const VoxelField& field = self.cast<const BlockTensors&>().fields.at(number);
             return py::array_t<float>({field.cells[2], field.cells[1], field.cells[0]},
                                       (component == 0 ? field.potential : field.flux.at(component - 1)).data(), self);
           })
      .def("write",
           [](const Kept& tensors, const std::string& path, int bound, const Caller& caller) {
             run_apart(caller, [=](const Context& context) {
               write_blocks(path, *tensors, static_cast<Bound>(bound), context);
             });
           })
      .def("write_fields", [](const Kept& tensors, const std::string& path, const Caller& caller) {
        run_apart(caller, [=](const Context&) {
          check_output(path, Product::fields, tensors->grid.volume().files);
          write_fields(path, *tensors);
        });
      });
  module.def("effective", [](const Grid& grid, int conditions, const std::string& axes, const Cell3& blocks, int refine,
                             double tolerance, bool fields, const Caller& caller) {
    const EffectiveOptions options{static_cast<CellProblem>(conditions), axes, blocks, refine, tolerance, fields};
    return run(caller, [=](const Context& context) {
      return std::make_shared<BlockTensors>(effective(grid, options, context));
    });
  });
  module.def("effective_on_mesh", [](const Darcy& problem, int conditions, const std::string& axes, int refine,
                                     double tolerance, const Caller& caller) {
    const EffectiveOptions options{
        .conditions = static_cast<CellProblem>(conditions), .axes = axes, .refine = refine, .tolerance = tolerance};
    return run(caller, [=](const Context& context) {
      return std::make_shared<BlockTensors>(effective_on_mesh(problem, options, context));
    });
  });
}

} // namespace

Volume volume_of_array(const py::array& values) { return volume_of(view_of(values)); }

void bind_grids(py::module_& module) {
  py::class_<ValueRule>(module, "ValueRule").def(py::init(&parse_rule));
  py::class_<Attributes>(module, "Attributes")
      .def(py::init<decltype(Attributes::texts), decltype(Attributes::numbers)>());
  py::class_<StoredAxis>(module, "StoredAxis")
      .def(py::init<std::string, Attributes, std::vector<double>, std::vector<double>>());
  py::class_<GridOptions>(module, "GridOptions")
      .def(py::init([](const std::vector<double>& spacing, const ValueRule& rule, int across, int index, bool flip) {
        return GridOptions{spacing, rule, across < 0 ? std::nullopt : std::optional(Slice{across, index}), flip};
      }))
      .def_readwrite("widths", &GridOptions::widths)
      .def("set_crop", [](GridOptions& options, const Cell3& first,
                          const Cell3& count) { options.crop = {.first = first, .count = count}; })
      .def("set_core",
           [](GridOptions& options, int axis, double diameter, const std::optional<std::array<double, 2>>& centre) {
             options.core = {.axis = axis, .diameter = diameter, .centre = centre};
           });
  py::class_<Grid>(module, "Grid")
      .def(py::init(&grid_of_array))
      .def("warnings", [](const Grid& grid) { return in_python_terms(warnings_of(grid)); })
      .def("dimension", &Grid::dimension)
      .def("cells", &Grid::cells)
      .def("lines", &Grid::lines)
      .def("left_out", [](const Grid& grid) { return in_python_terms(grid.volume().left_out); })
      .def("values",
           [](const Grid& grid, const Caller& caller) {
             return run(caller, [=](const Context&) {
               return Batch(Batch::Map(grid.all().front().data(), static_cast<Eigen::Index>(grid.cell_count()), 3));
             });
           })
      .def("describe",
           [](const Grid& grid, const Caller& caller) {
             py::dict facts;
             for (const Fact& fact : run(caller, [=](const Context&) { return describe(grid); }))
               facts[fact.heading.c_str()] = in_python_terms(fact.text);
             return facts;
           })
      .def("write", [](const Grid& grid, const std::string& path, const Caller& caller) {
        run_apart(caller, [=](const Context&) {
          check_output(path, Product::medium, grid.volume().files);
          write_medium(path, grid.solid());
        });
      });
  module.def("read_grid", [](const std::string& path, const GridOptions& options, const std::optional<Extents>& cells,
                             int decimal, int skip_rows, int skip_columns, const std::vector<std::string>& columns,
                             const std::string& array, const std::string& order, const std::string& dtype,
                             std::size_t header_bytes, const Caller& caller) {
    const ReadOptions reading{
        cells,       static_cast<Decimal>(decimal), skip_rows, skip_columns, columns, array, false, order, dtype,
        header_bytes};
    return run(caller, [=](const Context& context) { return read_grid(path, options, reading, context); });
  });
  bind_tensors(module);
}

} // namespace upscaling::python
