/// A proof is about the gates that a synthesis tool made of the source. That tool's reading can differ from the
/// language's, so the source itself is run in an event simulator, and must give what the gates give.
#pragma once

#include "check/stimuli.hpp"

namespace axmed::check {

/// Simulates the source, and amends a `result` that was reached on the gates. If the source and the gates disagree, the
/// disagreement replaces the verdict. If no simulator can run the source, the result is marked `synthesis_only`.
void cross_check(const Workspace& work, const Harness& harness, CheckResult& result);

}  // namespace axmed::check
