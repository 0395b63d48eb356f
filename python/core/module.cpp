/// The entry point of axmed._core. It also translates the library's exceptions, and binds the filter for arrays.
#include "module.hpp"

#include <cstdio>
#include <numeric>

#include "keywords.hpp"

#ifdef AXMED_WRAPS_STDERR
/// The linker redirects this module's uses of stderr to this copy, for Debian's asmjit. See python/CMakeLists.txt.
extern "C" {
extern std::FILE* __real_stderr;
std::FILE* __wrap_stderr = __real_stderr;
}
#endif

namespace axmed::python {
namespace {

/// Translates a library exception to the matching exception class of the Python package.
void raise_own(std::exception_ptr thrown) {
  const auto raise = [](const char* kind, const Error& error) {
    PyErr_SetObject(py::module_::import("axmed").attr(kind).ptr(), text_of(error.what()).ptr());
  };
  try {
    std::rethrow_exception(std::move(thrown));
  } catch (const InputError& error) {
    raise("InputError", error);
  } catch (const Cancelled& error) {
    raise("Cancelled", error);
  } catch (const LimitError& error) {
    raise("LimitError", error);
  } catch (const SystemError& error) {
    raise("SystemFailure", error);
  }
}

/// Builds a window of two or more dimensions. `sides` holds its sizes, and ends with the height and the width. The
/// footprint holds all planes of the window, one below the other. `used` has one byte for each place, which is nonzero
/// if the place is an input, or is empty if all places are inputs.
RankWindow rank_window(std::vector<int> sides, std::string_view used, int rank) {
  const int width = sides.at(sides.size() - 1);
  const Window window{width, std::accumulate(sides.begin(), sides.end() - 1, 1, std::multiplies())};
  std::vector<int> places;
  for (int place = 0; place < std::ssize(used); ++place) {
    if (used[place] != 0) places.push_back(place);
  }
  sides.resize(sides.size() - 2);
  return {used.empty() ? Footprint(window) : Footprint(window, std::move(places)), rank, std::move(sides)};
}

/// A filter, with the format that its buffers must have.
struct ArrayFilter {
  PixelFormat format;
  int inputs;  ///< The number of values in one window.
  Filter filter;

  static ArrayFilter make(const std::optional<Network>& net, const std::vector<int>& sides, const std::string& used,
                          int rank, const std::vector<int>& origin, const py::buffer& sample, int channels,
                          const py::dict& given) {
    Request request = request_of(options::filter, given);
    FilterParams params = request.filter();
    const RankWindow window = rank_window(sides, used, rank);
    params.origin = origin;
    if (net) params.footprint = window.footprint;
    if (net && !request.has_border) {
      Job job{py::none()};
      request.on_note = [&](const std::string& text) { job.note(text); };
      job.run([&] { params.border = request.border_for(net->on_footprint(window.footprint), Border::reflect); });
    }
    const PixelFormat format{sample_type_of(sample.request()), channels};
    const py::gil_scoped_release others_may_run;
    return {format, window.footprint.size(), net ? Filter(*net, format, params) : Filter(window, format, params)};
  }

  /// Filters `source` into `result`. The last three axes of both arrays must be rows, columns and channels, and the
  /// samples within a row must be contiguous. A mask must be a C-contiguous array of bytes, of the same shape.
  void apply(const py::buffer& source, const py::buffer& result, const std::optional<py::buffer>& mask) const {
    const py::buffer_info in = source.request();
    const py::buffer_info out = result.request(true);
    const py::ssize_t columns = in.ndim - 2;
    for (const py::buffer_info* array : {&in, &out}) {
      if (in.ndim < 3 || array->shape != in.shape || sample_type_of(*array) != format.type ||
          in.shape.back() != format.channels || (format.channels > 1 && array->strides.back() != in.itemsize) ||
          (in.shape[columns] > 1 && array->strides[columns] != in.itemsize * format.channels)) {
        throw InputError("an array does not have the filter's layout");
      }
    }
    const py::buffer_info masked = mask ? mask->request() : py::buffer_info();
    refuse_if(
        mask && (masked.shape != in.shape || masked.itemsize != 1 || PyBuffer_IsContiguous(masked.view(), 'C') == 0),
        "the mask does not have the filter's layout");
    const auto side = [&](py::ssize_t axis) {
      return static_cast<int>(std::min<py::ssize_t>(in.shape[axis], INT32_MAX));
    };
    std::vector<StackAxis> axes(columns);
    for (py::ssize_t i = 0; i < columns; ++i) axes[i] = {side(i), in.strides[i], out.strides[i]};
    Job job{py::none()};
    const auto work = [&] {
      filter.apply_masked(in.ptr, static_cast<const unsigned char*>(masked.ptr), out.ptr, side(columns), axes,
                          job.interrupt());
    };
    // Starting a job's thread would slow a short call down, so a short call runs on this thread and cannot be
    // interrupted. Work is counted as samples times inputs, and `short_work` takes a fraction of a second at worst.
    constexpr py::ssize_t short_work = 1 << 26;
    if (in.size + 64 > short_work / inputs) return job.run(work);
    const py::gil_scoped_release others_may_run;
    work();
  }
};

}  // namespace
}  // namespace axmed::python

PYBIND11_MODULE(_core, module) {
  using namespace axmed::python;
  module.attr("version") = AXMED_VERSION;
  module.attr("max_window") = axmed::max_window;
  py::register_local_exception_translator(raise_own);
  // `commands` maps the name of each function that takes keywords to the argument for `keywords`.
  module.attr("commands") = py::dict();
  module.def("keywords", keywords_of);
  define_networks(module);
  define_commands(module);
  py::class_<ArrayFilter>(module, "Filter").def(py::init(&ArrayFilter::make)).def("apply", &ArrayFilter::apply);
}
