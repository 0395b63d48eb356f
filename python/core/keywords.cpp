#include "keywords.hpp"

#include <fmt/core.h>

#include <charconv>

namespace axmed::python {

SampleType sample_type_of(const py::buffer_info& buffer) {
  const std::size_t index =
      buffer.format.size() == 1 ? std::string_view("BHfbhd").find(buffer.format) : std::string_view::npos;
  if (index == std::string_view::npos)
    throw py::type_error("samples are uint8, int8, uint16, int16, float32 or float64");
  return static_cast<SampleType>(index);
}

void Keywords::read(py::handle given, Window& window) {
  if (!py::isinstance<py::str>(given)) {
    std::tie(window.width, window.height) = given.cast<std::pair<int, int>>();
    return;
  }
  const auto text = given.cast<std::string>();
  const char* const end = text.data() + text.size();
  const char* const cut = std::from_chars(text.data(), end, window.width).ptr;
  if (*cut != 'x' || cut + 1 == end || std::from_chars(cut + 1, end, window.height).ptr != end)
    throw InputError(fmt::format("expected a width and a height, as in 5x3, not '{}'", printable(text)));
}

void Keywords::read(py::handle given, Image& image) {
  if (!py::isinstance<py::buffer>(given)) {
    image = read_image(given.cast<std::filesystem::path>());
    return;
  }
  const py::buffer_info array = py::buffer(py::module_::import("numpy").attr("ascontiguousarray")(given)).request();
  const py::ssize_t channels = array.ndim == 3 ? array.shape[2] : 1;
  if (array.ndim < 2 || array.ndim > 3 || channels < 1 || channels > 4 || array.size == 0 ||
      std::cmp_greater(array.size / channels, max_pixels))
    throw InputError("an image is an array of rows, columns, and perhaps up to 4 channels");
  const auto* const bytes = static_cast<const unsigned char*>(array.ptr);
  image = {static_cast<int>(array.shape[1]),
           static_cast<int>(array.shape[0]),
           {sample_type_of(array), static_cast<int>(channels), channels % 2 == 0},
           {bytes, bytes + array.size * array.itemsize}};
}

void Keywords::read(py::handle given, Pictures& pictures) {
  if (py::isinstance<py::buffer>(given)) return read(given, pictures.emplace<Image>());
  pictures = given.cast<std::filesystem::path>();
}

void Keywords::finish() const {
  for (const auto& [name, value] : left_) throw py::type_error("unexpected keyword " + std::string(py::repr(name)));
}

ReadOptions Keywords::reading() {
  ReadOptions options;
  take("rank", options.rank).take("input_format", options.format).take("inputs", options.inputs);
  take("output_wire", options.output_wire).take("one_based", options.one_based).take("lines", options.lines);
  take("order_middle", options.order_middle)
      .take("swap_call", options.swap_calls)
      .take("skip_call", options.skipped_calls);
  if (get<bool>("zero_based")) options.one_based = false;
  return options;
}

Pricing Keywords::pricing() {
  Pricing pricing;
  take("cost", pricing.model).take("pipeline", pricing.pipeline);
  if (const auto path = get<std::optional<std::filesystem::path>>("tech")) pricing.technology = read_technology(*path);
  return pricing;
}

DesignRequest Keywords::search(Job& job) {
  DesignRequest request{.goal = pricing().goal()};
  SearchParams& params = request.search;
  take("inputs", request.inputs)
      .take("window", request.window)
      .take("rank", request.rank)
      .take("output", request.output);
  take("max_distance", request.goal.max_distance).take("max_latency", request.goal.max_latency);
  take("from_", request.from).take("cold", request.cold).take("time", request.seconds);
  take("evaluations", params.budget.evaluations).take("method", params.method).take("seed", params.seed);
  take("threads", params.threads).take("lambda_", params.cgp.lambda).take("mutations", params.cgp.mutations);
  take("epsilon", params.cgp.epsilon).take("engine", params.cgp.engine);
  if (request.seconds && params.budget.evaluations) throw InputError("give `time` or `evaluations`, not both");
  params.interrupt = job.interrupt();
  params.on_note = job.notes();
  return request;
}

ExportParams Keywords::circuit(ExportFormat format) {
  ExportParams params{.format = format};
  take("name", params.name).take("width", params.width).take("signed", params.is_signed).take("type", params.type);
  take("clock_enable", params.clock_enable).take("valid", params.valid).take("pipeline", params.pipeline);
  take("arch", params.arch).take("retime", params.retime).take("lookahead", params.lookahead);
  take("half_level", params.half_level).take("gate_comparators", params.gate_comparators).take("window", params.window);
  take("channels", params.channels).take("pixels", params.pixels).take("runtime_size", params.runtime_size);
  take("border", params.border).take("border_value", params.border_value).take("pad_bytes", params.pad_bytes);
  take("line_gap", params.line_gap).take("share_pairs", params.share_pairs).take("image", params.image);
  take("nan_largest", params.nan_largest);
  params.package = !get<bool>("no_package");
  if (const auto frame = get<std::optional<Window>>("frame")) {
    if (format != ExportFormat::stream && format != ExportFormat::stream_vhdl)
      throw InputError("`frame` is for the format stream");
    params.frame_width = frame->width;
    params.frame_height = frame->height;
  }
  return params;
}

Target Keywords::target(Job& job) {
  Target target{.interrupt = job.interrupt(), .on_note = job.notes()};
  take("target", target.device)
      .take("liberty", target.liberty)
      .take("dont_use", target.dont_use)
      .take("activity", target.activity);
  if (target.device != Device::cells && !target.liberty.empty())
    throw InputError("give `liberty` or `target`, not both");
  return target;
}

StudyParams Keywords::study(Job& job) {
  StudyParams params{.interrupt = job.interrupt(), .on_progress = job.steps()};
  take("images", params.images).take("noise", params.noises).take("levels", params.levels);
  take("seed", params.seed).take("window", params.window);
  return params;
}

}  // namespace axmed::python
