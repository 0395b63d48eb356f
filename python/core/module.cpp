#include "module.hpp"

#include <cstdio>

#include "keywords.hpp"

#ifdef AXMED_WRAPS_STDERR
/// See python/CMakeLists.txt.
extern "C" {
extern std::FILE* __real_stderr;
std::FILE* __wrap_stderr = __real_stderr;
}
#endif

namespace axmed::python {
namespace {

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

/// A filter, with the format that its buffers must have.
struct ArrayFilter {
  PixelFormat format;
  int inputs;
  Filter filter;

  static ArrayFilter make(const Network& net, const py::buffer& sample, int channels, const py::dict& given) {
    const FilterParams params = request_of(options::filter, given).filter();
    const PixelFormat format{sample_type_of(sample.request()), channels};
    const py::gil_scoped_release others_may_run;
    return {format, net.inputs(), Filter(net, format, params)};
  }

  /// Both have rows, columns and channels, and no gaps within a row.
  void apply(const py::buffer& source, const py::buffer& result) const {
    const py::buffer_info in = source.request();
    const py::buffer_info out = result.request(true);
    for (const py::buffer_info* array : {&in, &out}) {
      if (array->ndim != 3 || array->shape != in.shape || sample_type_of(*array) != format.type ||
          in.shape[2] != format.channels || (in.shape[2] > 1 && array->strides[2] != in.itemsize) ||
          (in.shape[1] > 1 && array->strides[1] != in.itemsize * in.shape[2])) {
        throw InputError("an array does not have the filter's layout");
      }
    }
    const auto side = [&](int axis) { return static_cast<int>(std::min<py::ssize_t>(in.shape[axis], INT32_MAX)); };
    Job job{py::none()};
    const auto work = [&] {
      filter.apply(in.ptr, in.strides[0], out.ptr, out.strides[0], side(1), side(0), job.interrupt());
    };
    // A job's thread would slow a short call down. This many values of windows take a fraction of a second at worst.
    constexpr py::ssize_t short_work = 1 << 26;
    if (in.size * inputs > short_work) return job.run(work);
    const py::gil_scoped_release others_may_run;
    work();
  }
};

}  // namespace
}  // namespace axmed::python

PYBIND11_MODULE(_core, module) {
  using namespace axmed::python;
  module.attr("version") = AXMED_VERSION;
  py::register_local_exception_translator(raise_own);
  define_networks(module);
  define_commands(module);
  py::class_<ArrayFilter>(module, "Filter").def(py::init(&ArrayFilter::make)).def("apply", &ArrayFilter::apply);
}
