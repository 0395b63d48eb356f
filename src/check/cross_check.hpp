/// A proof is about the gates that a synthesis tool made of the source. That tool's reading can differ from the
/// language's, so the source itself is run in an event simulator, and must give what the gates give.
#pragma once

#include "check/stimuli.hpp"

namespace axmed::check {

/// Amends a result that was reached on the gates. A disagreement replaces it. If no simulator can run the source, the
/// result says that it is only about the synthesis tool's reading.
void cross_check(const Workspace& work, const Harness& harness, CheckResult& result);

}  // namespace axmed::check
