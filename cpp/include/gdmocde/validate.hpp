// Checks on input. Every entry point runs them.
#pragma once

#include "gdmocde/case.hpp"
#include "gdmocde/options.hpp"

#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

namespace gdmocde {

struct Fault {
    std::string plant; ///< Empty for a field of the case, or an option.
    std::string field;
    std::size_t period = 0; ///< Counted from 1; 0 where no period is at fault.
    std::string cause;
};

/// Its message lists every fault, one a line.
class GDMOCDE_API InputError : public std::invalid_argument {
  public:
    explicit InputError(std::vector<Fault> faults);
    [[nodiscard]] const std::vector<Fault>& faults() const { return faults_; }

  private:
    std::vector<Fault> faults_;
};

GDMOCDE_API std::vector<Fault> validate(const Case& system);
GDMOCDE_API std::vector<Fault> validate(const Case& system, const Options& options);

} // namespace gdmocde
