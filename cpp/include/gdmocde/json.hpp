// Cases and results as the JSON text that the command line and Python read and write.
#pragma once

#include "gdmocde/solve.hpp"

#include <string>
#include <string_view>
#include <vector>

namespace gdmocde {

// Text is UTF-8. Each reader throws InputError with every fault that it finds.

/// A valid case. Wind and PV limits must be written out, as `gdmocde convert --limits` does.
GDMOCDE_API Case case_from_json(std::string_view text);
/// An object with any of the members of Options, but for `warm_start`, `cancel` and the callbacks.
GDMOCDE_API Options options_from_json(std::string_view text);
/// A result of `system`. Its schedules are not audited; `evaluate` does that.
GDMOCDE_API Result result_from_json(const Case& system, std::string_view text);
/// One schedule, such as an entry of a result's `schedules`. Of a whole result, the compromise.
GDMOCDE_API Schedule schedule_from_json(const Case& system, std::string_view text);

GDMOCDE_API std::string case_to_json(const Case& system);
/// The content of result.json, which holds its case and options.
GDMOCDE_API std::string result_to_json(const Case& system, const Result& result,
                                       const Options& options = {});
/// The same for a case given as JSON, whose name, labels, groups and times the result then keeps.
GDMOCDE_API std::string result_to_json(std::string_view case_text, const Result& result,
                                       const Options& options = {});
GDMOCDE_API std::string evaluation_to_json(const Case& system, const Evaluation& evaluation);
GDMOCDE_API std::string prices_to_json(const Case& system, const Prices& prices);

} // namespace gdmocde
