/// `axmed verify`: checks the certificate of a lower bound, and prints the claim that the certificate proves.
#include "command.hpp"
#include "console.hpp"

namespace axmed::cli {
namespace {

Exit on_verify(Invocation& given) {
  const LowerBound bound = verify_certificate(given.sources.at(0));
  print(given.json ? to_json(bound) : "Proved: " + statement(bound) + "\n");
  return Exit::done;
}

}  // namespace

extern const Command verify_command{
    options::verify, "verify", "Check the certificate of a proof that a network is optimal",
    "axmed design --inputs 5 --max-cost 5 --optimal --certificate proof.txt -o best.cha && axmed verify proof.txt",
    on_verify};

}  // namespace axmed::cli
