/// Networks on the command line: NET arguments, the flags that go with them, and -o.
#pragma once

#include "axmed/driver.hpp"
#include "command.hpp"

namespace axmed::cli {

/// load_network(), with what it assumed on standard error.
[[nodiscard]] ReadResult load(const std::string& spec, const ReadOptions& options = {});

/// load_designs(), likewise, and with a progress line.
[[nodiscard]] Collection load_all(const std::vector<std::string>& specs, const ReadOptions& reading,
                                  const Pricing& pricing = {});

/// --rank, and the flags that settle what a text leaves open. A command with an --inputs of its own leaves that out.
void declare_reading(Options& options, ReadOptions& reading, bool with_inputs = true);

/// --cost, --pipeline and --tech.
void declare_pricing(Options& options, Pricing& pricing, bool with_model = true, bool with_pipeline = true);

/// The flags that select catalogue entries, and whether one was given.
void declare_query(Options& options, CatalogQuery& query);
[[nodiscard]] bool is_given(const CatalogQuery& query);

/// Writes to a file and says so, or for "-" writes the network itself to standard output.
void deliver_network(const Network& net, const std::string& path, const Invocation& invocation);

}  // namespace axmed::cli
